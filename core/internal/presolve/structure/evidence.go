package structure

import (
	"cmp"
	"math"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/model"
)

const (
	// leastHeld is how often the groups of one penalty must be held on average.
	leastHeld = 0.6
	// A clique that is wellHeld ends the search for a better one, and can count more than one literal.
	wellHeld = 0.75
	// A clique of so many literals needs less evidence.
	largeClique = 8
)

// judge sets the clique's count and how well it is held, with the literals
// turned so that the count is the smaller of the two that it could be.
func (f *groupFinder) judge(c *clique, neighbours []candidate) {
	counts := make([]float64, len(f.minima()))
	for k, x := range f.minima() {
		for _, l := range c.literals {
			counts[k] += float64(l.At(x))
		}
	}
	size := float64(len(c.literals))
	if 2*median(counts) > size {
		for k := range c.literals {
			c.literals[k] ^= 1
		}
		for k := range counts {
			counts[k] = size - counts[k]
		}
		slices.Reverse(counts)
	}
	c.count = max(1, int(median(counts)))
	for _, count := range counts {
		c.held += float64(bit(int(count) == c.count)) / float64(len(counts))
	}
	// Any heavy pair is mostly satisfied, and any frustrated clique is mostly cut in half.
	var rivalled, matched int
	for _, other := range neighbours {
		rivalled += bit(!other.covered && other.size > c.coupling/4)
		matched += bit(other.size > (1-noiseShare)*c.coupling)
	}
	standsOut := rivalled < len(c.literals)
	c.alone, c.closed = standsOut, c.exact && matched < len(c.literals)
	// A penalty leaves a choice. Variables that have the same labels in all local minima keep any count.
	varies := slices.ContainsFunc(c.literals, func(l model.Literal) bool {
		return slices.ContainsFunc(f.minima(), func(x core.Labeling) bool { return l.At(x) != l.At(f.minima()[0]) })
	})
	switch {
	case c.exact && counts[len(counts)-1] <= 1: // Other penalties may leave a group no choice, and only its fields can tell.
	case !varies, len(c.literals) == 2 && !(standsOut && c.held == 1):
		*c = clique{}
	case c.count > 1 && (c.held < wellHeld || !standsOut && len(c.literals) < largeClique):
		*c = clique{}
	case c.count == 1 && counts[len(counts)-2] > 1 && !(c.exact && (c.held >= 0.5 || len(c.literals) >= largeClique)):
		*c = clique{}
	}
}

// convincing tells groups from the cliques that any graph has. The groups of
// one penalty have most of the pairs of their weight, or are nearly always held.
func (f *groupFinder) convincing() (groups []clique) {
	slices.SortStableFunc(f.cliques, func(a, b clique) int { return cmp.Compare(b.coupling, a.coupling) })
	for rest := f.cliques; len(rest) > 0; {
		size := 1
		for size < len(rest) && rest[size].coupling > 0.8*rest[0].coupling {
			size++
		}
		kin := rest[:size]
		explained, explainedAtRest := f.explains(rowsOf(kin))
		var held float64
		var even, exact, counted, members, ends int
		for _, c := range kin {
			held, even = held+c.held/float64(size), even+bit(c.even && near(c.coupling, kin[size/2].coupling, 1e-6))
			exact, counted = exact+bit(c.exact), counted+bit(c.count > 1)
			members, ends = members+len(c.literals), ends+len(c.literals)*(len(c.literals)-1)
		}
		// Noisy groups must stand clear of the objective. Even ones need only a weight of their own.
		low, high := 0.5*kin[size-1].coupling, 1.5*kin[0].coupling
		if 2*even > size {
			low, high = 0.999*kin[size/2].coupling, 1.001*kin[size/2].coupling
		}
		alike := 0
		for _, coupling := range f.Objective.coupling {
			alike += bit(low <= math.Abs(coupling) && math.Abs(coupling) <= high)
		}
		alone := slices.DeleteFunc(slices.Clone(kin), func(c clique) bool { return !c.alone || c.held <= wellHeld || len(c.literals) == 2 })
		switch {
		case members < 3*size && 2*members < f.Objective.N(): // A few heavy pairs are no obstacle.
		case (members < 3*size || 2*counted > size) && !explained:
		case (held >= leastHeld || held >= leastHeld/2 && 2*exact > size) && 4*alike <= 5*ends && (2*members <= 5*f.members || explained),
			explainedAtRest && len(groups) == 0 && !f.lighter(kin[0]) && 2*exact > size && 4*alike <= 5*ends,
			held >= 0.95 && 2*members > f.Objective.N():
			groups = append(groups, kin...)
		case 2*len(alone) >= size:
			groups = append(groups, alone...)
		}
		rest = rest[size:]
	}
	return groups
}

// lighter reports whether a clique's penalty is below that of some row that was found before.
func (r *recovery) lighter(c clique) bool {
	return slices.ContainsFunc(r.Rows, func(row model.Row) bool { return c.coupling < (1-noiseShare)*2*row.Penalty })
}
