package complete

import (
	"iter"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/random"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/search"
	"qpbf/core/internal/testkit/brute"
)

// The parts' energies add up, so a part's claims must hold before any rounding.
func TestTheProversClaimsOnAPartAreExact(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, problems := range []iter.Seq[*core.Problem]{brute.TieredProblems(1500, 8), brute.ConstrainedProblems(600, 8)} {
		drawn, settled := 0, 0
		for p := range problems {
			part := &search.Part{Graph: view.Of(p.Function), Rows: p.Constraints}
			least := brute.LeastValue(part.Problem())
			incumbent, done := part.Score(random.Labeling(p.Function.N(), rng)), false
			for try := 0; try < 4 && !done; try++ {
				task := &search.Task{Effort: budget.Effort{Budget: budget.Until(budget.Never), Rand: rng}, Part: part, Incumbent: incumbent}
				task.Bound = math.Inf(-1)
				prove(task, task.Allowing(firstTry))
				incumbent, done = *task.Best, task.Proven || task.Infeasible
				switch value := brute.Value(p.Function, incumbent.X); {
				case big.NewFloat(task.Bound).Cmp(least) > 0:
					t.Fatalf("%s: the bound %v is above the minimum %v", p.Name, task.Bound, least)
				case task.Proven && (incumbent.Broken > 0 || value.Cmp(least) != 0):
					t.Fatalf("%s: %v is proven, but the minimum is %v", p.Name, value, least)
				case task.Infeasible && !least.IsInf():
					t.Fatalf("%s is feasible", p.Name)
				}
			}
			if drawn++; done {
				settled++
			}
		}
		if 2*settled < drawn {
			t.Errorf("only %d of %d were settled", settled, drawn)
		}
	}
}
