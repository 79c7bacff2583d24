package propagate

import (
	"container/heap"
	"slices"
)

// rankWork is about the nanoseconds that moving one row in the ranking takes.
const rankWork = 80

const unranked = -1

// A ranking is a heap of rows. The first has the fewest open terms for the
// conflicts that it has caused (dom/wdeg: Boussemart, Hemery, Lecoutre and Sais 2004).
type ranking struct {
	order, place   []int32
	conflicts, key []float64
}

func newRanking(rows int) *ranking {
	return &ranking{place: slices.Repeat([]int32{unranked}, rows), conflicts: make([]float64, rows), key: make([]float64, rows)}
}

// blame counts a conflict, from the row's next put on.
func (h *ranking) blame(row int32) { h.conflicts[row]++ }

func (h *ranking) put(row, open int32) {
	h.key[row] = float64(open) / (1 + h.conflicts[row])
	if h.place[row] == unranked {
		h.Push(row)
	}
	heap.Fix(h, int(h.place[row]))
}

func (h *ranking) remove(row int32) {
	if h.place[row] != unranked {
		heap.Remove(h, int(h.place[row]))
	}
}

func (h *ranking) Len() int { return len(h.order) }

func (h *ranking) Less(i, j int) bool {
	a, b := h.order[i], h.order[j]
	return h.key[a] < h.key[b] || h.key[a] == h.key[b] && a < b
}

func (h *ranking) Swap(i, j int) {
	h.order[i], h.order[j] = h.order[j], h.order[i]
	h.place[h.order[i]], h.place[h.order[j]] = int32(i), int32(j)
}

func (h *ranking) Push(row any) {
	h.place[row.(int32)], h.order = int32(len(h.order)), append(h.order, row.(int32))
}

func (h *ranking) Pop() any {
	last := len(h.order) - 1
	h.place[h.order[last]], h.order = unranked, h.order[:last]
	return nil
}
