package cycles

import (
	"math"
	"math/rand/v2"
	"testing"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/bound/tree"
	"qpbf/core/internal/model"
	"qpbf/core/internal/model/signed"
	"qpbf/core/internal/testkit/brute"
	"qpbf/internal/exact"
)

// solverOf has a complete graph on four nodes, and one row on the spins of the first three.
func solverOf(rng *rand.Rand, radius int64, penalty exact.Wide) *solver {
	b := signed.NewBuilder(4, 6)
	for u := range int32(4) {
		for v := range u {
			b.Add(model.LiteralOf(u, 0), model.LiteralOf(v, 0), exact.Floor(brute.Tied(rng)*0x1p20))
		}
	}
	g, spins := b.Build(), []model.Term{{Variable: 0, Weight: 1}, {Variable: 1, Weight: 1}, {Variable: 2, Weight: 1}}
	return newSolver(&tree.Job{
		Model: tree.Model{Graph: g, Rows: []tree.SpinRow{{Terms: spins, Radius: radius, Penalty: penalty}}},
		Goal:  exact.Floor(0x1p30), Step: g.Step(), Effort: budget.Effort{Budget: budget.Until(budget.Never)},
	})
}

// The multipliers have either sign, and some would overflow 128 bits.
func TestAnyMultipliersGiveATrueBound(t *testing.T) {
	for seed := range uint64(2000) {
		rng := rand.New(rand.NewPCG(seed, 1))
		draw := func() float64 { return math.Ldexp(rng.NormFloat64(), []int{0, 20, 20, 126}[rng.IntN(4)]) }
		s := solverOf(rng, 1, exact.Wide{})
		for range 3 {
			var walk []model.Literal
			for _, u := range rng.Perm(4)[:3] {
				walk = append(walk, model.LiteralOf(int32(u), uint8(rng.IntN(2))))
			}
			s.add(append(walk, walk[0].Not()), 0)
		}
		s.rowMultipliers[0] = draw()
		s.certify([]float64{draw(), draw(), draw()})
		for x := range brute.Labelings(4) {
			if value := s.graph.Value(x); (x[0] != x[1] || x[1] != x[2]) && value.Float() < s.bound.Float() {
				t.Fatalf("seed %d: the bound %v is above the value %v", seed, s.bound.Float(), value.Float())
			}
		}
	}
}

func TestAMultiplierStaysWithinTwiceItsPenalty(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 100 {
		penalty := exact.Floor(0x1p40).Times(rng.Int64N(1 << 62)).AddInt(1)
		s := solverOf(rng, 1, penalty)
		s.rowMultipliers[0] = math.MaxFloat64
		if taken := exact.Floor(s.rowMultiplier(0)); penalty.Times(2).Less(taken) {
			t.Fatalf("the multiplier %v is above twice the penalty %v", taken, penalty)
		}
	}
}
