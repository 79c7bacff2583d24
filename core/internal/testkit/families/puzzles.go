package families

import (
	"math"
	"slices"

	"qpbf/core"
)

// Puzzle is a sudoku with as few clues as still force each other cell in turn. The variable of each clue is
// fixed and gone, which leaves its four rows with the side 0. Nothing else costs, so the penalised minimum is 0.
func Puzzle(seed uint64) *Model {
	const box, side = 3, 9
	m, rows := newModel(0, seed, 1), Sudoku(box, seed).rows
	var clues []int
	for _, cell := range m.rng.Perm(side * side) {
		r, c := cell/side, cell%side
		clues = append(clues, cell*side+(box*(r%box)+r/box+c)%side)
	}
	for k := len(clues) - 1; k >= 0; k-- {
		if fewer := slices.Delete(slices.Clone(clues), k, k+1); forcedBy(fewer, rows, side*side*side) == side*side {
			clues = fewer
		}
	}
	slices.Sort(clues)
	for _, row := range rows {
		left := core.Exactly(1)
		for _, t := range row.Terms {
			if before, clue := slices.BinarySearch(clues, t.Variable); clue {
				left.Lower, left.Upper = 0, 0
			} else {
				left.Terms = append(left.Terms, core.Term{Variable: t.Variable - before, Weight: 1})
			}
		}
		m.rows = append(m.rows, left)
	}
	m.n = side*side*side - len(clues)
	m.b.Grow(m.n)
	return m
}

// forcedBy counts the variables that are 1 once the clues are, and then each that is the last of a one-hot row.
func forcedBy(clues []int, rows []core.Constraint, n int) int {
	chosen, out := make([]bool, n), make([]bool, n)
	for _, u := range clues {
		chosen[u] = true
	}
	for changed := true; changed; {
		changed = false
		for _, row := range rows {
			met, open, last := slices.ContainsFunc(row.Terms, func(t core.Term) bool { return chosen[t.Variable] }), 0, 0
			for _, t := range row.Terms {
				if u := t.Variable; met && !chosen[u] && !out[u] {
					out[u], changed = true, true
				} else if !out[u] {
					open, last = open+1, u
				}
			}
			if open == 1 && !met {
				chosen[last], changed = true, true
			}
		}
	}
	return len(slices.DeleteFunc(chosen, func(set bool) bool { return !set }))
}

// ExactCover has sets of about a size, of which some cover each element once. The penalised minimum is 0.
func ExactCover(elements, sets, size int, seed uint64) *Model {
	m := newModel(sets, seed, 1)
	m.rows = slices.Repeat([]core.Constraint{core.Exactly(1)}, elements)
	planted := slices.Collect(slices.Chunk(m.rng.Perm(elements), size))
	for k, u := range m.rng.Perm(sets) {
		covered := m.rng.Perm(elements)[:size-1+m.rng.IntN(3)]
		if k < len(planted) {
			covered = planted[k]
		}
		for _, element := range covered {
			m.rows[element].Terms = append(m.rows[element].Terms, core.Term{Variable: u, Weight: 1})
		}
	}
	return m
}

// An operation of a job shop has a variable for each start from earliest on, of which the first has the number first.
type operation struct{ job, machine, length, earliest, first, starts int }

// TimeIndexed is a job shop in which each operation chooses its start, and each two that clash cost 1.
// The horizon is the shortest of many greedy schedules, so the penalised minimum is 0, and hard to reach.
func TimeIndexed(jobs, machines int, seed uint64) *Model {
	m := newModel(0, seed, 1)
	var all []operation
	totals := make([]int, jobs)
	for job := range jobs {
		for _, machine := range m.rng.Perm(machines) {
			length := 1 + m.rng.IntN(9)
			all, totals[job] = append(all, operation{job: job, machine: machine, length: length, earliest: totals[job]}), totals[job]+length
		}
	}
	horizon := math.MaxInt
	for range 2000 {
		horizon = min(horizon, m.greedyMakespan(all, jobs, machines))
	}
	for k := range all {
		o := &all[k]
		o.first, o.starts = m.n, horizon-totals[o.job]+1
		m.n += o.starts
		m.b.Grow(m.n)
		m.rows = append(m.rows, core.Exactly(1, every(o.first, 1, o.starts)...))
		for j, p := range all[:k] {
			for pair := range o.starts * p.starts {
				own, other := pair/p.starts, pair%p.starts
				if ahead := o.earliest + own - p.earliest - other; ahead < p.length && (p.job == o.job && j == k-1 || p.machine == o.machine && ahead > -o.length) {
					m.b.AddProduct(o.first+own, p.first+other, 1)
				}
			}
		}
	}
	return m
}

// greedyMakespan starts, each time, an operation that can start about the soonest.
func (m *Model) greedyMakespan(all []operation, jobs, machines int) int {
	done, jobFree, machineFree := make([]int, jobs), make([]int, jobs), make([]int, machines)
	for range all {
		next, soonest := operation{}, math.MaxInt
		for job, count := range done {
			if count == machines {
				continue
			}
			o := all[job*machines+count]
			if start := max(jobFree[job], machineFree[o.machine]) + m.rng.IntN(7); start < soonest {
				next, soonest = o, start
			}
		}
		end := max(jobFree[next.job], machineFree[next.machine]) + next.length
		done[next.job], jobFree[next.job], machineFree[next.machine] = done[next.job]+1, end, end
	}
	return slices.Max(jobFree)
}

// Duplex is [Frequencies] in which the masts come in pairs, whose channels must lie half the band apart. So neither can move alone.
func Duplex(masts, channels int, seed uint64) *Model {
	m := Frequencies(masts, channels, seed)
	for mast := 1; mast < masts; mast += 2 {
		for k := range channels * channels {
			if own, other := k/channels, k%channels; own != (other+channels/2)%channels {
				m.b.AddProduct(mast*channels+own, (mast-1)*channels+other, m.Penalty)
			}
		}
	}
	return m
}
