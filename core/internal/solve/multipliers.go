package solve

import (
	"qpbf/core"
	"qpbf/core/internal/lagrangian"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/run"
	"qpbf/core/internal/search"
)

// tryMultipliers returns a reason if nothing is left to do.
func (r *route) tryMultipliers() (core.Stop, error) {
	rows := len(r.Question().Constraints)
	if !r.mayRelax || r.noMultipliers || r.Problem.Infeasible || rows == 0 || rows > lagrangian.MostRows || !lagrangian.InTime(view.Of(r.Problem.Function), r.Budget) {
		return "", nil
	}
	free, err := r.Free()
	if err == nil {
		err = free.Build(r.Budget)
	}
	if err != nil {
		return "", err
	}
	o := lagrangian.Options{Solve: func(own *run.Run, work int64) (core.Stop, error) {
		return Solve(own, Options{Effort: float64(work) / float64(search.DefaultWork(view.Of(own.Problem.Function))), noMultipliers: true})
	}}
	if r.Effort != 0 || !r.Timed() {
		o.Work = Scaled(lagrangian.DefaultWork(free.Graph), r.Effort)
	}
	o.Converge = o.Work != 0 && r.Effort <= 1 && r.Settings.Target == nil
	before := r.Energy()
	stop, err := lagrangian.Improve(r.Run, free, o)
	if r.multiplied = r.Energy() < before; r.Stopped() {
		stop = core.StopDone
	}
	return stop, err
}
