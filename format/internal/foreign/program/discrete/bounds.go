package discrete

import (
	"math"
	"slices"

	"qpbf/format/internal/foreign"
	"qpbf/format/internal/scan"
	"qpbf/internal/stated"
)

const (
	// LargestBound is past what a bound usually means. One beyond it may stand for none, as dimod's 2^53 - 1 does, so a better one is sought.
	LargestBound = 1e15
	// mostRounds limits how often the rules feed each other.
	mostRounds = 12
)

// A bounding replaces infinite bounds, by ever weaker arguments. It never changes a finite one of an earlier origin.
type bounding struct {
	view
	// origin is that of the bounds that are found now.
	origin stated.Origin
	// halves are those of the rows that always hold.
	halves []half
	// changes counts the bounds that were found or improved.
	changes int
	// lowest is room for a number for each addend of a half.
	lowest []float64
}

// withoutLoose takes a huge bound for none, unless the other is far out on the same side.
func withoutLoose(bounds [2]float64) [2]float64 {
	loose := bounds
	for _, e := range ends {
		if e.sign()*bounds[e] > LargestBound && e.sign()*bounds[e.opposite()] < LargestBound/2 {
			loose[e] = math.Inf(int(e.sign()))
		}
	}
	return loose
}

func (p *Program) anyUnbounded() bool {
	return slices.ContainsFunc(p.Columns, func(c Column) bool { return c.unbounded() })
}

func (p *Program) findBounds() *Refusal {
	given := slices.Clone(p.Columns)
	for u := range p.Columns {
		p.Columns[u].Bounds = withoutLoose(given[u].Bounds)
	}
	if p.anyUnbounded() {
		b := bounding{view: view{Program: p}, origin: stated.Implied}
		b.takeHalves()
		if b.derive(); p.anyUnbounded() {
			b.view, b.origin = p.viewFor((*Column).unbounded), stated.Dominated
			b.derive()
		}
		if b.restore(given); p.anyUnbounded() {
			b.origin = stated.Assumed
			b.assume()
			b.restore(given)
		}
	}
	for _, c := range p.Columns {
		if !areHeld(c.Bounds) {
			return refuse(c.Line, "the integer variable %s needs bounds whose sizes, and whose distance, are below 2^53", scan.Quote(c.Name))
		}
	}
	return nil
}

// derive applies the rules of the current origin until they find no more.
func (b *bounding) derive() {
	dominance := b.origin > stated.Implied
	b.repeat(func() {
		b.propagate()
		for _, e := range ends {
			if dominance && b.anyUnbounded() {
				b.dominate(e, true)
			}
		}
		if dominance && b.changes == 0 && b.anyUnbounded() {
			b.boundVertices()
		}
	})
	b.repeat(func() {
		for _, e := range ends {
			if dominance {
				b.dominate(e, false)
			}
		}
		b.propagate()
	})
}

func (b *bounding) repeat(round func()) {
	for range mostRounds {
		b.changes = 0
		if round(); b.changes == 0 {
			return
		}
	}
}

// mayChange reports whether the bound is missing, or no stronger a claim than a new one.
func (b *bounding) mayChange(u int32, e end) bool {
	c := &b.Columns[u]
	return c.isOpen(e) || c.Origins[e] == b.origin || c.Continuous && c.Origins[e] == stated.Implied && b.origin == stated.Dominated
}

// propose takes a whole bound if it is better. It leaves a column at least two values, so that a
// bound never fixes or refuses it: whether the rows can be met is the solver's question.
func (b *bounding) propose(u int32, e end, bound float64) {
	c := &b.Columns[u]
	outwards := max(e.sign()*bound, e.sign()*c.Bounds[e.opposite()]+1)
	if b.mayChange(u, e) && outwards < e.sign()*c.Bounds[e] && math.Abs(outwards) < foreign.LargestExact {
		c.Bounds[e], c.Origins[e] = e.sign()*outwards+0, b.origin
		b.changes++
	}
}

// restore puts back each loose bound for which no better one was found, if an integer can have it.
func (b *bounding) restore(given []Column) {
	paired := b.paired()
	for u, was := range given {
		c := &b.Columns[u]
		for _, e := range ends {
			bounds := c.Bounds
			bounds[e] = was.Bounds[e]
			if e.sign()*bounds[e] <= e.sign()*c.Bounds[e] && (!c.isOpen(e) || areHeld(bounds) && !c.Continuous && !paired[u]) {
				c.Bounds, c.Origins[e] = bounds, stated.Stated
			}
		}
	}
}

func areHeld(bounds [2]float64) bool {
	return max(-bounds[lower], bounds[upper], bounds[upper]-bounds[lower]) < foreign.LargestExact
}

// paired marks the columns that a row multiplies, or may have to.
func (p *Program) paired() []bool {
	paired := make([]bool, len(p.Columns))
	for _, row := range p.Rows {
		for _, t := range row.Terms {
			for u := range columnsOf(t) {
				paired[u] = paired[u] || t.V != none || row.Exclusive
			}
		}
	}
	return paired
}
