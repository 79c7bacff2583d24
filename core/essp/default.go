package essp

import (
	"time"

	"qpbf/core"
	"qpbf/core/internal/reduce"
	"qpbf/core/internal/roof"
	"qpbf/core/internal/run"
	"qpbf/core/internal/search"
)

// enumerationSteps is what branch and bound may spend on small components: about a tenth of a second.
const enumerationSteps = 1 << 25

// reduceAndSearch is the default method.
func reduceAndSearch(r *run.Run, free *reduce.Reduction) (core.Stop, error) {
	work := search.DefaultWork(free.Function)
	free, survey, err := fixByRoofDuality(r, free)
	if survey == nil {
		return core.StopDone, err
	}
	// Under a tight limit, a first labeling of a large problem matters more.
	const eliminating, negligible = 500 * time.Nanosecond, 100 * time.Millisecond
	if cost := eliminating * time.Duration(free.Function.N()+free.Function.M()); cost > max(negligible, r.Left()/2) {
		survey.Eliminate = false
	}
	split, err := free.Split(survey, enumerationSteps, r.Stopped)
	if split == nil {
		return core.StopDone, err
	}
	expand := func(labelings []core.Labeling) core.Labeling { return free.Expand(split.Expand(labelings)) }
	var functions []*core.Function
	var left int
	for _, part := range split.Parts {
		functions, left = append(functions, part.Function), left+part.Function.N()
	}
	r.Logf("reductions left %d of %d variables, in %d parts", left, r.Problem.Function.N(), len(functions))
	if len(functions) == 0 {
		r.Offer(expand(nil))
		r.RaiseBound(split.Bound(nil))
		return core.StopDone, nil
	}
	return search.Drive(r, functions, split.Project(free.Project(r.Problem.Labeling)), expand, search.Config{Work: work})
}

// fixByRoofDuality runs QPBO, or probing, where it is likely to label anything.
// It returns what is left and its survey, which is nil if the run has stopped.
func fixByRoofDuality(r *run.Run, free *reduce.Reduction) (*reduce.Reduction, *reduce.Survey, error) {
	const strongGuidance, shareOfTime = 0.2, 0.3
	f, survey := free.Function, reduce.NewSurvey(free.Function, r.Stopped)
	// A flow that scans each arc more often than this is a hard one, and the search would do better.
	budget := 3e7 + 30*int64(f.N()+f.M())
	var fix func() error
	switch {
	case survey == nil:
		return nil, nil, nil
	case survey.Guidance >= strongGuidance:
		fix = func() error { return roof.Settle(r, free, budget) }
	case survey.Supermodular*f.N() < 2*f.M():
		// With fewer negative edges than one variable has edges, a probe labels nearly all.
		fix = func() error { _, err := roof.Probe(r, free, budget); return err }
	default:
		return free, survey, nil
	}
	settled := func() int { return len(r.Problem.Fixed) + len(r.Problem.Merged) }
	before := settled()
	if err := r.Briefly(shareOfTime, fix); err != nil || r.Stopped() {
		return nil, nil, err
	}
	r.Logf("roof duality removed %d variables", settled()-before)
	if settled() == before || !reduce.InTime(r, r.Problem) {
		return free, survey, nil
	}
	rest, err := reduce.Free(r)
	if err != nil {
		return nil, nil, err
	}
	return rest, reduce.NewSurvey(rest.Function, r.Stopped), nil
}
