package reduce

import (
	"math"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/disjoint"
	"qpbf/core/internal/exact"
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
	Function *core.Function
	// variables has the reduction's free variable for each of the part's.
	variables []int32
}

// Split eliminates variables if the survey of Function says so,
// solves small components exactly with up to budget steps, and takes the rest
// apart. It returns nil if it was stopped.
func (r *Reduction) Split(survey *Survey, budget int, stopped func() bool) (*Split, error) {
	s := &Split{reduction: r, slack: r.Slack}
	rest, found := Part{Function: r.Function}, survey.components
	if survey.Eliminate {
		var err error
		if rest, err = s.eliminate(budget, stopped); rest.Function == nil {
			return nil, err
		}
		found = disjoint.New(rest.Function.N())
		for u := range rest.Function.N() {
			others, _ := rest.Function.Row(u)
			joinRow(found, u, others)
		}
	} else {
		s.constant.Add(r.constantError)
		for u := range int32(r.Function.N()) {
			rest.variables = append(rest.variables, u)
		}
	}
	if found.Count() == 1 {
		s.Parts = []Part{rest}
		return s, nil
	}
	s.constant.Add(rest.Function.Constant())
	if err := s.separate(rest, found, stopped); err != nil || stopped() {
		return nil, err
	}
	return s, nil
}

// eliminate starts again from the problem's own terms, so that the rounding in
// the reduction's function cannot touch a proof.
func (s *Split) eliminate(budget int, stopped func() bool) (Part, error) {
	r := s.reduction
	total := totalSize(r.problem.Function) + r.penalty()*float64(len(r.problem.Forbidden))
	e := eliminator{graph: newGraph(r.Function.N(), r.Function.M(), total)}
	s.constant = *r.emit(e.graph, stopped)
	if e.run(stopped); stopped() {
		return Part{}, nil
	}
	e.solveSmall(budget, stopped)
	for _, piece := range e.constant.Pieces(e.exponent) {
		s.constant.Add(piece)
	}
	f, variables, slack, err := e.function(stopped)
	s.steps, s.slack, s.truncation = e.steps, slack, e.truncation()
	return Part{f, variables}, err
}

func (s *Split) separate(whole Part, found *disjoint.Sets, stopped func() bool) error {
	f := whole.Function
	part, count := found.Number()
	members, place := make([][]int32, count), make([]int32, f.N())
	for u, k := range part {
		place[u] = int32(len(members[k]))
		members[k] = append(members[k], int32(u))
	}
	for _, variables := range members {
		g, err := restrict(f, variables, place, stopped)
		if g == nil {
			return err
		}
		for k, u := range variables {
			variables[k] = whole.variables[u]
		}
		s.Parts = append(s.Parts, Part{g, variables})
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
	for _, u := range variables {
		if stopped() {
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

// Project gives each part its share of a labeling of the reduction's function.
// Expanding the result gives a labeling that is no worse.
func (s *Split) Project(y core.Labeling) []core.Labeling {
	labelings := make([]core.Labeling, len(s.Parts))
	for k, part := range s.Parts {
		labelings[k] = make(core.Labeling, len(part.variables))
		for u, free := range part.variables {
			labelings[k][u] = y[free]
		}
	}
	return labelings
}

// Expand joins a labeling of each part into one of the reduction's function, in
// which the eliminated variables have their best labels.
func (s *Split) Expand(labelings []core.Labeling) core.Labeling {
	y := make(core.Labeling, len(s.reduction.variables))
	for k, part := range s.Parts {
		for u, free := range part.variables {
			y[free] = labelings[k][u]
		}
	}
	for _, step := range slices.Backward(s.steps) {
		y[step.variable] = (step.votes[0].at(y) + step.votes[1].at(y) + step.votes[2].at(y)) / 2
	}
	return y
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

// SplitFunction is [Reduction.Split] for a function without constraints. It
// returns nil if it was stopped, or if what is left would overflow.
func SplitFunction(f *core.Function, budget int, stopped func() bool) *Split {
	r, err := Condition(&core.Problem{Function: f})
	survey := NewSurvey(f, stopped)
	if err != nil || survey == nil {
		return nil
	}
	s, _ := r.Split(survey, budget, stopped)
	return s
}
