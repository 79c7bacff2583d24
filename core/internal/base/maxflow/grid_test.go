package maxflow

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// A banded network is stated twice: with directed edges, and for a [Graph] in twice the size with undirected ones.
type banded[T Capacity] struct {
	grid      Grid[T]
	graph     Graph
	terminals []int64
}

func (b *banded[T]) draw(rng *rand.Rand, n int, shifts []int, unary int64) {
	b.grid.Reset(n, shifts)
	b.graph.Reset(slices.Repeat([]int32{int32(2 * len(shifts))}, n))
	b.terminals = make([]int64, n)
	for k, shift := range shifts {
		for u := range n - shift {
			forward, backward := max(0, rng.Int64N(12)-2), max(0, rng.Int64N(12)-2)
			b.grid.SetEdge(u, k, T(forward), T(backward))
			b.graph.AddEdge(int32(u), int32(u+shift), forward+backward)
			b.terminals[u] += backward - forward
			b.terminals[u+shift] -= backward - forward
		}
	}
	b.shake(rng, unary, 1)
}

// shake changes the terminals of one node in so many, and leaves some of those without an excess.
func (b *banded[T]) shake(rng *rand.Rand, size int64, every int) (changed []int32) {
	for u := 0; u < len(b.terminals); u += 1 + rng.IntN(2*every-1) {
		cost := rng.Int64N(2*size+1) - size
		if changed = append(changed, int32(u)); rng.IntN(4) == 0 {
			cost = -int64(b.grid.Terminals()[u])
		}
		b.grid.Terminals()[u] += T(cost)
		b.terminals[u] += 2 * cost
		b.graph.SetTerminal(u, b.terminals[u])
	}
	return changed
}

func (b *banded[T]) compare(t *testing.T) {
	t.Helper()
	b.graph.Solve(nil)
	if got, want := b.grid.Bound().Times(2), b.graph.Bound(); got != want {
		t.Fatalf("twice the minimum cut is %v, want %v", got.Float(), want.Float())
	}
	for u := range b.terminals {
		if b.grid.Side(u) != b.graph.Side(u) {
			t.Fatalf("node %d has the side %d, want %d", u, b.grid.Side(u), b.graph.Side(u))
		}
	}
}

func (b *banded[T]) compareFirm(t *testing.T, margin T) {
	t.Helper()
	b.grid.Firm(margin, func() bool { return false })
	for u := range b.terminals {
		if side := b.grid.Side(u); side != b.graph.Side(u) && (margin == 0 || side != Free) {
			t.Fatalf("with the margin %d node %d has the side %d, and without one %d", margin, u, side, b.graph.Side(u))
		}
	}
}

func testGridAgainstGraph[T Capacity](t *testing.T) {
	var b banded[T]
	for seed := range uint64(60) {
		rng := rand.New(rand.NewPCG(seed, 0))
		n, width := 40+rng.IntN(300), 2+rng.IntN(30)
		if seed%10 == 0 && (seed == 0 || !testing.Short()) {
			n += (2 + rng.IntN(4)) * stripNodes
		}
		b.draw(rng, n, []int{1, width, width + 1, 2 * width}[:1+rng.IntN(4)], 3+rng.Int64N(30))
		for range 3 {
			polls := rng.IntN(8)
			if b.grid.Solve(1, func() bool { polls--; return polls < 0 }); !b.grid.Solve(1+rng.IntN(3), nil) {
				t.Fatal("it did not finish")
			}
			b.compare(t)
			if changed := b.shake(rng, 40, 10); !b.grid.Resolve(changed, 1<<60, func() bool { return false }) {
				t.Fatal("it did not finish again")
			}
			b.compare(t)
			b.compareFirm(t, T(rng.IntN(2)))
			b.shake(rng, 4, 1)
		}
	}
}

func TestGridAgreesWithGraph(t *testing.T) {
	t.Run("int32", testGridAgainstGraph[int32])
	t.Run("int64", testGridAgainstGraph[int64])
}

func TestGridWorkIsTheSameOnAnyThreads(t *testing.T) {
	var one, several banded[int32]
	one.draw(rand.New(rand.NewPCG(1, 0)), 5*stripNodes, []int{1, 100}, 5)
	several.draw(rand.New(rand.NewPCG(1, 0)), 5*stripNodes, []int{1, 100}, 5)
	for _, work := range []int64{1e5, 1 << 62} {
		finished := one.grid.SolveWithin(work, 1, nil)
		if finished != (work > 1e5) || several.grid.SolveWithin(work, 3, nil) != finished {
			t.Fatalf("within the work %d, finished is %v", work, finished)
		}
		if one.grid.Work() != several.grid.Work() || !slices.Equal(one.grid.residuals, several.grid.residuals) {
			t.Fatalf("the flows differ, after the work %d and %d", one.grid.Work(), several.grid.Work())
		}
	}
}

// Every labeling that goes against a firm side costs more than the margin above the minimum.
func TestFirmSidesAgainstBruteForce(t *testing.T) {
	const n, margin = 10, 4
	var firm int
	for seed := range uint64(200) {
		rng := rand.New(rand.NewPCG(seed, 1))
		var b banded[int32]
		b.draw(rng, n, []int{1, 3}, 12)
		terminals, capacities := slices.Clone(b.grid.excess), slices.Clone(b.grid.residuals)
		b.grid.Solve(1, nil)
		b.grid.Firm(margin, func() bool { return false })
		for x := range 1 << n {
			var cost int32
			against := false
			for u := range n {
				label := int32(x >> u & 1)
				cost, against = cost+label*terminals[u], against || b.grid.Side(u) == Side(2*label-1)
				for d, step := range b.grid.steps {
					if v := u + int(step); v >= 0 && v < n && label == 0 && x>>v&1 == 1 {
						cost += capacities[u*len(b.grid.steps)+d]
					}
				}
			}
			above := int64(cost) - b.grid.Bound().Low()
			if above < 0 || against && above <= margin {
				t.Fatalf("seed %d: the labeling %b is %d above the bound", seed, x, above)
			}
			if against {
				firm++
			}
		}
	}
	if firm == 0 {
		t.Error("no side was firm")
	}
}
