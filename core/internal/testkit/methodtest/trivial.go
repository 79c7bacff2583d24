package methodtest

import (
	"context"
	"math"
	"testing"
	"time"

	"qpbf/core"
	"qpbf/core/model"
)

// Trivial tests that a search which is stopped from the start still has a feasible
// labeling, if all variables at 0, at 1, at their lower or at their upper bounds give one.
func Trivial(t *testing.T, solve Solver) {
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for _, c := range []struct{ lowest, highest, value int64 }{{0, 1, 0}, {0, 1, 1}, {-5, 9, -5}, {-5, 9, 9}, {-5, 9, 0}, {-5, 9, 1}, {3, 12, 3}} {
		for _, ctx := range []context.Context{cancelled, t.Context()} {
			p := pinned(t, c.lowest, c.highest, c.value)
			if err := solve(ctx, p, core.Settings{Time: time.Nanosecond}); err != nil {
				t.Fatal(err)
			}
			if math.IsInf(p.Energy(p.Labeling), 1) {
				t.Errorf("nothing feasible was found from %d to %d, where all may be %d", c.lowest, c.highest, c.value)
			}
		}
	}
}

// pinned has equations that hold where every variable has the value, and an objective that pulls both ways.
func pinned(t *testing.T, lowest, highest, value int64) *core.Problem {
	const n = 40
	b := model.New()
	for u := range n {
		b.AddLinear(b.Integer("", lowest, highest), float64(1-2*(u%2)))
	}
	for u := range n {
		terms := []core.Term{{Variable: u, Weight: 7}, {Variable: (u + 1) % n, Weight: 2}, {Variable: (u + 2) % n, Weight: 1}}
		b.Constrain(core.Exactly(float64(10*value), terms...))
	}
	p, err := b.Problem()
	if err != nil {
		t.Fatal(err)
	}
	return p
}
