package structure

import (
	"math"
	"slices"

	"qpbf/core/internal/model"
)

const (
	// The search ends after about groupTriesInVain variables without a group, or when fairSample cliques are seldom held.
	groupTriesInVain, fairSample = 48, 32
	// A variable is in at most mostGroups.
	mostGroups = 4
)

// findGroups finds the squared rows that count literals: one-hot and
// at-most-one groups, and cardinalities. They are cliques of one coupling, in
// which local minima keep the count.
func (r *recovery) findGroups() {
	before := *r
	r.repeat(func() {
		rows := rowsOf(r.findCliques())
		if before.sampled == nil {
			before.sampled = r.sampled
		}
		if r.takeOut(rows, nil); len(rows) > 0 {
			r.mendGroups(&before)
		}
	}, groupRounds)
	r.easeGroups(&before)
}

func (r *recovery) findCliques() []clique {
	q := r.Objective
	f := &groupFinder{recovery: r, groupsOf: make([][]int32, q.N()), scratch: make([]float64, q.N()), covered: make([]bool, q.N())}
	failures, wasted := 0, 0
	for _, u := range r.rng.Perm(q.N()) {
		seldomHeld := len(f.cliques) > fairSample && f.held < leastHeld/2*float64(len(f.cliques))
		if failures > groupTriesInVain+min(f.members, 16*len(f.cliques)) || wasted > 1e6+8*q.Ends() || seldomHeld || r.stopped() {
			break
		}
		before := f.work
		f.coverFrom(int32(u))
		if len(f.groupsOf[u]) == 0 && f.work > before {
			failures, wasted = failures+1, wasted+f.work-before
		}
	}
	return f.convincing()
}

func rowsOf(cliques []clique) (rows []model.Row) {
	for _, c := range cliques {
		rows = append(rows, model.Row{Constraint: model.Counting(float64(c.count), float64(c.count), c.literals...), Penalty: c.coupling / 2})
	}
	return rows
}

type groupFinder struct {
	*recovery
	cliques  []clique
	groupsOf [][]int32
	// members counts the variables that are in some group.
	members int
	// held adds up that of the cliques.
	held float64
	// work counts the pairs that were looked at.
	work int
	// scratch and covered are zero between calls.
	scratch []float64
	covered []bool
}

// coverFrom adds groups at u for as long as it finds any.
func (f *groupFinder) coverFrom(u int32) {
	for len(f.groupsOf[u]) < mostGroups {
		c := f.bestClique(u)
		if c.merit() == 0 {
			return
		}
		for _, l := range c.literals {
			if len(f.groupsOf[l.Variable()]) == 0 {
				f.members++
			}
			f.groupsOf[l.Variable()] = append(f.groupsOf[l.Variable()], int32(len(f.cliques)))
		}
		f.cliques, f.held = append(f.cliques, c), f.held+c.held
	}
}

func (f *groupFinder) bestClique(u int32) (best clique) {
	neighbours, own := f.neighbours(u), f.groupsOf[u]
	couplings := f.likelyCouplings(u, neighbours)
	for _, exact := range [2]bool{true, false} {
		// Noisy groups beside exact ones show once those are taken out.
		if !exact && (len(own) > 0 && f.cliques[own[0]].exact || best.exact && !noisy(neighbours, best.coupling)) {
			break
		}
		for _, coupling := range couplings {
			if best.held >= wellHeld || best.closed || !exact && best.even && len(best.literals) > 3 && best.coupling > (1+noiseShare)*coupling && best.held > 0.25 {
				continue
			}
			// A clique of the objective may be about as large as the group, and about as well held.
			c := f.cliqueAt(u, neighbours, repulsion{coupling, exact})
			if c.merit() > best.merit()*float64(1+2*bit(best.exact && best.coupling > (1+noiseShare)*c.coupling)) {
				best = c
			}
		}
	}
	return best
}

// noisy reports whether some neighbour is heavy enough for a clique, and not exact.
func noisy(neighbours []candidate, coupling float64) bool {
	return slices.ContainsFunc(neighbours, func(c candidate) bool {
		return repulsion{coupling, false}.in(c.size) && !repulsion{coupling, true}.in(c.size)
	})
}

// neighbours are literals that u repels.
func (f *groupFinder) neighbours(u int32) []candidate {
	mark := func(covered bool) {
		for _, k := range f.groupsOf[u] {
			for _, l := range f.cliques[k].literals {
				f.covered[l.Variable()] = covered
			}
		}
	}
	mark(true)
	others, couplings := f.Objective.Row(u)
	all := make([]candidate, len(others))
	for k, v := range others {
		all[k] = candidate{model.LiteralOf(v, model.Negative(couplings[k])), math.Abs(couplings[k]), f.covered[v], 0}
	}
	mark(false)
	return all
}

// likelyCouplings are those of the heaviest pair that is in no group, and of the
// last group found, which its kin will share. Once u has a group, a pair that
// is much lighter than that belongs to the objective.
func (f *groupFinder) likelyCouplings(u int32, neighbours []candidate) (likely []float64) {
	var open []float64
	least := f.leastCoupling
	if own := f.groupsOf[u]; len(own) > 0 {
		least = max(least, (1-noiseShare)*f.cliques[own[0]].coupling)
	}
	for _, c := range neighbours {
		if !c.covered && c.size >= least {
			open = append(open, c.size)
		}
	}
	if len(open) == 0 {
		return nil
	}
	top := slices.Max(open)
	likely = append(likely, top)
	if len(f.cliques) > 0 {
		likely = append(likely, f.cliques[len(f.cliques)-1].coupling)
	}
	// Under a weak penalty the group's coupling is not the heaviest, but it repeats.
	open = slices.DeleteFunc(open, func(size float64) bool { return size < top/8 })
	for k := range open {
		open[k] /= top
	}
	return slices.CompactFunc(append(likely, top*commonest(open)), func(a, b float64) bool { return near(a, b, 1e-6) })
}
