package pairwise

import (
	"math/bits"
	"math/rand/v2"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/lists"
)

// candidates are the labels that the beliefs leave a chance beside a labeling's own.
type candidates struct {
	labeling []int32
	// A candidate's belief is at most that of the node's own label, plus slack times the ranges of the node's edges.
	slack float64
	// sets has a word for each node with the first 64 labels as its bits, and so on for so many words.
	sets     []uint64
	words    int
	cheapest []int32
}

func (m *model) newCandidates() *candidates {
	words := (m.labels + 63) / 64
	return &candidates{sets: make([]uint64, words*m.nodes()), words: words, cheapest: make([]int32, m.nodes())}
}

// expand offers each label once to all the nodes that have it as a candidate, or whose neighbours do (Boykov, Veksler and Zabih 2001).
// Near a minimum those are few, and nearly all that would take it. It returns how many labels changed, and overwrites spare.
func (c *cutter) expand(x, spare []int32, near *candidates, f *fixedPoint, rng *rand.Rand, b *budget.Budget) (moved int) {
	offers := make([]uint64, len(x))
	for _, word := range rng.Perm(near.words) {
		sets, count := near.sets[word*len(x):][:len(x)], 0
		for u, set := range sets {
			for _, v := range c.others[c.starts[2*u]:c.starts[2*u+2]] {
				set |= sets[v]
			}
			if int(x[u]/64) == word {
				set &^= 1 << (x[u] % 64)
			}
			offers[u], count = set, count+bits.OnesCount64(set)
		}
		if b.Spend(int64(4*len(x) + len(c.others) + 6*count)); b.Poll() {
			return moved
		}
		offered := lists.Gather(64, func(add func(label, u int32)) {
			for u, set := range offers {
				for ; set != 0; set &= set - 1 {
					add(int32(bits.TrailingZeros64(set)), int32(u))
				}
			}
		})
		for _, bit := range rng.Perm(64) {
			nodes := offered.At(int32(bit))[:0]
			for _, u := range offered.At(int32(bit)) {
				// A neighbour's candidate may be a label that the node lacks.
				if spare[u] = int32(64*word + bit); c.unaries.places == nil || !forbidden(c.unary(u, spare[u])) {
					nodes = append(nodes, u)
				}
			}
			if moved += c.fuse(x, spare, nodes, f, b); b.Ended() {
				return moved
			}
		}
	}
	return moved
}
