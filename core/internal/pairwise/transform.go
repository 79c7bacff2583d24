package pairwise

import (
	"qpbf/core/internal/base/kernel"
)

// mostStages is the most for which stages are quicker than the product with the table's band.
const mostStages = 48

// A transform takes drafts through a table. Without stages it is the min-plus product with the table's entries.
type transform[T kernel.Cost] struct {
	stages []kernel.Stage[T]
	// compound says that each stage shifts the result of the last, so that distances add up. Otherwise each shifts the draft.
	compound bool
}

// transformOf is the distance transform of a table whose costs are fractions by the given function.
// Potts takes a copy, truncated linear costs a stage for each doubling of their reach, and other bands one for each distance.
func transformOf[T kernel.Cost](t *table, fraction func(float64) T) transform[T] {
	var stages []kernel.Stage[T]
	switch {
	case t.banded && t.reach == 0:
		stages = append(stages, kernel.Stage[T]{})
	case t.slope > 0:
		for covered := 0; covered < t.reach; covered = min(2*covered+1, t.reach) {
			distance := min(covered+1, t.reach-covered)
			cost := fraction(t.slope * float64(distance))
			stages = append(stages, kernel.Stage[T]{Distance: distance, Below: cost, Above: cost})
		}
	case t.banded && t.reach <= min(mostStages, t.rows/3):
		for distance := 1; distance <= t.reach; distance++ {
			stages = append(stages, kernel.Stage[T]{Distance: distance, Below: fraction(t.diagonal(distance)), Above: fraction(t.diagonal(-distance))})
		}
	}
	return transform[T]{stages, t.slope > 0}
}

// diagonal is the cost where b - a is d, in a table that is held by diagonals.
func (t *table) diagonal(d int) float64 {
	if d <= -t.rows || d >= t.columns {
		return t.top
	}
	return t.entries[t.start+d*t.across]
}

// apply replaces the messages of the drafts. They are in the first buffer, and both start with a margin.
func (t *transform[T]) apply(n *kernel.Network[T], drafts []kernel.Draft[T], source, spare []T, margin int) {
	stride, base := n.Width+margin, source
	if t.stages == nil {
		n.MinPlus(drafts, source[margin:], stride)
	}
	for k, s := range t.stages {
		out := spare[margin:]
		if k == len(t.stages)-1 {
			out = nil
		}
		n.Spread(drafts, out, base[margin:], source[margin-s.Distance:], stride, s)
		if base = spare; t.compound {
			source, spare = spare, source
		}
	}
}
