package reduce

import (
	"cmp"
	"math"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/disjoint"
	"qpbf/core/internal/base/exact"
	"qpbf/core/internal/model/view"
)

// A Split is what is left of a problem after exact elimination, in parts that
// share no pair. A part's energies matter only up to a constant.
type Split struct {
	Parts []Part

	reduction *Reduction
	steps     []step
	// constant is what the parts' functions lack of the problem's energy.
	constant exact.Sum
	// slack bounds the rounding in the parts, and truncation that in the steps.
	slack, truncation float64
}

// A Part is one connected component.
type Part struct {
	Graph *view.Graph
	// variables has the reduction's free variable for each of the part's.
	variables []int32
}

// Split eliminates variables where that will pay, solves small components
// exactly, and takes the rest apart. The first two are paid from optional, and
// are left out as far as it does not reach. It returns [budget.ErrSpent] if
// stopped reports true.
func (r *Reduction) Split(optional *budget.Budget, stopped func() bool) (*Split, error) {
	s, found := r.Unsplit(), components(r.Graph, stopped)
	rest, e := s.Parts[0], r.eliminate(found, optional)
	if e != nil {
		f, variables, slack, err := e.function(stopped)
		if f == nil {
			return nil, cmp.Or(err, budget.ErrSpent)
		}
		s.constant, s.steps, s.slack, s.truncation = e.removed(), e.steps, slack, e.truncation()
		rest = Part{view.Of(f), variables}
		found = components(rest.Graph, stopped)
	}
	if stopped() {
		return nil, budget.ErrSpent
	}
	if found.Count() == 1 {
		s.Parts = []Part{rest}
		return s, nil
	}
	s.Parts = nil
	s.constant.Add(rest.Graph.Constant())
	return s, s.separate(rest, found, stopped)
}

// Unsplit has the reduction's whole function as its one part.
func (r *Reduction) Unsplit() *Split {
	whole := Part{r.Graph, make([]int32, r.N())}
	for u := range whole.variables {
		whole.variables[u] = int32(u)
	}
	s := &Split{Parts: []Part{whole}, reduction: r, slack: r.Slack}
	s.constant.Add(r.constantError)
	return s
}

// components stops reading pairs once the graph is known to be connected.
func components(g *view.Graph, stopped func() bool) *disjoint.Sets {
	found := disjoint.New(g.N())
	for u := range g.Variables(stopped) {
		if found.Count() == 1 {
			break
		}
		others, _ := g.Row(u)
		for _, v := range others {
			found.Join(int32(u), v, 0)
		}
	}
	return found
}

func (s *Split) separate(whole Part, found *disjoint.Sets, stopped func() bool) error {
	f := whole.Graph.Function
	part, count := found.Number()
	members, place := make([][]int32, count), make([]int32, f.N())
	for u, k := range part {
		place[u] = int32(len(members[k]))
		members[k] = append(members[k], int32(u))
	}
	for _, variables := range members {
		g, err := restrict(f, variables, place, stopped)
		if g == nil {
			return cmp.Or(err, budget.ErrSpent)
		}
		for k, u := range variables {
			variables[k] = whole.variables[u]
		}
		s.Parts = append(s.Parts, Part{view.Of(g), variables})
	}
	return nil
}

// restrict copies the terms of one component. It returns nil if it was stopped.
func restrict(f *core.Function, variables, place []int32, stopped func() bool) (*core.Function, error) {
	linear, start := make([]float64, len(variables)), make([]int, len(variables)+1)
	for k, u := range variables {
		others, _ := f.Row(int(u))
		linear[k], start[k+1] = f.Linear()[u], start[k]+len(others)
	}
	other, weight := make([]int32, 0, start[len(variables)]), make([]float64, 0, start[len(variables)])
	for k, u := range variables {
		if k%pollEvery == 0 && stopped() {
			return nil, nil
		}
		others, weights := f.Row(int(u))
		for _, v := range others {
			other = append(other, place[v])
		}
		weight = append(weight, weights...)
	}
	return core.NewFunction(f.Form(), 0, linear, start, other, weight)
}

// Left is the number of variables in the parts.
func (s *Split) Left() (n int) {
	for _, part := range s.Parts {
		n += part.Graph.N()
	}
	return n
}

// Reduction is what was split.
func (s *Split) Reduction() *Reduction { return s.reduction }

// Project is part k's share of a labeling of the problem. nil stays nil. If the
// labeling agrees with what is fixed, expanding all shares gives one that is no worse.
func (s *Split) Project(k int, x core.Labeling) core.Labeling {
	if x == nil {
		return nil
	}
	y := make(core.Labeling, len(s.Parts[k].variables))
	for u, free := range s.Parts[k].variables {
		y[u] = x[s.reduction.variables[free]]
	}
	return y
}

// Expand joins a labeling of each part into a feasible one of the problem, in
// which the eliminated variables have their best labels.
func (s *Split) Expand(labelings []core.Labeling) core.Labeling {
	y := make(core.Labeling, len(s.reduction.variables))
	for k, part := range s.Parts {
		for u, free := range part.variables {
			y[free] = labelings[k][u]
		}
	}
	return s.reduction.Expand(restore(y, s.steps))
}

// Bound turns a lower bound on each part's exact values into one on the problem's energies.
func (s *Split) Bound(bounds []float64) float64 {
	sum := s.constant
	for _, bound := range append(bounds[:len(bounds):len(bounds)], -s.slack, -s.truncation) {
		if math.IsInf(bound, 0) {
			return bound
		}
		sum.Add(bound)
	}
	return sum.Nearest()
}

// Exact reports whether nothing was rounded, so that minima of the parts expand to a minimum of the problem.
func (s *Split) Exact() bool { return s.slack == 0 && s.truncation == 0 }
