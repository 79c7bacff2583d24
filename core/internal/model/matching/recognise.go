package matching

import (
	"math"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/lists"
	"qpbf/core/internal/model/view"
	"qpbf/internal/bipartite"
	"qpbf/internal/exact"
)

const (
	// The tables may have freeEntries, and entriesPerTerm for each variable and pair. Sparser ones would not pay.
	freeEntries, entriesPerTerm = 1 << 23, 16
	// mostNeighbours keeps a sum over a point's neighbours far from overflow.
	mostNeighbours = 1 << 15
)

// Fits reports whether the rows are those of a matching: two families of groups, in both of which most of the n variables stand.
func Fits(n int, rows []core.Constraint) bool { return endsOf(n, rows) != nil }

func endsOf(n int, rows []core.Constraint) [][2]int32 {
	ends, ok := bipartite.Ends(n, rows)
	shared := 0
	for _, own := range ends {
		if own[0] != None && own[1] != None {
			shared++
		}
	}
	if !ok || 2*shared <= n {
		return nil
	}
	return ends
}

// Of takes as its left points the family that gives the smaller tables. It is nil
// unless the rows fit, if the tables would be mostly empty, or if it was stopped.
func Of(f *core.Function, rows []core.Constraint, stopped func() bool) *Model {
	ends := endsOf(f.N(), rows)
	if ends == nil {
		return nil
	}
	var best *Model
	most := freeEntries + entriesPerTerm*(f.N()+f.M())
	for side := range 2 {
		m := labelled(f, rows, ends, side)
		if m.link(most, stopped) {
			best, most = m, m.size()-1
		}
	}
	if best == nil || !best.fill(stopped) {
		return nil
	}
	return best
}

// labelled gives a variable that is in no row of the side a left point of its own.
func labelled(f *core.Function, rows []core.Constraint, ends [][2]int32, side int) *Model {
	m := &Model{function: f, labelOf: make([]int32, f.N())}
	var mustBeTaken []bool
	rightOf := map[int32]int32{None: None}
	for u, own := range ends {
		candidates, row := []core.Term{{Variable: u}}, own[side]
		if row != None {
			if candidates = rows[row].Terms; candidates[0].Variable != u {
				continue
			}
		}
		left := int32(len(m.MustMatch))
		for _, t := range candidates {
			other := ends[t.Variable][1-side]
			if _, known := rightOf[other]; !known {
				rightOf[other], mustBeTaken = int32(len(mustBeTaken)), append(mustBeTaken, bipartite.Required(rows[other]))
			}
			m.labelOf[t.Variable] = int32(len(m.Left))
			m.Add(left, rightOf[other], int32(t.Variable))
		}
		m.Add(left, None, None)
		m.MustMatch = append(m.MustMatch, row != None && bipartite.Required(rows[row]))
	}
	m.Finish(mustBeTaken)
	return m
}

// size is the work of a pass over the tables, and over the rivals of each label for its right point.
func (m *Model) size() int {
	size := m.rows[len(m.Left)]
	for right := range int32(len(m.MustBeTaken)) {
		size += len(m.Takers.At(right)) * len(m.Takers.At(right))
	}
	return size
}

// link finds the neighbours and places the rows. It is false if their size would pass most, or if it was stopped.
func (m *Model) link(most int, stopped func() bool) bool {
	neighbours, seenBy, entries := make([][]int32, m.Points()), make([]int32, m.Points()), 0
	pointOf, over := make([]int32, len(m.labelOf)), budget.Paced(stopped)
	for u, label := range m.labelOf {
		pointOf[u] = m.Left[label]
	}
	for point := range m.Points() {
		seenBy[point] = point + 1
		for _, u := range m.Variable[m.First[point]:m.Unmatched(point)] {
			others, _ := m.function.Row(int(u))
			for _, v := range others {
				if other := pointOf[v]; seenBy[other] != point+1 {
					seenBy[other], neighbours[point], neighbours[other] = point+1, append(neighbours[point], other), append(neighbours[other], point)
					entries += int(m.candidates(point)) * int(m.candidates(other))
				}
			}
			if entries > most || over(10+4*len(others)) {
				return false
			}
		}
	}
	m.Links, m.rows = lists.Of[Link]{Start: []int{0}}, []int{0}
	for point, own := range neighbours {
		slices.Sort(own)
		var width int32
		for _, other := range slices.Compact(own) {
			m.Links.Items = append(m.Links.Items, Link{other, m.First[other], m.candidates(other), width})
			width += m.candidates(other)
		}
		m.Links.Start = append(m.Links.Start, len(m.Links.Items))
		for range m.candidates(int32(point)) {
			m.rows = append(m.rows, m.rows[len(m.rows)-1]+int(width))
		}
		m.rows = append(m.rows, m.rows[len(m.rows)-1])
		if len(m.Links.At(int32(point))) > mostNeighbours || over(50*len(own)) {
			return false
		}
	}
	return m.size() <= most
}

func (m *Model) candidates(point int32) int32 { return m.Unmatched(point) - m.First[point] }

// fill sets the costs. It is false if it was stopped.
func (m *Model) fill(stopped func() bool) bool {
	g, over := view.Of(m.function), budget.Paced(stopped)
	largest, _, _ := g.PairSizes()
	for _, w := range g.Linear() {
		largest = max(largest, math.Abs(w))
	}
	_, m.Exponent = math.Frexp(largest)
	m.Exponent = max(m.Exponent, -1000)
	scale := math.Ldexp(1, -m.Exponent)
	m.Cost, m.pairs = make([]float64, len(m.Left)), make([]float32, m.rows[len(m.Left)])
	for u, w := range g.Linear() {
		m.Cost[m.labelOf[u]] = scaledDown(w, scale)
	}
	// For the neighbours of the point at hand: where their labels are in its rows, and its labels in theirs, less the labels' numbers.
	there, back := make([]int, m.Points()), make([]int, m.Points())
	for point := range m.Points() {
		for _, to := range m.Links.At(point) {
			there[to.Point], back[to.Point] = int(to.Offset-to.First), int(m.LinkBetween(to.Point, point).Offset-m.First[point])
		}
		for a := m.First[point]; a < m.Unmatched(point); a++ {
			others, weights := g.Row(int(m.Variable[a]))
			if over(10 + 10*len(others)) {
				return false
			}
			for k, v := range others {
				b := m.labelOf[v]
				if g.Form() == core.Cut {
					w := scaledDown(weights[k], scale)
					m.Cost[a], m.Cost[b] = exact.SumBelow(m.Cost[a], w), exact.SumBelow(m.Cost[b], w)
				}
				if other := m.Left[b]; other != point && (m.Right[a] != m.Right[b] || m.Right[a] == None) {
					w := narrowedDown(scaledDown(g.Coupling(weights[k]), scale))
					m.pairs[m.rows[a]+there[other]+int(b)], m.pairs[m.rows[b]+back[other]+int(a)] = w, w
				}
			}
		}
	}
	return true
}

// LinkBetween leads from a point to one of its neighbours.
func (m *Model) LinkBetween(from, to int32) *Link {
	links := m.Links.At(from)
	k, _ := slices.BinarySearchFunc(links, to, func(l Link, to int32) int { return int(l.Point - to) })
	return &links[k]
}

// scaledDown multiplies by a power of two, which rounds only where it underflows.
func scaledDown(w, scale float64) float64 {
	const tiny = 0x1p-1000
	switch product := float64(w * scale); {
	case math.Abs(product) >= tiny:
		return product
	case w < 0:
		return -tiny
	}
	return 0
}

func narrowedDown(w float64) float32 {
	narrow := float32(w)
	if float64(narrow) > w {
		return math.Nextafter32(narrow, float32(math.Inf(-1)))
	}
	return narrow
}
