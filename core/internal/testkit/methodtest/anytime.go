package methodtest

import (
	"context"
	"math"
	"sync/atomic"
	"testing"
	"time"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/search/descent"
	"qpbf/core/internal/testkit/families"
)

// Tick is how far the clock of [Ticking] moves each time that it is read.
const Tick = time.Millisecond

// Ticking gives methods a clock that measures their polls, so that a limit falls
// at the same step on every machine.
func Ticking(ctx context.Context) context.Context {
	var reads atomic.Int64
	return budget.WithClock(ctx, func() time.Time { return time.Unix(1, reads.Add(1)*int64(Tick)) })
}

// Anytime tests that under any limit a method ends on time, with about a
// descent's energy at the least, and that more time is never much worse.
func Anytime(t *testing.T, solve Solver) {
	if testing.Short() {
		t.Skip("these runs have one thread, and are long under the race detector and in an emulator")
	}
	held := make([]core.Assignment, 50)
	for u := range held {
		held[u].Variable = u
	}
	for name, question := range map[string]core.Problem{
		"grid":               {Function: families.Grid(100, 1)},
		"grid with evidence": {Function: families.Grid(100, 2), Evidence: held},
		"dense":              {Function: families.Random(400, 0.5, 0.5, 0.1, 1)},
		"nearly submodular":  {Function: families.Random(400, 0.5, 0.004, 200, 1)},
	} {
		g := view.Of(question.Function)
		x := descent.Greedy(g, budget.Never)
		descent.Descent{Graph: g}.Run(x, budget.Never)
		best := g.Energy(x)
		for ticks := 120; ticks < 1000; ticks += ticks / 2 {
			p, limit := question, time.Duration(ticks)*Tick
			if err := solve(Ticking(t.Context()), &p, core.Settings{Time: limit, Threads: 1}); err != nil {
				t.Fatal(err)
			}
			stage := p.Stages[0]
			if stage.Energy > best+0.02*math.Abs(best) || stage.Seconds > (limit+limit/10+50*Tick).Seconds() {
				t.Errorf("%s in %v: energy %v after %v s, but a cheaper route gives %v", name, limit, stage.Energy, stage.Seconds, best)
			}
			best = min(best, stage.Energy)
		}
	}

	// Two pairs among a million variables need next to no time.
	p := Problem(t, 1_000_000, Term{0, 999_999, -1}, Term{5, 77, 2})
	if err := solve(Ticking(t.Context()), p, core.Settings{Time: 200 * Tick}); err != nil || p.Stages[0].Energy != -1 {
		t.Errorf("got %v and %v, want -1", p.Stages, err)
	}
}
