package tree

import (
	"math"
	"math/rand/v2"
	"testing"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/random"
	"qpbf/core/internal/exact/enumeration"
	"qpbf/core/internal/model"
	"qpbf/core/internal/model/signed"
	"qpbf/core/internal/testkit/brute"
	"qpbf/internal/exact"
)

// edgewise bounds by single edges, so its trees are large.
type edgewise struct{}

func (edgewise) Bytes() int { return 1000 }

func (edgewise) Tighten(job *Job) Outcome {
	least, _ := job.Graph.Range()
	return Outcome{Bound: least, Branch: signed.Tie{0, model.LiteralOf(1, 0)}, Next: edgewise{}}
}

func TestPastItsMemoryTheSearchGoesDepthFirst(t *testing.T) {
	const n, batch, memory = 22, 2, 20_000
	g := brute.Signed(rand.New(rand.NewPCG(1, 1)), n, 600)
	x, _ := enumeration.MinimumCut(g, budget.Never)
	want := g.Value(x)
	unlimited := budget.Until(budget.Never)
	var peaks []int
	for _, allowed := range []int{math.MaxInt, memory} {
		root := New(g, nil, nil, Config{Threads: 2, Batch: batch, Memory: allowed, LeafNodes: 2})
		search, peak := root.Branched(root.Relax(edgewise{}, math.MaxInt64, unlimited, func() bool { return false })), 0
		for !search.Done() {
			search.Advance(unlimited)
			peak = max(peak, search.bytes)
			if want.Less(search.Bound()) {
				t.Fatalf("the bound %v is above the minimum %v", search.Bound(), want)
			}
		}
		if search.Value() != want || search.Bound() != want {
			t.Errorf("got %v with the bound %v, want %v", search.Value(), search.Bound(), want)
		}
		peaks = append(peaks, peak)
	}
	// The dive holds a batch of subproblems for each level.
	if most := memory + n*batch*8000; peaks[1] > most || peaks[0] < 5*most {
		t.Errorf("the peaks are %v bytes, want the second under %d and the first far above", peaks, most)
	}
}

// oracle knows its bound.
type oracle struct{ bound exact.Wide }

func (oracle) Bytes() int { return 0 }

func (o oracle) Tighten(*Job) Outcome { return Outcome{Bound: o.bound} }

func TestABoundRisesToTheNextValueAndNoFurther(t *testing.T) {
	for seed := range uint64(50) {
		g := brute.Signed(rand.New(rand.NewPCG(seed, 2)), 6, 20)
		g.Constant = g.Constant.AddInt(int64(seed))
		x, _ := enumeration.MinimumCut(g, budget.Never)
		minimum := g.Value(x)
		// Once nothing is left below the goal, a relaxation may give any bound.
		for _, bound := range []exact.Wide{minimum.Sub(g.Step()).AddInt(1), minimum, minimum.Add(g.Step())} {
			root := New(g, nil, nil, Config{})
			if minimum.Less(bound) {
				root.Offer(x)
			}
			outcome := root.Relax(oracle{bound}, math.MaxInt64, budget.Until(budget.Never), budget.Never)
			if root.Bound() != minimum || minimum.Less(outcome.Bound) {
				t.Fatalf("seed %d: %v became %v at the root and %v in the tree, want %v", seed, bound, outcome.Bound, root.Bound(), minimum)
			}
		}
	}
}

func TestWhatIsGivenUpStillCountsInTheBound(t *testing.T) {
	unlimited := budget.Until(budget.Never)
	for seed := range uint64(200) {
		rng := rand.New(rand.NewPCG(seed, 3))
		g := brute.Signed(rng, 7, 30)
		root, minimum := New(g, nil, nil, Config{Threads: 1, Batch: 2, Memory: math.MaxInt, LeafNodes: 2}), brute.MinimumCut(g)
		search := root.Branched(root.Relax(edgewise{}, math.MaxInt64, unlimited, budget.Never))
		search.Offer(random.Labeling(g.N, rng))
		search.Tolerance = g.Step().Times(rng.Int64N(60))
		for len(search.open) > 0 {
			search.Advance(unlimited)
		}
		if minimum.Less(search.Bound()) {
			t.Fatalf("seed %d: the bound %v is above the minimum %v", seed, search.Bound(), minimum)
		}
	}
}
