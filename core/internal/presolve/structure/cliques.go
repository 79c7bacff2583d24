package structure

import (
	"cmp"
	"math"
	"slices"

	"qpbf/core/internal/model"
)

const (
	// A group is the best of cliqueSeeds cliques, whose candidates are ranked by cliqueProbes of them.
	cliqueSeeds, cliqueProbes = 4, 6
	// fewestExact literals make a clique whose equal couplings are no accident.
	fewestExact = 4
)

// A clique is some literals of which each two repel by about the same coupling.
type clique struct {
	literals []model.Literal
	coupling float64
	// alone is set when the variable that it grew from has no other pair of nearly that weight.
	// closed is set when it is exact, and that variable has no other pair as heavy.
	alone, closed bool
	// even is set when most of its pairs have just that coupling, and exact when all have it or a multiple.
	even, exact bool
	// covered counts those that already share a group with the variable that it grew from.
	covered int
	// count is how many are 1 in most local minima, and held the share of the minima in which so many are.
	count int
	held  float64
}

// merit is 0 for a clique that is no group.
func (c clique) merit() float64 {
	return (0.25 + c.held) * float64(len(c.literals)*(2+bit(c.exact)))
}

// A candidate is a neighbour of the variable that a clique grows from.
type candidate struct {
	model.Literal
	size    float64
	covered bool
	// misses counts the probes that it does not repel.
	misses int
}

// A repulsion is what each pair of a clique must have. A pair that is in two groups has it twice.
type repulsion struct {
	coupling float64
	// exact is set where the objective may add nothing to it.
	exact bool
}

func (r repulsion) in(coupling float64) bool {
	return coupling >= (1-noiseShare)*r.coupling && (!r.exact || near(coupling, r.coupling*math.Round(coupling/r.coupling), 1e-9))
}

// cliqueAt is the best of a few that it grows from u.
func (f *groupFinder) cliqueAt(u int32, neighbours []candidate, wanted repulsion) (best clique) {
	heavy := slices.DeleteFunc(slices.Clone(neighbours), func(c candidate) bool { return !wanted.in(c.size) })
	slices.SortStableFunc(heavy, func(a, b candidate) int {
		return cmp.Or(cmp.Compare(bit(a.covered), bit(b.covered)), cmp.Compare(math.Abs(a.size-wanted.coupling), math.Abs(b.size-wanted.coupling)))
	})
	untried := slices.DeleteFunc(slices.Clone(heavy), func(c candidate) bool { return c.covered || c.size > (1+noiseShare)*wanted.coupling })
	for seed := 0; seed < cliqueSeeds && len(untried) > 0 && best.held < wellHeld; seed++ {
		c := f.grow(u, untried[0], heavy, wanted)
		untried = slices.DeleteFunc(untried[1:], func(next candidate) bool {
			return slices.ContainsFunc(c.literals, func(l model.Literal) bool { return l.Variable() == next.Variable() })
		})
		f.judge(&c, neighbours)
		if c.merit() > best.merit() && (!c.exact || len(c.literals) >= fewestExact && 2*c.covered < len(c.literals)) {
			best = c
		}
	}
	return best
}

// repelling calls visit while scratch has each variable's coupling to a literal.
func (f *groupFinder) repelling(l model.Literal, visit func()) {
	others, couplings := f.Objective.Row(l.Variable())
	for k, v := range others {
		f.scratch[v] = couplings[k] * l.Sign()
	}
	visit()
	f.work += len(others)
	for _, v := range others {
		f.scratch[v] = 0
	}
}

// grow adds candidates, each if it repels all before it. Those that repel most of a few probes go first.
func (f *groupFinder) grow(u int32, seed candidate, candidates []candidate, wanted repulsion) clique {
	c, sizes := clique{literals: []model.Literal{model.LiteralOf(u, 0)}, exact: wanted.exact}, []float64(nil)
	apart := func(other candidate) bool { return !wanted.in(f.scratch[other.Variable()] * other.Sign()) }
	add := func(next candidate) {
		c.literals, c.covered, sizes = append(c.literals, next.Literal), c.covered+bit(next.covered), append(sizes, next.size)
		f.repelling(next.Literal, func() { candidates = slices.DeleteFunc(candidates, apart) })
	}
	candidates = slices.Clone(candidates)
	add(seed)
	for k := 0; k < len(candidates); k += 1 + len(candidates)/cliqueProbes {
		f.repelling(candidates[k].Literal, func() {
			for i := range candidates {
				candidates[i].misses += bit(i != k && apart(candidates[i]))
			}
		})
	}
	slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Compare(a.misses, b.misses) })
	for len(candidates) > 0 {
		add(candidates[0])
	}
	slices.Sort(sizes)
	c.coupling = sizes[len(sizes)/4]
	c.even = near(sizes[len(sizes)/2], c.coupling, 1e-6)
	return c
}
