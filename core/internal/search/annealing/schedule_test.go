package annealing

import (
	"slices"
	"testing"
	"time"

	"qpbf/core/internal/base/budget"
)

// A thermometer's sweeps take a millisecond each.
type thermometer struct {
	Walker
	effort       *budget.Effort
	temperatures []float64
}

func (w *thermometer) Sweep(temperature float64) {
	w.temperatures = append(w.temperatures, temperature)
	w.effort.Spend(1e6)
}

func TestCoolingEndsColdBeforeAnyLimit(t *testing.T) {
	const sweeps = 200
	for _, milliseconds := range []int{30, 100, 300, 1000} {
		w := &thermometer{}
		clock := func() time.Time { return time.UnixMilli(int64(len(w.temperatures))) }
		w.effort = &budget.Effort{Budget: budget.New(budget.WithClock(t.Context(), clock), time.Duration(milliseconds)*time.Millisecond).Apart()}
		Cool(w, 1, 0, sweeps, w.effort)
		if done := len(w.temperatures); w.effort.Stopped() || slices.Min(w.temperatures) > 0.1 || done < min(sweeps, milliseconds/3) {
			t.Errorf("in %d ms: %d sweeps, down to %v", milliseconds, done, slices.Min(w.temperatures))
		}
	}
}
