package alternatives

import (
	"cmp"
	"math"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/presolve/structure"
	"qpbf/core/internal/search/exchange"
)

// explore alternates between single flips from what it has, and searches for
// further valleys. A search from scratch is the stronger, until it keeps coming
// back to the same ones. A fenced search must keep away from them.
func (f *finder) explore(solve func(q *core.Problem, round int) error) error {
	const mostFailures = 2
	var fromScratch, fenced int
	follows := f.followers()
	for round := 1; len(f.found) > 0 && f.wanted > 1; round++ {
		f.flood()
		if fenced > mostFailures || round > 4*f.wanted+8 || f.budget.Stopped() {
			break
		}
		q, failures := f.question, &fromScratch
		if fromScratch >= mostFailures || round%2 == 0 {
			ranked := f.ranked()
			q.Constraints, q.Labeling, failures = slices.Concat(q.Constraints, f.fences(follows)), ranked[round%len(ranked)].Labeling, &fenced
		}
		if err := solve(&q, round); err != nil {
			return err
		}
		*failures++
		if c := f.add(q.Labeling, nil); slices.Contains(f.ranked(), c) {
			*failures = 0
		}
	}
	return nil
}

// followers tells the variables of penalties that the search sets by the others, and so cannot fence.
func (f *finder) followers() func(u int) bool {
	if found := structure.Recover(view.Of(f.question.Function), f.budget.Stopped); found != nil {
		if model := exchange.New(found, f.budget.Stopped); model != nil {
			return model.Follows
		}
	}
	return func(int) bool { return false }
}

// flood adds the cheapest flips of each ranked labeling, and of those in turn.
func (f *finder) flood() {
	g := view.Of(f.question.Function)
	for f.distance == 1 && !f.budget.Stopped() {
		next := slices.IndexFunc(f.found, func(c *candidate) bool { return !c.expanded })
		if next < 0 {
			return
		}
		from := f.found[next]
		from.expanded = true
		costs, order := flipCosts(g, from.Labeling), make([]int, 0, 64)
		for u, cost := range costs {
			if from.Energy+cost < f.worst() {
				order = append(order, u)
			}
		}
		slices.SortStableFunc(order, func(u, v int) int { return cmp.Compare(costs[u], costs[v]) })
		// Under constraints most flips are infeasible, and each costs a pass over the rows to find that out.
		for _, u := range order[:min(len(order), 256+2*f.wanted)] {
			if from.Energy+costs[u] >= f.worst() || f.budget.Stopped() {
				break
			}
			x := slices.Clone(from.Labeling)
			x[u] ^= 1
			f.add(x, from.centre)
		}
	}
}

// worst is the energy that a labeling must beat to be ranked.
func (f *finder) worst() float64 {
	if len(f.found) < f.wanted {
		return math.Inf(1)
	}
	return f.found[f.wanted-1].Energy
}

func flipCosts(g *view.Graph, x core.Labeling) []float64 {
	costs, pull := slices.Clone(g.Linear()), g.Pull()
	for u := range costs {
		others, weights := g.Row(u)
		for k, v := range others {
			costs[u] += float64(weights[k] * pull[x[v]])
			costs[v] += float64(weights[k] * pull[x[u]])
		}
		costs[u] *= 1 - 2*float64(x[u])
	}
	return costs
}

// fences are constraints that keep a labeling the distance away from each valley's centre, and off its neighbours if flips have ranked those.
func (f *finder) fences(follows func(u int) bool) (rows []core.Constraint) {
	radius, mirrored := map[*candidate]int{}, f.question.Spread(f.distance).Mirrored
	var centres []*candidate
	for _, c := range f.ranked() {
		if radius[c.centre] == 0 {
			centres = append(centres, c.centre)
		}
		radius[c.centre] = max(radius[c.centre], f.distance)
		if c != c.centre {
			radius[c.centre] = 2
		}
	}
	for _, c := range centres {
		terms, constant := differences(f.question.Source, c.Labeling, follows)
		row := core.AtLeast(float64(radius[c])-constant, terms...)
		if mirrored {
			row.Upper = float64(len(c.Labeling)-radius[c]) - constant
		}
		rows = append(rows, row)
	}
	return rows
}

// differences is a linear function that counts the source's variables in which a
// labeling differs from x. For an integer it counts bits, which may be more.
func differences(source core.Source, x core.Labeling, follows func(u int) bool) (terms []core.Term, constant float64) {
	count := func(u int) {
		terms, constant = append(terms, core.Term{Variable: u, Weight: 1 - 2*float64(x[u])}), constant+float64(x[u])
	}
	for _, v := range source.Encoding {
		for _, bit := range v.Bits {
			if !v.OneHot() || x[bit.Variable] == 1 {
				count(bit.Variable)
			}
		}
	}
	for u := 0; u < source.Own(len(x)) && len(source.Encoding) == 0; u++ {
		if !follows(u) {
			count(u)
		}
	}
	return terms, constant
}
