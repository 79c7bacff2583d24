// Package dual bounds a matching by the Lagrangian dual of Hutschenreiter, Haller, Feineis, Rother,
// Kainmueller and Savchynskyy (2021). The costs are split among the left points, the tables between
// them and the right points, and the least costs of those parts add up to a bound.
// Block-coordinate ascent shifts costs among the parts, which changes that of no matching.
//
// All costs are integers, rounded down from the function's, so the bound needs no margin.
package dual

import (
	"math"
	"slices"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/lists"
	"qpbf/core/internal/model/matching"
	"qpbf/internal/exact"
)

const (
	// The tables' entries that matter have at most tableBits, and the labels' costs labelBits.
	tableBits, labelBits = 25, 40
	// A positive entry of more than outlierRatio times the median does not set the scale, and may be cut down.
	outlierRatio   = 1 << 10
	sampledEntries = 1 << 10
	// barred is the entry of two labels that take the same right point.
	barred = math.MaxInt32
	// No shift is larger than mostShift, so that no sum overflows.
	mostShift = 1 << 44
)

// A Dual is one split of a matching's costs. It has only the labels that a feasible matching may use.
type Dual struct {
	matching.Labels
	model *matching.Model
	// origin has each label's number in the model.
	origin []int32
	// A unit is 2^exponent of the function's.
	exponent int
	// held is the part of each label's cost that is with its left point, and lent the part that is with its right point.
	held, lent []int64
	tables     []table
	// ends lists the tables of each left point.
	ends lists.Of[end]
	// last is the sum of the parts' least costs, if settled is set: if the last pass was finished.
	last    exact.Wide
	settled bool
	passes  int
	// bound is the best so far, and is never below least, which holds for any labeling.
	bound, least float64
}

// A table has a row for each label of its earlier point. What is left of an entry is its cost less the shifts of its two labels.
type table struct {
	points [2]int32
	costs  []int32
	shifts [2][]int64
}

// An end is a table as one of its points sees it: the earlier is side 0.
type end struct{ table, side int32 }

// New is nil if it was stopped.
func New(m *matching.Model, b *budget.Budget) *Dual {
	d, bits := &Dual{model: m}, bitsBelowThePoint(m)
	d.exponent, d.bound = m.Exponent-bits, math.Inf(-1)
	_, size, _ := m.Function().PairSizes()
	for _, w := range m.Function().Linear() {
		size += math.Abs(w)
	}
	d.least = -2 * size // Doubling covers the rounding of the sum.
	for a, left := range m.Left {
		if m.Variable[a] != matching.None || !m.MustMatch[left] {
			d.Add(left, m.Right[a], m.Variable[a])
			d.origin, d.held = append(d.origin, int32(a)), append(d.held, int64(math.Floor(math.Ldexp(m.Cost[a], bits))))
		}
	}
	d.lent = make([]int64, len(d.held))
	scale := math.Ldexp(1, bits)
	for point := range m.Points() {
		for _, to := range m.Links.At(point) {
			if to.Point < point {
				continue
			}
			t := d.addTable(point, to.Point)
			for k := range m.Unmatched(point) - m.First[point] {
				a, row := m.First[point]+k, t.row(k)
				for l, w := range m.Row(a)[to.Offset:][:to.Count] {
					if row[l] = floor(float64(w) * scale); m.Right[a] == m.Right[to.First+int32(l)] && m.Right[a] != matching.None {
						row[l] = barred
					}
				}
			}
			if b.Spend(int64(100 + 3*len(t.costs))); b.Poll() {
				return nil
			}
		}
	}
	d.finish(m.MustBeTaken)
	return d
}

func floor(w float64) int32 {
	if w >= barred {
		return barred
	}
	return int32(math.Floor(w))
}

// bitsBelowThePoint are those that the integers keep of the model's costs.
func bitsBelowThePoint(m *matching.Model) int {
	var lowest, highest float32
	var sample []float64
	for a := range int32(len(m.Left)) {
		for _, w := range m.Row(a) {
			if w < lowest {
				lowest = w
			} else if w > highest {
				highest = w
			}
		}
		if row := m.Row(a); len(row) > 0 && int(a)%(1+len(m.Left)/sampledEntries) == 0 {
			if k := slices.IndexFunc(row, func(w float32) bool { return w != 0 }); k >= 0 {
				sample = append(sample, math.Abs(float64(row[k])))
			}
		}
	}
	largest, label := float64(highest), max(slices.Max(m.Cost), -slices.Min(m.Cost))
	if slices.Sort(sample); sample != nil {
		largest = min(largest, outlierRatio*sample[len(sample)/2])
	}
	_, top := math.Frexp(max(largest, -float64(lowest), math.Ldexp(label, tableBits-labelBits), 0x1p-100))
	// A unit must be a number.
	return min(tableBits-top, m.Exponent+1000)
}

func (d *Dual) count(point int32) int { return int(d.First[point+1] - d.First[point]) }

func (d *Dual) addTable(earlier, later int32) *table {
	rows, columns := d.count(earlier), d.count(later)
	shifts := make([]int64, rows+columns)
	d.tables = append(d.tables, table{[2]int32{earlier, later}, make([]int32, rows*columns), [2][]int64{shifts[:rows], shifts[rows:]}})
	return &d.tables[len(d.tables)-1]
}

func (t *table) row(k int32) []int32 {
	columns := len(t.shifts[1])
	return t.costs[int(k)*columns:][:columns]
}

func (d *Dual) finish(mustBeTaken []bool) {
	d.Finish(mustBeTaken)
	d.ends = lists.Gather(int(d.Points()), func(add func(int32, end)) {
		for k := range d.tables {
			for side, point := range d.tables[k].points {
				add(point, end{int32(k), int32(side)})
			}
		}
	})
}

// Bound is at most the function's exact value, less its constant, at each feasible labeling. It is -Inf before the first pass.
func (d *Dual) Bound() float64 { return d.bound }

func (d *Dual) inEnergy(value exact.Wide) float64 {
	if plain := value.Float(); math.Abs(plain) < 1<<53 {
		return max(d.least, math.Ldexp(plain, d.exponent))
	}
	var sum exact.Sum
	for _, piece := range value.Pieces(d.exponent) {
		sum.Add(piece)
	}
	return max(d.least, sum.Below())
}

// Bytes is about the memory that it holds.
func (d *Dual) Bytes() int {
	bytes := 40 * len(d.held)
	for _, t := range d.tables {
		bytes += 100 + 4*len(t.costs) + 8*(len(t.shifts[0])+len(t.shifts[1]))
	}
	return bytes
}
