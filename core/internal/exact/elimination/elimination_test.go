package elimination

import (
	"math"
	"math/rand/v2"
	"testing"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/exact/enumeration"
	"qpbf/core/internal/model"
	"qpbf/core/internal/model/signed"
	"qpbf/core/internal/testkit/brute"
	"qpbf/internal/exact"
)

func minimumOf(g *signed.Graph) exact.Wide {
	return g.Value(Minimum(g, Eliminating(g, Widest, budget.Never), budget.Never))
}

func TestMinimumAgreesWithEnumeration(t *testing.T) {
	for seed := range uint64(150) {
		rng := rand.New(rand.NewPCG(seed, 1))
		n := 1 + rng.IntN(17)
		g := brute.Signed(rng, n, rng.IntN(n*n))
		x, _ := enumeration.MinimumCut(g, budget.Never)
		if got := minimumOf(g); got != g.Value(x) || n <= 10 && got != brute.MinimumCut(g) {
			t.Fatalf("seed %d: got %v, want %v", seed, got, g.Value(x))
		}
	}
}

// withPiece joins a clique to the first few nodes of a complete graph that is too wide to go.
func withPiece(rng *rand.Rand, separator int) *signed.Graph {
	const core, piece = 13, 4
	b := signed.NewBuilder(core+piece, 0)
	for u := range int32(core + piece) {
		for v := range u {
			if u < core || v >= core || v < int32(separator) {
				b.Add(model.LiteralOf(u, 0), model.LiteralOf(v, 0), exact.Floor(float64(4*(rng.IntN(9)-4))))
			}
		}
	}
	return b.Build()
}

func TestAPieceBehindASmallSeparatorBecomesEdges(t *testing.T) {
	for seed := range uint64(40) {
		separator := int(seed % 5)
		g := withPiece(rand.New(rand.NewPCG(seed, 2)), separator)
		e := Separate(g, budget.Never)
		if separator > 3 {
			if e != nil {
				t.Errorf("seed %d: a separator of four was cut", seed)
			}
			continue
		}
		y, _ := enumeration.MinimumCut(e.Rest, budget.Never)
		if want := minimumOf(g); e.Rest.N != 13 || e.Rest.Value(y) != want || g.Value(e.Expand(y)) != want {
			t.Errorf("seed %d: %d nodes are left, with %v and %v, want %v", seed, e.Rest.N, e.Rest.Value(y), g.Value(e.Expand(y)), want)
		}
	}
}

func TestHubsDoNotHideASmallTreewidth(t *testing.T) {
	const n, hubs = 3000, 3
	b := signed.NewBuilder(n, 0)
	for u := int32(hubs); u < n; u++ {
		for _, v := range []int32{0, 1, 2, u - 1} {
			b.Add(model.LiteralOf(u, 0), model.LiteralOf(v, 0), exact.Floor(-1))
		}
	}
	g := b.Build()
	// With the hubs on one side, and the path on the other, each node gains 3, and the first gains 4.
	if order := Eliminating(g, Widest, budget.Never); order.Work() == math.MaxInt64 || minimumOf(g).Float() != -3*(n-hubs)-1 {
		t.Errorf("the work is %d and the minimum %v", order.Work(), minimumOf(g).Float())
	}
}
