package semidefinite

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/kernel"
	"qpbf/core/internal/bound/tree"
	"qpbf/core/internal/model"
	"qpbf/core/internal/model/signed"
	"qpbf/core/internal/testkit/brute"
	"qpbf/internal/exact"
)

// solverOf has no multipliers, on the diagonal or elsewhere, until the test sets them.
func solverOf(g *signed.Graph, rows ...tree.SpinRow) *solver {
	job := &tree.Job{
		Model: tree.Model{Graph: g, Rows: rows}, From: model.Identity(g.N), Step: g.Step(), Threads: 1,
		Effort: budget.Effort{Budget: budget.Until(budget.Never), Rand: rand.New(rand.NewPCG(1, 1))},
	}
	s := newSolver(new(Relaxation).contracted(job), job)
	clear(s.along)
	return s
}

// highestBound seeks the least loss with which a proof succeeds.
func highestBound(t *testing.T, s *solver) exact.Wide {
	t.Helper()
	low, high := -0x1p70*s.unit, 0x1p70*s.unit
	best, proven := s.prove(high, nil)
	if !proven {
		t.Fatal("there is no proof at any loss")
	}
	for range 100 {
		middle := (low + high) / 2
		if bound, proven := s.prove(middle, nil); proven {
			best, high = best.Max(bound), middle
		} else {
			low = middle
		}
	}
	return best
}

// One row and one clique are on the same three spins. Where their multipliers are
// huge and opposite, they cancel in the matrix, and take the graph's weights with them.
func TestAnyMultipliersGiveATrueBound(t *testing.T) {
	spins := []model.Term{{Variable: 0, Weight: 1}, {Variable: 1, Weight: 1}, {Variable: 2, Weight: 1}}
	for seed := range uint64(600) {
		rng := rand.New(rand.NewPCG(seed, 1))
		g, radius := brute.Signed(rng, 3+rng.IntN(2), 12), int64(1+2*rng.IntN(2))
		s := solverOf(g, tree.SpinRow{Terms: spins, Radius: radius})
		onClique, onRow := rng.NormFloat64(), rng.NormFloat64()
		if seed%2 == 0 {
			onClique = math.Ldexp(1, 44+rng.IntN(16))
			onRow = -onClique
		}
		s.cliques.add(kernel.NormConstraint{Updated: float32(onClique)}, []kernel.Link{{Node: 0, Weight: 1}, {Node: 1, Weight: 1}, {Node: 2, Weight: 1}})
		s.rowConstraints.constraints[0].Updated = float32(onRow * s.rowScales[0] * s.rowScales[0])
		bound := highestBound(t, s)
		for x := range brute.Labelings(g.N) {
			if feasible := radius == 3 || x[0] != x[1] || x[1] != x[2]; feasible && g.Value(x).Less(bound) {
				t.Fatalf("seed %d: the bound %v is above the value %v", seed, bound.Float(), g.Value(x).Float())
			}
		}
	}
}

// A factorisation that succeeds shows only that no eigenvalue is below -(n+1)·2^-53·trace (Rump 2006), and a
// labeling has the squared length n. No known matrix comes near that, so the test holds the bound against the theorem.
func TestABoundAllowsForTheWorstFactorisation(t *testing.T) {
	const n, weight, loss = 256, 0x1p100, 0x1p90
	b := signed.NewBuilder(n, n)
	for u := range int32(n) {
		b.Add(model.LiteralOf(u, 0), model.LiteralOf((u+1)%n, 0), exact.Floor(weight))
	}
	// With these multipliers the matrix is a quarter of the ring's Laplacian, plus the loss.
	s := solverOf(b.Build())
	s.unit = weight
	for u := range s.along {
		s.along[u], s.weight[u] = -0.5, 1
	}
	const hidden = n * (n + 1) * 0x1p-53 * (n*weight/2 + loss)
	bound, proven := s.prove(loss, nil)
	if margin := -loss - bound.Float(); !proven || margin < hidden || margin > 8*hidden {
		t.Errorf("proven is %v with a margin of %g, want a little over %g", proven, margin, hidden)
	}
}

func TestAMultiplierStaysWithinItsPenalty(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 100 {
		penalty := exact.Floor(0x1p40).Times(rng.Int64N(1 << 62)).AddInt(1)
		s := solverOf(brute.Signed(rng, 3, 6), tree.SpinRow{Terms: []model.Term{{Variable: 1, Weight: 1}}, Penalty: penalty})
		s.rowConstraints.constraints[0].Updated = -math.MaxFloat32
		taken := brute.Sum(-s.rowMultiplier(0))
		if taken.Mul(taken, big.NewFloat(s.unit)).Cmp(brute.Sum().SetInt(penalty.Big(new(big.Int)))) > 0 {
			t.Fatalf("the multiplier %v is above the penalty %v", taken, penalty.Float())
		}
	}
}
