package discrete

import (
	"math"
	"slices"
)

// boundVertices bounds each block of unbounded columns that is totally unimodular, as flows in a network are. If the objective
// cannot fall without end there, it is least at a vertex. Each value of that is a sum of sides, with at most one for each column.
func (b *bounding) boundVertices() {
	isOpen := func(u int32) bool { return u != none && b.Columns[u].unbounded() }
	var forms []form
	barred, sizes := make([]bool, len(b.Columns)), map[*line]float64{}
	for k := range b.lines {
		f := form{line: &b.lines[k]}
		var rest []Term
		var weight float64
		for _, t := range f.line.terms {
			switch {
			case !isOpen(t.U) && !isOpen(t.V):
				rest = append(rest, t)
			case t.V == none && (weight == 0 || weight == math.Abs(t.W)):
				f.entries, weight = append(f.entries, entry{t.U, ratio{int64(boolSign(t.W > 0)), 1}}), math.Abs(t.W)
			default:
				weight = math.NaN()
			}
		}
		for _, t := range f.line.terms {
			for u := range columnsOf(t) {
				barred[u] = barred[u] || math.IsNaN(weight)
			}
		}
		if weight > 0 {
			forms, sizes[f.line] = append(forms, f), math.Ceil(b.largestSide(f.line, rest)/weight)
		}
	}
	for block := range blocksOf(len(b.Columns), isOpen, forms) {
		if !slices.ContainsFunc(block.columns, func(u int32) bool { return barred[u] || b.mayFall(u) }) && block.signs().isUnimodular() {
			b.boundBlock(block, sizes)
		}
	}
}

// largestSide bounds the size of a line's sides once the rest has been moved there.
func (b *bounding) largestSide(l *line, rest []Term) (size float64) {
	for _, side := range ends {
		if l.has(side) {
			moved := append(slices.Clip(rest), Term{U: none, V: none, W: -l.row.Sides[side]})
			size = max(size, -b.reach(moved, lower), b.reach(moved, upper))
		}
	}
	return size
}

// mayFall reports whether the objective may be other than linear in u, or fall as it goes towards a missing bound.
func (b *bounding) mayFall(u int32) bool {
	for _, e := range ends {
		if b.Columns[u].isOpen(e) && !b.gains(b.costs[u], u, e.opposite()) {
			return true
		}
	}
	return slices.ContainsFunc(b.costs[u], func(t Term) bool { return t.V != none && b.Columns[t.U].unbounded() && b.Columns[t.V].unbounded() })
}

func (b *bounding) boundBlock(block *block, sizes map[*line]float64) {
	var sides []float64
	for _, f := range block.forms {
		sides = append(sides, sizes[f.line])
	}
	for _, u := range block.columns {
		for _, e := range ends {
			if c := &b.Columns[u]; !c.isOpen(e) {
				sides = append(sides, math.Abs(c.Bounds[e]))
			}
		}
	}
	slices.Sort(sides)
	var total float64
	for _, size := range sides[max(0, len(sides)-len(block.columns)):] {
		total += size
	}
	for _, u := range block.columns {
		for _, e := range ends {
			if total <= LargestBound {
				b.propose(u, e, e.sign()*total)
			}
		}
	}
}
