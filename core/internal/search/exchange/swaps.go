package exchange

import (
	"math"

	"qpbf/core/internal/model"
)

// swap moves two variables of a long row whose changes to it cancel, as far as their weights allow.
func (w *Walker) swap(swappers []int32, b *metropolis) {
	const draws = 24
	// Each half of a random number picks from a list.
	pick := func(half uint64, length int) int { return int(uint64(uint32(half)) * uint64(length) >> 32) }
	dice := w.effort.Rand.Uint64()
	u := swappers[pick(dice, len(swappers))]
	rows := w.longRows.At(u)
	in := rows[pick(dice>>32, len(rows))]
	terms, direction := w.terms.At(in.index), signs[w.y[u]]*in.weight
	w.effort.Spend(15)
	for range draws {
		dice = dice*6364136223846793005 + 1442695040888963407
		t := terms[pick(dice>>32, len(terms))]
		w.effort.Spend(4)
		switch v := t.index; {
		case signs[w.y[v]]*t.weight*direction >= 0 || w.follows[v] || w.second[v] != w.noGroup():
			continue
		case w.first[u] == w.noGroup() && w.first[v] == w.noGroup():
			w.swapSingle(v, terms, pick(dice>>8, len(terms)), direction, b)
		default:
			w.swapChoices(u, v, b)
		}
		return
	}
}

// swapBatch is how many partners one variable is offered, which share its row of the matrix.
const swapBatch = 256

// swapSingle offers v the partners from a place in a row on that move its sum in the given direction.
func (w *Walker) swapSingle(v int32, terms []term, at int, direction float64, b *metropolis) {
	own, screens := signs[w.y[v]], len(w.gadgets) == 0
	least := own*w.field[v] + float64(w.scale*w.rowField[v]) - w.longCost
	couplings := w.couplings(v, w.scratch)
	defer w.release(v, w.scratch)
	if !screens {
		least = math.Inf(-1)
	}
	batch := min(swapBatch, len(terms))
	noise := b.noise[int(b.roll())*(1<<noiseBits-swapBatch)>>noiseBits:]
	b.tried += batch / 2
	w.effort.Spend(2 * int64(batch))
	for _, terms := range [2][]term{terms[at:min(len(terms), at+batch)], terms[:max(0, at+batch-len(terms))]} {
		draws := noise[:len(terms)]
		noise = noise[len(terms):]
		for k := range terms {
			u, threshold := terms[k].index, b.base+float64(b.temperature*float64(draws[k]))
			sign := signs[w.y[u]&1]
			bound := least + sign*(w.field[u]+own*float64(couplings[u])) + float64(w.scale*w.rowField[u])
			// One branch on both tests is seldom taken, where one on the direction would be a coin toss.
			if model.Bit(bound < threshold)&model.Bit(sign*terms[k].weight*direction > 0) == 0 || u == v || w.follows[u] || w.first[u] != w.noGroup() {
				continue
			}
			w.propose(v, u)
			if screens && bound+w.longCost+w.longRowsCost() >= threshold {
				continue
			}
			made := w.try(b, threshold)
			if made {
				return
			}
		}
	}
}

// swapChoices is a swap in which a variable is in a group, whose other variables then move too.
func (w *Walker) swapChoices(u, v int32, b *metropolis) {
	if w.y[u] == 1 {
		u, v = v, u
	}
	g, h := w.first[u], w.first[v]
	switch none := w.noGroup(); {
	case g == h || w.y[u] == w.y[v]:
		return
	case h == none:
		w.propose(v, w.holder[g], u)
	default:
		w.propose(v, w.holder[g], u, w.counterpart(h, v, w.holder[g]))
	}
	b.tried++
	w.try(b, b.threshold())
}

// counterpart is another member of a group than v: one that takes over the first long row of like, or else any.
func (w *Walker) counterpart(g, v, like int32) int32 {
	members, wanted := w.groups[g].members, w.longRows.At(like)
	offset := w.effort.Rand.IntN(len(members))
	for k := 0; k < len(members) && len(wanted) > 0; k++ {
		w.effort.Spend(2)
		u := members[(k+offset)%len(members)]
		if rows := w.longRows.At(u); u != v && len(rows) > 0 && rows[0].index == wanted[0].index {
			return u
		}
	}
	if members[offset] == v {
		offset = (offset + 1) % len(members)
	}
	return members[offset]
}
