package exchange

import (
	"math"
	"math/rand/v2"
	"testing"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/random"
	"qpbf/core/internal/model"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/presolve/structure"
	"qpbf/core/internal/testkit/brute"
	"qpbf/core/internal/testkit/families"
)

// labelled has groups of three, of which the last may be empty, one single variable, and some rows on two variables.
func labelled(groups int, repulsive bool, seed uint64) (*core.Problem, *Model) {
	n, rng := 3*groups+1, random.New(seed, 1)
	p := &core.Problem{Function: families.Build(n, seed, func(b *core.Builder, rng *rand.Rand) {
		for u := range n {
			b.AddLinear(u, float64(rng.IntN(41)-30))
			for v := range u {
				b.AddProduct(u, v, float64(1+rng.IntN(20)-10*int(model.Bit(!repulsive))))
			}
		}
	})}
	for g := range int32(groups) {
		p.Constraints = append(p.Constraints, model.Counting(float64(min(1, int32(groups)-1-g)), 1, model.LiteralOf(3*g, 0), model.LiteralOf(3*g+1, 0), model.LiteralOf(3*g+2, 0)))
	}
	for range rng.IntN(5) {
		ends := rng.Perm(n)
		p.Constraints = append(p.Constraints, model.Counting(math.Inf(-1), 1, model.LiteralOf(int32(ends[0]), uint8(rng.IntN(2))), model.LiteralOf(int32(ends[1]), uint8(rng.IntN(2)))))
	}
	s := structure.Of(view.Of(p.Function), budget.Never)
	for _, c := range p.Constraints {
		s.Rows = append(s.Rows, model.RowOf(c))
	}
	return p, New(s, budget.Never)
}

func TestARegionGetsTheMinimumWithTheRestHeld(t *testing.T) {
	gains := 0
	for seed := range uint64(300) {
		p, m := labelled(4, seed%2 == 0, seed)
		effort := &budget.Effort{Rand: random.New(seed, 2), Budget: budget.Until(budget.Never)}
		w := m.NewWalker(effort)
		w.Set(random.Labeling(int(m.n), effort.Rand))
		start, _ := w.Best()
		leaders := w.cluster(w.exactSeed(), 2+int(seed%4))
		free := map[int32]bool{}
		for _, u := range leaders {
			free[u] = true
		}
		for u, label := range start {
			if !free[m.leader(int32(u))] {
				p.Evidence = append(p.Evidence, core.Assignment{Variable: u, Value: label})
			}
		}
		if len(p.Broken(start)) > 0 {
			// Beside a broken row the objective is lost in rounding, so the first search only mends that.
			w.solve(leaders, effort.Budget)
		}
		complete := w.solve(leaders, effort.Budget)
		x, _ := w.Best()
		if got, want := p.Energy(x), brute.Minimum(p); !m.Pairwise() || !complete || got != want {
			t.Fatalf("seed %d: got %v (complete %v), want %v", seed, got, complete, want)
		}
		gains += int(model.Bit(p.Energy(x) < p.Energy(start)))
	}
	if gains < 150 {
		t.Errorf("only %d regions gained", gains)
	}
}
