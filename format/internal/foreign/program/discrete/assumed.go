package discrete

import "math"

// An assumed bound is the power of ten that is at least headroom times the model's own numbers, within these limits.
// The product of two free columns at the greatest still fits a float64.
const leastAssumed, mostAssumed, mostAssumedInPairs, headroom = 100, 1e12, 1e7, 4

// assume gives every column its missing bounds. Those that are likely to follow from the others come last, since a guess for them may be far too tight.
func (b *bounding) assume() {
	uses, paired := make([]int, len(b.Columns)), b.paired()
	for _, l := range b.lines {
		for _, t := range l.terms {
			for u := range columnsOf(t) {
				uses[u]++
			}
		}
	}
	for _, last := range [...]bool{false, true} {
		size := b.usualSize()
		for u := range int32(len(b.Columns)) {
			c := &b.Columns[u]
			if !last && (c.Continuous || uses[u] == 1 && len(b.costs[u]) > 0 && !paired[u]) {
				continue
			}
			distance := min(size*float64(c.Scale), mostAssumed)
			if paired[u] {
				distance = min(distance, mostAssumedInPairs)
			}
			nearest := min(max(0, c.Bounds[lower]), c.Bounds[upper])
			for _, e := range ends {
				if c.isOpen(e) {
					c.Bounds[e], c.Origins[e] = nearest+float64(e.sign()*distance), b.origin
				}
			}
		}
		if b.anyUnbounded() {
			b.derive()
		}
	}
}

// usualSize is well above what any one row, or the objective, could ask of a column that has no bound.
func (b *bounding) usualSize() float64 {
	var largest float64
	for _, l := range b.lines {
		var amount float64
		for _, e := range ends {
			if l.has(e) {
				amount = max(amount, math.Abs(l.row.Sides[e]))
			}
		}
		for _, t := range l.terms {
			if size := max(-b.extreme(t.U, t.V, lower), b.extreme(t.U, t.V, upper)); !math.IsInf(size, 0) {
				amount += float64(size * math.Abs(t.W))
			}
		}
		for _, t := range l.terms {
			if t.U != none && t.V == none && b.Columns[t.U].unbounded() {
				largest = max(largest, amount/math.Abs(t.W)/float64(b.Columns[t.U].Scale))
			}
		}
	}
	for u, costs := range b.costs {
		var linear, square float64
		for _, t := range costs {
			if t.V == none {
				linear = math.Abs(t.W)
			} else if t.U == t.V {
				square = t.W
			}
		}
		if c := &b.Columns[u]; square > 0 && c.unbounded() {
			largest = max(largest, linear/square/float64(c.Scale))
		}
	}
	size := float64(leastAssumed)
	for size < headroom*largest && size < mostAssumed {
		size *= 10
	}
	return size
}
