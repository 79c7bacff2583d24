package flips

import (
	"qpbf/core"
	"qpbf/core/internal/search"
	"qpbf/core/internal/search/annealing"
	"qpbf/core/internal/search/population"
)

const (
	archiveSize = 128
	// A labeling is in a member's valley within so many ninths of its mean distance from all members.
	valleyNinths = 4
	// The last member is searched around a fifth as often as the first.
	rankBias = 4
)

var (
	intensificationShares                           = shares{bifurcating: 0.06}
	intensificationSpring, intensificationSharpness = annealing.Range{Low: 0.5, High: 0.8}, annealing.Range{Low: 1.2, High: 2}
)

// newArchive has the lowest labeling of each of the best valleys.
func newArchive() *population.Population {
	return &population.Population{Size: archiveSize, KeepsTies: true, Close: func(n population.Distances) bool {
		return 9*n.Least*n.Count <= valleyNinths*n.Total
	}}
}

// intensification is a short, soft bifurcation within one valley of the archive. Crossover draws
// the pool into the widest valley, and a deeper one may look poor until it has been searched by itself.
func (f *Family) intensification() search.Move {
	return f.move("intensification", f.always(intensificationShares), f.preparing, func(t *task) search.Job {
		centre := leastVisited(f.archive.Members)
		// The archive remembers earlier epochs, and would draw this one into their valleys.
		t.apart = true
		return search.Job{Run: func() {
			b := t.drawBifurcation(0)
			b.Mother, b.Father = centre, centre
			b.Steps, b.Spring, b.Sharpness = b.Steps/2, b.Spring*intensificationSpring.Draw(t.Rand), intensificationSharpness.Draw(t.Rand)
			t.bifurcate(b)
		}}
	})
}

// leastVisited picks a member to search around, and counts the visit. Worse ones get fewer.
func leastVisited(members []population.Sample) core.Labeling {
	turn := func(rank int) int { return (1 + members[rank].Visits) * (len(members) + rankBias*rank) }
	pick := 0
	for rank := range members {
		if turn(rank) < turn(pick) {
			pick = rank
		}
	}
	members[pick].Visits++
	return members[pick].X
}
