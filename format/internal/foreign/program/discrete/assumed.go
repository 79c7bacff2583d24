package discrete

import (
	"math"
	"slices"
)

const (
	// An assumed bound is the power of ten that is at least headroom times the model's own numbers, within these limits.
	// The product of two free columns at mostAssumedInPairs still fits a float64.
	leastAssumed, mostAssumed, mostAssumedInPairs, headroom = 100, 1e12, 1e7, 4
	// One that has a cost is up to so many times as far, so that a good answer is likely to cost less than going beyond it.
	mostWidening = 100
)

// An assumption gives every column its missing bounds.
type assumption struct {
	*bounding
	// least is a lower bound on the objective, and known has the columns' bounds, both from before any was assumed.
	least  float64
	known  []Column
	paired []bool
}

// assume starts with the columns that cost something. Those that are likely to follow from the others come last, since a guess for them may be far too tight.
func (b *bounding) assume() {
	a := assumption{b, b.reach(merged(b.Objective), lower), slices.Clone(b.Columns), b.paired()}
	uses := make([]int, len(b.Columns))
	for _, l := range b.lines {
		for _, t := range l.terms {
			for u := range columnsOf(t) {
				uses[u]++
			}
		}
	}
	follows := func(u int32) bool {
		return b.Columns[u].Continuous || uses[u] == 1 && len(b.costs[u]) > 0 && !a.paired[u]
	}
	b.Cutoff = math.Inf(1)
	for _, chosen := range []func(int32) bool{
		func(u int32) bool { return !follows(u) && a.price(u) != 0 },
		func(u int32) bool { return !follows(u) },
		func(u int32) bool { return a.price(u) != 0 },
		func(int32) bool { return true },
	} {
		if a.guess(chosen) && b.anyUnbounded() {
			b.derive()
		}
	}
}

// price is the column's linear cost.
func (a *assumption) price(u int32) float64 {
	if k := slices.IndexFunc(a.costs[u], func(t Term) bool { return t.V == none }); k >= 0 {
		return a.costs[u][k].W
	}
	return 0
}

// guess reports whether any of the chosen columns lacked a bound.
func (a *assumption) guess(chosen func(int32) bool) (some bool) {
	size := a.usualSize()
	var usualCost float64
	for u, c := range a.known {
		usualCost += float64(math.Abs(a.price(int32(u))) * min(c.Bounds[upper]-c.Bounds[lower], size*float64(c.Scale)/headroom))
	}
	for u := range int32(len(a.Columns)) {
		c, price := &a.Columns[u], a.price(u)
		if !c.unbounded() || !chosen(u) {
			continue
		}
		distance, widest := size*float64(c.Scale), float64(mostAssumed)
		for far := mostWidening * distance; !math.IsInf(a.least, 0) && price != 0 && distance*math.Abs(price) < usualCost && distance < far; {
			distance *= 10
		}
		if a.paired[u] {
			widest = mostAssumedInPairs
		}
		nearest := min(max(0, c.Bounds[lower]), c.Bounds[upper])
		for _, e := range ends {
			if c.isOpen(e) {
				c.Bounds[e], c.Origins[e], some = nearest+float64(e.sign()*min(distance, widest)), a.origin, true
				a.Cutoff = min(a.Cutoff, a.leastBeyond(u, e))
			}
		}
	}
	return some
}

// leastBeyond is a lower bound on the objective where the column passes its bound.
func (a *assumption) leastBeyond(u int32, e end) float64 {
	if math.IsInf(a.least, 0) || e.sign()*a.price(u) <= 0 {
		return math.Inf(-1)
	}
	var cost tally
	cost.add(a.least, 1)
	cost.add(a.price(u), a.Columns[u].Bounds[e]+e.sign()-a.known[u].Bounds[e.opposite()])
	return cost.towards(lower)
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
