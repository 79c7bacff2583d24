package essp

import (
	"qpbf/core"
	"qpbf/core/internal/reduce"
	"qpbf/core/internal/roof"
	"qpbf/core/internal/run"
	"qpbf/core/internal/search"
)

// enumerationSteps is what branch and bound may spend on small components: about a tenth of a second.
const enumerationSteps = 1 << 25

// roofBudget is in arcs, which cost some nanoseconds each. It keeps most of the time for the search.
func roofBudget(r *run.Run, work int64) int64 {
	if r.Timed() {
		work = int64(r.Settings.Time / 2)
	}
	return work / 8
}

// reduceAndSearch is the default method.
func reduceAndSearch(r *run.Run, free *reduce.Reduction) (core.Stop, error) {
	work := search.DefaultWork(free.Function)
	free, survey, err := fixByRoofDuality(r, free, roofBudget(r, work))
	if survey == nil {
		return core.StopDone, err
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
func fixByRoofDuality(r *run.Run, free *reduce.Reduction, work int64) (*reduce.Reduction, *reduce.Survey, error) {
	const strongGuidance = 0.2
	f, survey := free.Function, reduce.NewSurvey(free.Function, r.Stopped)
	var rest *reduce.Reduction
	var err error
	switch {
	case survey == nil:
		return nil, nil, nil
	case survey.Guidance >= strongGuidance:
		rest, err = roof.Reduce(r, free, work)
	case survey.Supermodular*f.N() < 2*f.M() && roof.Affordable(f, work):
		// With fewer negative edges than one variable has edges, a probe labels nearly all.
		if _, err = roof.Probe(r, free, work); err == nil && !r.Stopped() {
			rest, err = reduce.Free(r)
		}
	default:
		return free, survey, nil
	}
	if err != nil || r.Stopped() {
		return nil, nil, err
	}
	if rest.Function.N() == f.N() {
		return free, survey, nil
	}
	r.Logf("roof duality removed %d variables", f.N()-rest.Function.N())
	return rest, reduce.NewSurvey(rest.Function, r.Stopped), nil
}
