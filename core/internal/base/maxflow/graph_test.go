package maxflow

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"qpbf/core"
	"qpbf/core/internal/testkit/brute"
	"qpbf/internal/exact"
)

type edge struct {
	u, v     int32
	capacity int64
}

// A network is a graph in a form that is plain enough to check against.
type network struct {
	terminals []int64
	edges     []edge
}

// randomNetwork has ties if largest is small.
func randomNetwork(rng *rand.Rand, n, edges int, largest int64) network {
	net := network{terminals: make([]int64, n)}
	for range edges {
		if u, v := rng.IntN(n), rng.IntN(n); u != v {
			net.edges = append(net.edges, edge{int32(u), int32(v), rng.Int64N(largest+1) >> (rng.IntN(2) * rng.IntN(50))})
		}
	}
	net.redraw(rng, rng.Float64(), largest)
	return net
}

func (net network) redraw(rng *rand.Rand, share float64, largest int64) {
	for u := range net.terminals {
		if rng.Float64() < share {
			net.terminals[u] = rng.Int64N(4*largest+1) - 2*largest
		}
	}
}

func (net network) graph() *Graph {
	degrees := make([]int32, len(net.terminals))
	for _, e := range net.edges {
		degrees[e.u]++
		degrees[e.v]++
	}
	g := new(Graph)
	g.Reset(degrees)
	for _, e := range net.edges {
		g.AddEdge(e.u, e.v, e.capacity)
	}
	net.setTerminals(g)
	return g
}

func (net network) setTerminals(g *Graph) {
	for u, cost := range net.terminals {
		g.SetTerminal(u, cost)
	}
}

func (net network) cut(x core.Labeling) exact.Wide {
	var total exact.Wide
	for u, cost := range net.terminals {
		total = total.AddInt(cost * int64(x[u]))
	}
	for _, e := range net.edges {
		total = total.AddInt(e.capacity * int64(x[e.u]^x[e.v]))
	}
	return total
}

// labeling gives the free nodes the label free.
func labeling(g *Graph, free uint8) core.Labeling {
	x := make(core.Labeling, len(g.nodes))
	for u := range x {
		x[u] = [...]uint8{1, free, 0}[g.Side(u)-Sink]
	}
	return x
}

func sameSides(g, h *Graph) bool {
	return slices.Equal(labeling(g, 0), labeling(h, 0)) && slices.Equal(labeling(g, 1), labeling(h, 1))
}

// checkSolved rests on duality: a cut that equals the flow's bound is minimal.
func (net network) checkSolved(t *testing.T, g *Graph) {
	t.Helper()
	for free := range uint8(2) {
		if cut := net.cut(labeling(g, free)); cut != g.Bound() {
			t.Fatalf("with free nodes at %d the cut is %v, but the flow gives %v", free, cut, g.Bound())
		}
	}
}

var magnitudes = []int64{1, 3, 1000, Limit / 64}

func TestSidesAndValueAgreeWithBruteForce(t *testing.T) {
	for seed := range uint64(1500) {
		rng := rand.New(rand.NewPCG(seed, 1))
		n := 1 + rng.IntN(10)
		net := randomNetwork(rng, n, rng.IntN(4*n), magnitudes[seed%4])
		g := net.graph()
		g.Solve(nil)
		lowest, seen := net.cut(make(core.Labeling, n)), make([][2]bool, n)
		for x := range brute.Labelings(n) {
			cut := net.cut(x)
			if cut.Less(lowest) {
				lowest = cut
				clear(seen)
			}
			for u, label := range x {
				seen[u][label] = seen[u][label] || cut == lowest
			}
		}
		if g.Bound() != lowest {
			t.Fatalf("seed %d: the flow gives %v, the minimum cut is %v", seed, g.Bound(), lowest)
		}
		for u, labels := range seen {
			if labels != [2]bool{g.Side(u) != Sink, g.Side(u) != Source} {
				t.Fatalf("seed %d: node %d has side %d, but minimum cuts give it the labels %v", seed, u, g.Side(u), labels)
			}
		}
	}
}

func TestReusedFlowEqualsFreshOne(t *testing.T) {
	for seed := range uint64(300) {
		rng := rand.New(rand.NewPCG(seed, 2))
		n, largest := 2+rng.IntN(300), min(magnitudes[seed%4], Limit/1024)
		net := randomNetwork(rng, n, n*(1+rng.IntN(8)), largest)
		reused := net.graph()
		for range 6 {
			fresh := net.graph()
			fresh.Solve(nil)
			reused.Solve(nil)
			net.checkSolved(t, reused)
			if reused.Bound() != fresh.Bound() || !sameSides(reused, fresh) {
				t.Fatalf("seed %d: the reused flow differs from a fresh one", seed)
			}
			net.redraw(rng, math.Pow(rng.Float64(), 3), largest)
			net.setTerminals(reused)
		}
	}
}

func TestStoppedSolveKeepsABoundAndResumes(t *testing.T) {
	net := randomNetwork(rand.New(rand.NewPCG(1, 3)), 6000, 18000, 1000)
	net.redraw(rand.New(rand.NewPCG(2, 3)), 1, 100)
	whole := net.graph()
	whole.Solve(nil)
	for polls := 1; polls < 8; polls++ {
		g, left := net.graph(), polls
		if g.Solve(func() bool { left--; return left <= 0 }) {
			t.Fatalf("the solve finished within %d polls", polls)
		}
		if whole.Bound().Less(g.Bound()) {
			t.Fatalf("after %d polls the bound is above the minimum", polls)
		}
		g.Solve(nil)
		net.checkSolved(t, g)
	}
}
