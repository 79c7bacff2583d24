package maxflow

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestTrialEqualsAFreshFlowWithHugeTerminals(t *testing.T) {
	const huge = 1 << 40
	for seed := range uint64(300) {
		rng := rand.New(rand.NewPCG(seed, 4))
		n := 2 + rng.IntN(60)
		net := randomNetwork(rng, n, n*(1+rng.IntN(8)), magnitudes[seed%3])
		// One unit of flow leaves most nodes free.
		clear(net.terminals)
		net.terminals[0], net.terminals[1] = 1, -1
		g := net.graph()
		g.Solve(nil)
		g.clock = math.MaxUint32 - uint32(seed) // It has to survive running over.
		trial, base := NewTrial(g), g.Bound()
		for range 3 {
			tied, want := network{slices.Clone(net.terminals), net.edges}, base
			for order := rng.Perm(n); len(order) > 1; order = order[2:] {
				source, sink := order[0], order[1]
				if g.Side(source) != Free || g.Side(sink) != Free {
					continue
				}
				rise, _ := trial.Separate(int32(source), int32(sink))
				tied.terminals[source] += huge
				tied.terminals[sink] -= huge
				want = want.AddInt(rise - huge)
				fresh := tied.graph()
				fresh.Solve(nil)
				if fresh.Bound() != want || !sameSides(g, fresh) {
					t.Fatalf("seed %d: the trial differs from a fresh flow", seed)
				}
			}
			trial.Undo()
		}
	}
}
