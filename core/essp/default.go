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

// reduceAndSearch is the default method.
func reduceAndSearch(r *run.Run, free *reduce.Reduction) (core.Stop, error) {
	work := search.DefaultWork(free.Function)
	free, survey, err := fixByRoofDuality(r, free, work)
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

// fixByRoofDuality runs QPBO where the indicator edges are strong enough for it
// to label anything. It returns what is left and its survey, which is nil if the run has stopped.
func fixByRoofDuality(r *run.Run, free *reduce.Reduction, work int64) (*reduce.Reduction, *reduce.Survey, error) {
	survey := reduce.NewSurvey(free.Function, r.Stopped)
	if survey != nil {
		r.Logf("guidance %.3g", survey.Guidance)
	}
	if survey == nil || survey.Guidance < search.K("guide", 0.2) {
		return free, survey, nil
	}
	rest, err := roof.Reduce(r, free, work/8)
	if err != nil || r.Stopped() {
		return nil, nil, err
	}
	if rest.Function.N() == free.Function.N() {
		return free, survey, nil
	}
	r.Logf("roof duality fixed %d variables", free.Function.N()-rest.Function.N())
	return rest, reduce.NewSurvey(rest.Function, r.Stopped), nil
}
