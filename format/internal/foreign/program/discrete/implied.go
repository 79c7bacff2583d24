package discrete

import (
	"math"
	"slices"
)

// A half is one side of a row: its addends come to at most limit.
type half struct {
	addends []addend
	limit   float64
}

// An addend is a term. A square with a positive weight takes its column's linear term along, as own.
type addend struct {
	Term
	own float64
}

func (a addend) isConvex() bool { return a.U != none && a.U == a.V && a.W > 0 }

func (b *bounding) takeHalves() {
	for k := range b.Rows {
		row := &b.Rows[k]
		if row.If != nil || row.Exclusive {
			continue
		}
		terms := merged(row.Terms)
		for _, e := range ends {
			if !math.IsInf(row.Sides[e], 0) {
				b.halves = append(b.halves, halfOf(terms, e.sign(), row.Sides[e]))
			}
		}
	}
}

func halfOf(terms []Term, sign, side float64) half {
	h := half{make([]addend, 0, len(terms)), sign * side}
	for _, t := range terms {
		a, last := addend{Term: Term{U: t.U, V: t.V, W: sign * t.W}}, len(h.addends)-1
		if a.isConvex() && last >= 0 && h.addends[last].U == a.U {
			a.own, h.addends = h.addends[last].W, h.addends[:last]
		}
		h.addends = append(h.addends, a)
	}
	return h
}

// least is the addend at its lowest, as a weight and a value.
func (b *bounding) least(a addend) (w, value float64) {
	if a.own != 0 {
		return -a.own / (4 * a.W), a.own
	}
	return a.W, b.valueFor(a.Term, lower)
}

func (b *bounding) isEndless(a addend) bool {
	w, value := b.least(a)
	return math.IsInf(w*value, 0)
}

// propagate finds the bounds that the rows imply. It reads a half only once at most one of its addends can fall without end, so at most twice.
func (b *bounding) propagate() {
	type wait struct {
		half, addend int
		over         bool
	}
	var ready []int
	waiting, open := make([][]*wait, len(b.Columns)), make([]int, len(b.halves))
	for k, h := range b.halves {
		if !slices.ContainsFunc(h.addends, b.mayBound) {
			continue
		}
		for j, a := range h.addends {
			if b.isEndless(a) {
				w := &wait{half: k, addend: j}
				for u := range columnsOf(a.Term) {
					waiting[u] = append(waiting[u], w)
				}
				open[k]++
			}
		}
		if open[k] <= 1 {
			ready = append(ready, k)
		}
	}
	found := func(u int32, e end, bound float64) {
		wasOpen := b.Columns[u].isOpen(e)
		if b.propose(u, e, e.sign()*math.Floor(e.sign()*bound)); !wasOpen || b.Columns[u].isOpen(e) {
			return
		}
		for _, w := range waiting[u] {
			if !w.over && !b.isEndless(b.halves[w.half].addends[w.addend]) {
				if w.over, open[w.half] = true, open[w.half]-1; open[w.half] <= 1 {
					ready = append(ready, w.half)
				}
			}
		}
	}
	for ; len(ready) > 0; ready = ready[1:] {
		b.imply(b.halves[ready[0]], found)
	}
}

// mayBound reports whether a limit on the addend could change a bound.
func (b *bounding) mayBound(a addend) bool {
	return a.U != none && (a.V != none || b.mayChange(a.U, endOf(a.W)))
}

// imply reports what each addend may add if the others are at their lowest.
func (b *bounding) imply(h half, found func(u int32, e end, bound float64)) {
	var used tally
	unit, lowest := 1.0, slices.Grow(b.lowest[:0], len(h.addends))[:len(h.addends)]
	b.lowest = lowest
	used.add(-h.limit, 1)
	for k, a := range h.addends {
		w, value := b.least(a)
		if used.add(w, value); a.U != none {
			unit = min(unit, math.Abs(a.W))
		}
		lowest[k] = w * value
	}
	room := used.doubt() - used.sum
	if used.fractional {
		room += float64(doubtShare * unit)
	}
	for k, a := range h.addends {
		switch endless := math.IsInf(lowest[k], 0); {
		case a.U == none || used.infinite > 1:
		case endless:
			b.limit(a, room, found)
		case used.infinite == 0:
			b.limit(a, room+lowest[k], found)
		}
	}
}

// limit reports the bounds that follow if the addend is at most the given amount.
func (b *bounding) limit(a addend, most float64, found func(u int32, e end, bound float64)) {
	switch {
	case a.V == none:
		found(a.U, endOf(a.W), most/a.W)
	case a.isConvex():
		centre := -a.own / (2 * a.W)
		radius := math.Sqrt(max(0, most/a.W+float64(centre*centre)) + float64(doubtShare*(math.Abs(most/a.W)+float64(centre*centre))))
		found(a.U, lower, centre-radius)
		found(a.U, upper, centre+radius)
	case a.U != a.V:
		for _, pair := range [...][2]int32{{a.U, a.V}, {a.V, a.U}} {
			other := b.Columns[pair[1]].Bounds
			if nearest := min(max(0, other[lower]), other[upper]); nearest != 0 {
				found(pair[0], endOf(a.W*nearest), float64(max(0, most)*(1+doubtShare))/(a.W*nearest))
			}
		}
	}
}
