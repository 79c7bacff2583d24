package search

import (
	"cmp"
	"math"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/search/annealing"
)

// An atlas has the lowest labeling of each of the best valleys that are far apart,
// best first. Crossing draws the pool into the widest valley, and a deeper one
// may look poor until it has been searched by itself.
type atlas []valley

type valley struct {
	sample
	// digs counts the searches of it since it last got lower.
	digs int
}

// insert lets c compete with the nearest valley if that is much nearer than most, and else with the worst.
func (a *atlas) insert(c sample) {
	const size = 128
	valleys, opponent := *a, len(*a)-1
	full := len(valleys) >= size
	if full && c.energy >= valleys[opponent].energy {
		return
	}
	nearest, least, total := -1, len(c.x), 0
	for k, v := range valleys {
		d := annealing.Distance(c.x, v.x)
		if total += d; d < least {
			nearest, least = k, d
		}
	}
	switch {
	case nearest >= 0 && 9*least*len(valleys) <= 4*total:
		opponent = nearest
	case !full:
		valleys = append(valleys, valley{sample: sample{energy: annealing.Energy(math.Inf(1))}})
		opponent++
	}
	if c.energy < valleys[opponent].energy {
		valleys[opponent] = valley{sample: c}
		slices.SortStableFunc(valleys, func(a, b valley) int { return cmp.Compare(a.energy, b.energy) })
	}
	*a = valleys
}

// next picks a valley to dig in. Higher ones get fewer turns.
func (a atlas) next() core.Labeling {
	turn := func(rank int) int { return (1 + a[rank].digs) * (len(a) + 4*rank) }
	pick := 0
	for rank := range a {
		if turn(rank) < turn(pick) {
			pick = rank
		}
	}
	a[pick].digs++
	return a[pick].x
}
