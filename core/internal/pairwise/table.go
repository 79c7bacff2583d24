package pairwise

import (
	"hash/maphash"
	"math"
	"slices"
	"unsafe"

	"qpbf/internal/exact"
)

// linearTolerance is how far a table may be from truncated linear and still count as that, which covers the rounding of a float32.
const linearTolerance = 0x1p-20

// A table has the costs of the labels a and b at the two ends of an arc. The least is 0, and +Inf forbids.
type table struct {
	// The cost is entries[start + a·down + b·across]. One that depends only on b - a is held once for each diagonal.
	entries             []float64
	start, down, across int
	rows, columns       int
	// transposed is the number of the table for the opposite arc.
	transposed int32
	// top is the greatest cost, which all labels have that are more than reach apart. finite is the greatest but for +Inf.
	top, finite float64
	reach       int
	// step is the size of the differences that matter.
	step float64
	// banded says that the costs are held by diagonals, and that equal labels cost 0. With a reach of 0 that is the Potts model.
	banded bool
	// slope is 0 unless the table is banded, and its costs in reach are just above slope·|a - b|.
	slope float64
}

func (t *table) at(a, b int32) float64 { return t.entries[t.start+int(a)*t.down+int(b)*t.across] }

// A catalogue holds each table once.
type catalogue struct {
	tables    []table
	byContent map[uint64]int32
	// extent is that of the finite entries.
	extent exact.Extent
}

var hashSeed = maphash.MakeSeed()

func forbidden(cost float64) bool { return cost > math.MaxFloat64 }

// normalise multiplies finite costs by a sign, and takes off the least, which it returns. No cost comes out too high.
func normalise(costs []float64, sign float64) (least float64) {
	least = math.Inf(1)
	for k, cost := range costs {
		if !forbidden(cost) {
			costs[k] = sign * cost
		}
		if costs[k] < least {
			least = costs[k]
		}
	}
	if forbidden(least) {
		return 0
	}
	for k, cost := range costs {
		if least != 0 {
			cost = exact.SumBelow(cost, -least)
		}
		costs[k] = math.Abs(cost) // That has no -0.
	}
	return least
}

// add takes the entries row by row, or nil for the Potts model, and overwrites them. It returns the table's number, and what was taken off its costs.
func (c *catalogue) add(entries []float64, rows, columns int, sign float64) (number int32, least float64) {
	t := table{entries: entries, down: columns, across: 1, rows: rows, columns: columns}
	if diagonals := diagonalsOf(entries, rows, columns); diagonals != nil {
		t.entries, t.start, t.down = diagonals, rows-1, -1
	}
	least = normalise(t.entries, sign)
	key := maphash.Bytes(hashSeed, unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(t.entries))), 8*len(t.entries))) + uint64(rows)
	if k, seen := c.byContent[key]; seen && c.tables[k].rows == rows && c.tables[k].down == t.down && slices.Equal(c.tables[k].entries, t.entries) {
		return k, least
	}
	t.entries, number = slices.Clone(t.entries), int32(len(c.tables))
	t.measure(&c.extent)
	opposite := t
	opposite.down, opposite.across, opposite.rows, opposite.columns, opposite.transposed = t.across, t.down, columns, rows, number
	if t.transposed = number; t.symmetric() {
		c.tables = append(c.tables, t)
	} else {
		t.transposed++
		c.tables = append(c.tables, t, opposite)
	}
	if c.byContent == nil {
		c.byContent = map[uint64]int32{}
	}
	c.byContent[key] = number
	return number, least
}

// diagonalsOf goes from the lower left corner to the upper right. It is nil unless each diagonal has one cost.
func diagonalsOf(entries []float64, rows, columns int) []float64 {
	if entries == nil {
		potts := slices.Repeat([]float64{1}, rows+columns-1)
		potts[rows-1] = 0
		return potts
	}
	for a := 1; a < rows; a++ {
		if !slices.Equal(entries[a*columns+1:(a+1)*columns], entries[(a-1)*columns:a*columns-1]) {
			return nil
		}
	}
	diagonals := make([]float64, 0, rows+columns-1)
	for a := rows - 1; a > 0; a-- {
		diagonals = append(diagonals, entries[a*columns])
	}
	return append(diagonals, entries[:columns]...)
}

func (t *table) byDiagonals() bool { return t.down < 0 || t.across < 0 }

// lines yields the entries in runs, each with the place at which its labels are equal. The table is not transposed.
func (t *table) lines(yield func(middle int, costs []float64) bool) {
	if t.byDiagonals() {
		yield(t.start, t.entries)
		return
	}
	for a := 0; a < t.rows && yield(a, t.entries[a*t.columns:][:t.columns]); {
		a++
	}
}

func (t *table) symmetric() bool {
	if t.rows != t.columns {
		return false
	}
	for middle, costs := range t.lines {
		for k, cost := range costs[:middle] {
			if t.byDiagonals() && cost != costs[2*middle-k] || !t.byDiagonals() && cost != t.entries[k*t.columns+middle] {
				return false
			}
		}
	}
	return true
}

func (t *table) measure(extent *exact.Extent) {
	t.step = math.Inf(1)
	for _, cost := range t.entries {
		if cost > t.top {
			t.top = cost
		}
		if cost > 0 && !forbidden(cost) && (cost > t.finite || cost < t.step) {
			t.finite, t.step = max(t.finite, cost), min(t.step, cost)
		}
	}
	for middle, costs := range t.lines {
		for k, cost := range costs {
			if cost < t.top {
				t.reach = max(t.reach, k-middle, middle-k)
			}
		}
	}
	if finite := t.entries; forbidden(t.top) {
		extent.Add(slices.DeleteFunc(slices.Clone(finite), forbidden)...)
	} else {
		extent.Add(finite...)
	}
	if t.banded = t.byDiagonals() && t.entries[t.start] == 0; !t.banded {
		t.step = typicalOf(t.entries) / 4
	}
	if t.step = min(t.step, t.finite); t.banded && t.reach > 0 {
		t.slope = t.linearSlope()
	}
}

func (t *table) linearSlope() float64 {
	slope, steepest, multiples := math.Inf(1), 0.0, true
	unit := t.entries[min(t.start+1, len(t.entries)-1)]
	for k, cost := range t.entries {
		if d := math.Abs(float64(k - t.start)); d > 0 && d <= float64(t.reach) {
			slope, steepest = min(slope, cost/d), max(steepest, cost/d)
			multiples = multiples && math.FMA(d, unit, -cost) == 0
		}
	}
	switch {
	case multiples:
		return unit
	case steepest <= slope*(1+linearTolerance) && slope > 0x1p-900:
		return slope * shrink
	}
	return 0
}

// typicalOf is about the median of the numbers that are positive and finite, or 0 without any.
func typicalOf(numbers []float64) float64 {
	return quantileOf(len(numbers), 0.5, func(k int) float64 { return numbers[k] })
}

// quantileOf takes a sample of so many numbers, and leaves out 0 and +Inf.
func quantileOf(count int, share float64, number func(k int) float64) float64 {
	const sampled, scatter = 255, 2654435761
	some := make([]float64, 0, min(count, sampled))
	for k := 0; k < count && len(some) < sampled; k++ {
		if x := number(int(uint64(k) * scatter % uint64(count))); x > 0 && !forbidden(x) {
			some = append(some, x)
		}
	}
	if slices.Sort(some); len(some) == 0 {
		return 0
	}
	return some[int(share*float64(len(some)))]
}
