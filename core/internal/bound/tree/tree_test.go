package tree

import (
	"math"
	"math/rand/v2"
	"testing"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/exact/enumeration"
	"qpbf/core/internal/model"
	"qpbf/core/internal/model/signed"
	"qpbf/core/internal/testkit/brute"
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
