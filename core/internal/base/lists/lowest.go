package lists

import (
	"cmp"
	"math"
	"slices"
)

// Ranked is an item and what it is chosen by.
type Ranked struct {
	Item int32
	Rank float32
}

// Lowest picks at most so many items of a finite rank, the lowest first, in about one pass. It may reorder the list.
func Lowest(ranked []Ranked, count int) (items []int32) {
	byRank := func(a, b Ranked) int { return cmp.Or(cmp.Compare(a.Rank, b.Rank), cmp.Compare(a.Item, b.Item)) }
	kept, worst := ranked[:0], float32(math.MaxFloat32)
	for _, r := range ranked {
		if r.Rank < worst {
			kept = append(kept, r)
		}
		if len(kept) == 4*count {
			slices.SortFunc(kept, byRank)
			kept, worst = kept[:count], kept[count].Rank
		}
	}
	slices.SortFunc(kept, byRank)
	for _, r := range kept[:min(count, len(kept))] {
		items = append(items, r.Item)
	}
	return items
}
