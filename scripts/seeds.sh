#!/usr/bin/env bash
# One hard problem, searched from many seeds, one a shard, and the best answer
# of them all. PROBLEM=FILE takes your own problem, in any format.

# shellcheck source=lib/experiment.sh
source "$(dirname "$0")/lib/experiment.sh"

setting PROBLEM '' '' "a file, or nothing for a generated problem"
setting READ '' '' "flags for reading it, such as --from maxcut"
setting N 2000 5000 "variables of the generated problem"
setting TIME 2s 60s "limit on each search"
setting SHARDS 8 100 "seeds"

problem() {
	if [[ -z $PROBLEM ]]; then
		qpbf-gen -n "$N" --unary 0 -u
	else
		# shellcheck disable=SC2086 # READ holds several words.
		qpbf-convert $READ -u -- "$PROBLEM"
	fi
}

search() { problem | qpbf-init bp --seed "$1" --threads 1 -u | qpbf-essp --seed "$1" --threads 1 --time "$TIME"; }

shard() { keep "$pieces/$1.qpbf" search "$1"; }

summarize() {
	qpbf-eval --csv "$pieces"/*.qpbf -o "$out/results.csv"
	qpbf-eval --best --json "$pieces"/*.qpbf -o "$out/best.json"
	qpbf-eval --best "$pieces"/*.qpbf
}

experiment "$@"
