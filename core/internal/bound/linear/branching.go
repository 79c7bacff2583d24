package linear

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"qpbf/core/internal/model/program"
)

const (
	// A pseudocost is reliable after so many observations (Achterberg, Koch and Martin 2005).
	reliable = 2
	// Strong branching tries so many variables past the best so far, with so many pivots, and with up to strongShare of the work.
	lookAhead, strongPivots, strongShare = 4, 15, 0.4
	// A gain counts as at least leastGain of the mean one.
	leastGain = 1e-3
	// A fraction above upFrom is first rounded up, which most often decides more.
	upFrom = 0.3
	// Each conflict counts so many times the last.
	conflictGrowth = 1.02
)

// A history is what the search has learned of the variables.
type history struct {
	// variables has their numbers in the program that was reduced.
	variables []int32
	// gains has what a unit step down, and one up, has added to the relaxation. all is for every variable.
	gains [][2]mean
	all   [2]mean
	// conflicts weighs those that each variable had a part in.
	conflicts []float64
	increment float64
	// guide has the values to try first. found is set once they are a solution of this tree.
	guide []int64
	found bool
}

type mean struct{ sum, count float64 }

func (m mean) or(other float64) float64 {
	if m.count == 0 {
		return other
	}
	return m.sum / m.count
}

func newHistory(r *program.Reduction, guide []int64, rng *rand.Rand) history {
	h := history{variables: r.Variables, gains: make([][2]mean, r.N()), conflicts: make([]float64, r.N()), increment: 1, guide: r.Project(guide)}
	for u := range h.conflicts {
		h.conflicts[u] = rng.Float64() / 1024
	}
	return h
}

// inherit takes the pseudocosts of an earlier search, for the variables that both have.
func (h *history) inherit(earlier *history) {
	h.all = earlier.all
	for k, u := range h.variables {
		if at, found := slices.BinarySearch(earlier.variables, u); found {
			h.gains[k] = earlier.gains[at]
		}
	}
}

func (h *history) observe(u int32, up int, gain float64) {
	for _, m := range [...]*mean{&h.gains[u][up], &h.all[up]} {
		m.sum, m.count = m.sum+max(0, gain), m.count+1
	}
}

func (n *node) up() int {
	if n.domain.Upper == program.Infinite {
		return 1
	}
	return 0
}

func (h *history) noteGain(n *node, objective float64) {
	if n.distance > integrality {
		h.observe(n.variable, n.up(), (objective-n.objective)/n.distance)
	}
}

func (h *history) noteInfeasible(n *node) {
	if n.variable >= 0 {
		h.conflicts[n.variable] += h.increment
	}
}

// noteConflict is for a row that propagation could not meet, after a decision on u.
func (h *history) noteConflict(domains *program.Propagator, u int32) {
	if u < 0 {
		return
	}
	h.conflicts[u] += h.increment
	if int(domains.Conflict) < domains.M() {
		entries := domains.Rows.At(domains.Conflict)
		for _, e := range entries {
			h.conflicts[e.Index] += h.increment / float64(len(entries))
		}
		domains.Budget.Spend(int64(2 * len(entries)))
	}
	if h.increment *= conflictGrowth; h.increment > 1e100 {
		for v := range h.conflicts {
			h.conflicts[v] /= h.increment
		}
		h.increment = 1
	}
}

type candidate struct {
	variable int32
	score    float64
}

// branchOnFraction chooses by the product of the two gains, which strong branching measures until pseudocosts can be relied on.
func (t *Tree) branchOnFraction(n *node, variables []int32) {
	h := &t.history
	usual := [2]float64{h.all[0].or(1), h.all[1].or(1)}
	least := float64(leastGain*(usual[0]+usual[1])) + 1e-9
	product := func(gains [2]float64) float64 { return max(least, gains[0]) * max(least, gains[1]) }
	candidates := make([]candidate, len(variables))
	for k, u := range variables {
		fraction := t.x[u] - math.Floor(t.x[u])
		score := product([2]float64{h.gains[u][0].or(usual[0]) * fraction, h.gains[u][1].or(usual[1]) * (1 - fraction)})
		candidates[k] = candidate{u, score * (1 + min(1, h.conflicts[u]/h.increment/8))}
	}
	slices.SortFunc(candidates, func(a, b candidate) int {
		return cmp.Or(cmp.Compare(b.score, a.score), cmp.Compare(a.variable, b.variable))
	})
	t.budget.Spend(int64(80 * len(candidates)))
	best, failed := candidate{candidates[0].variable, -1}, 0
	for _, c := range candidates {
		seen := h.gains[c.variable]
		if min(seen[0].count, seen[1].count) < reliable && len(candidates) > 1 && float64(t.strongWork) <= strongShare*float64(t.work+t.budget.Spent()) && !t.budget.Poll() {
			c.score = product(t.tryBoth(n, c.variable))
		}
		if failed++; c.score > best.score {
			best, failed = c, 0
		}
		if failed >= lookAhead || math.IsInf(c.score, 1) {
			break
		}
	}
	u, x := best.variable, t.x[best.variable]
	t.branch(n, u, int64(math.Floor(x)), x, x-math.Floor(x) > upFrom)
}

// tryBoth has the gain of each branch, which is +Inf if that seems closed.
func (t *Tree) tryBoth(n *node, u int32) (gains [2]float64) {
	before, last := t.budget.Spent(), math.Floor(t.x[u])
	for up := range gains {
		d := t.domains.Now[u]
		if up == 1 {
			d.Lower = int64(last) + 1
		} else {
			d.Upper = int64(last)
		}
		objective := t.solver.Try(u, d, t.looseCutoff(), strongPivots)
		if gains[up] = objective - n.objective; !math.IsInf(objective, 1) {
			t.history.observe(u, up, gains[up]/math.Abs(last+float64(up)-t.x[u]))
		}
		if objective > t.looseCutoff() {
			gains[up] = math.Inf(1)
		}
	}
	t.strongWork += t.budget.Spent() - before
	return gains
}
