package solve

import (
	"qpbf/core"
	"qpbf/core/internal/lagrangian"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/run"
	"qpbf/core/internal/search"
)

// tryMultipliers goes before all else that rows get, since on a large image nothing else comes near it.
func (r *route) tryMultipliers() error {
	if rows := len(r.Question().Constraints); !r.mayRelax || r.noMultipliers || r.Problem.Infeasible || rows == 0 || rows > lagrangian.MostRows {
		return nil
	}
	free, err := r.Free()
	if err != nil {
		return err
	}
	if err := free.Build(r.Budget); err != nil {
		return nil //nolint:nilerr // The time is out, and the route has its own answer to that.
	}
	o := lagrangian.Options{Solve: func(own *run.Run, work int64) (core.Stop, error) {
		return Solve(own, Options{Effort: float64(work) / float64(search.DefaultWork(view.Of(own.Problem.Function))), noMultipliers: true})
	}}
	if r.Effort != 0 || !r.Timed() {
		o.Work = Scaled(lagrangian.DefaultWork(free.Graph), r.Effort)
	}
	return lagrangian.Improve(r.Run, free, o)
}
