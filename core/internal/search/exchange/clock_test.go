package exchange

import (
	"testing"
	"time"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/random"
	"qpbf/core/internal/model"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/presolve/structure"
	"qpbf/core/internal/testkit/families"
)

// The clock is the work done. Each step gets half the time that it takes without a limit.
func TestMeasuringAndCoolingEndWithinAShortLimit(t *testing.T) {
	g := view.Of(families.Grid(64, 1))
	s, row := structure.Of(g, budget.Never), core.Exactly(float64(g.N()/2))
	for u := range g.N() {
		row.Terms = append(row.Terms, core.Term{Variable: u, Weight: 1})
	}
	s.Rows = append(s.Rows, model.RowOf(row))
	m := New(s, budget.Never)
	var a *Annealer
	for k, step := range []func(*budget.Effort){
		func(effort *budget.Effort) { a, _ = m.Calibrate(effort) },
		func(effort *budget.Effort) { a.Anneal(a.LikelyTemperature(), 400*a.SweepWork, effort) },
	} {
		var limit time.Duration
		for range 2 {
			effort := &budget.Effort{Budget: budget.Until(budget.Never), Rand: random.New(1, 0)}
			effort.Budget = budget.New(budget.WithClock(t.Context(), func() time.Time { return time.Unix(1, effort.Spent()) }), limit)
			if step(effort); effort.Stopped() {
				t.Errorf("step %d was cut short by a limit of %v", k, limit)
			}
			limit = time.Duration(effort.Spent() / 2)
		}
	}
}
