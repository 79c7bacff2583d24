package cuts

import (
	"cmp"
	"slices"

	"qpbf/core/internal/model/program"
)

// cover finds binary terms that cannot all be 1, and lifts the others as Letchford and Souli (2019) do. It changes the terms.
func (s *Separator) cover(side int64) {
	for k, t := range s.terms {
		if t.weight < 0 {
			side, s.terms[k] = side-t.weight*t.span, t.complemented()
		}
	}
	// The other terms add at least 0.
	s.terms = slices.DeleteFunc(s.terms, func(t term) bool { return t.span != 1 })
	var cover []term
	for _, t := range s.terms {
		if t.distance > atBound {
			cover = append(cover, t)
		}
	}
	s.budget.Spend(int64(20*len(s.terms) + 100*len(cover)))
	if side < 0 || float64(side)*float64(len(cover)+1) >= program.MostReach {
		return
	}
	for _, before := range [...]func(a, b term) int{
		func(a, b term) int {
			return cmp.Or(cmp.Compare(b.distance, a.distance), cmp.Compare(b.weight, a.weight))
		},
		func(a, b term) int {
			return cmp.Compare((1-a.distance)/float64(a.weight), (1-b.distance)/float64(b.weight))
		},
	} {
		slices.SortStableFunc(cover, before)
		if minimal := minimalCover(cover, side); len(minimal) > 1 {
			s.lift(minimal, side)
		}
	}
}

// minimalCover takes the first terms that pass the side, and drops those that it can do without, the last first. The heaviest comes first in the result.
func minimalCover(ordered []term, side int64) []term {
	var cover []term
	excess := -side
	for k := 0; k < len(ordered) && excess <= 0; k++ {
		cover, excess = append(cover, ordered[k]), excess+ordered[k].weight
	}
	if excess <= 0 {
		return nil
	}
	for k := len(cover) - 1; k >= 0; k-- {
		if cover[k].weight < excess {
			excess, cover = excess-cover[k].weight, slices.Delete(cover, k, k+1)
		}
	}
	slices.SortStableFunc(cover, func(a, b term) int { return cmp.Compare(b.weight, a.weight) })
	return cover
}

func (s *Separator) lift(cover []term, side int64) {
	// The heaviest are capped at room/capped each, so that the cover adds up to the side. All sums are taken times capped.
	capped, room := int64(len(cover)), side
	for capped > 1 && cover[capped-1].weight*capped <= room {
		capped, room = capped-1, room-cover[capped-1].weight
	}
	sums, light := make([]int64, len(cover)), map[int32]bool{}
	var sum int64
	for k, t := range cover {
		if int64(k) < capped {
			sum += room
		} else {
			sum, light[t.index] = sum+t.weight*capped, true
		}
		sums[k] = sum
	}
	s.budget.Spend(int64(40 * len(s.terms)))
	s.keep(func(t term) int64 {
		if light[t.index] {
			return 1
		}
		below, _ := slices.BinarySearch(sums, min(t.weight, side+1)*capped)
		return int64(below)
	}, int64(len(cover)-1))
}
