#!/bin/sh
# One task of a job array: runs its arguments with the task's number added.
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=1
exec "$@" "$SLURM_ARRAY_TASK_ID"
