package dual

import (
	"math"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/model/matching"
	"qpbf/internal/exact"
)

// tablesPerRightShare is how many tables get together what the right points get. More for them converges slowly, and less stalls early.
const tablesPerRightShare = 2

// Pass visits the left points in turn, forwards and backwards by turns, as sequential reweighted message
// passing does (Kolmogorov 2015). If it is stopped, the bound stays as it was.
func (d *Dual) Pass(b *budget.Budget) (finished bool) {
	var bound exact.Wide
	// In this pass, a point has the side onward of each table that leads to one not yet visited.
	onward, last := int32(d.passes%2), d.Points()-1
	var scratch []int64
	d.settled = false
	for k := range d.Points() {
		point := k + onward*(last-2*k)
		held, ends := d.held[d.First[point]:d.First[point+1]], d.ends.At(point)
		scratch = append(scratch[:0], held...)
		var behind, work int
		for _, e := range ends {
			if t := &d.tables[e.table]; e.side != onward {
				t.least(e.side, scratch)
				for l, shift := range t.shifts[e.side] {
					held[l] += scratch[l] - shift
				}
				copy(t.shifts[e.side], scratch)
				behind, work = behind+1, work+len(t.costs)
			}
		}
		work += d.recall(point)
		least := d.share(point, onward, max(behind, len(ends)-behind))
		bound = bound.AddInt(least)
		if b.Spend(int64(work + (10+2*len(held))*(2+len(ends)))); b.Poll() {
			return false
		}
	}
	// Each table now has a least entry of 0.
	for right := range int32(len(d.MustBeTaken)) {
		bound = bound.AddInt(d.leastLent(right, matching.None))
	}
	d.last, d.settled, d.passes = bound, true, d.passes+1
	d.bound = max(d.bound, d.inEnergy(bound))
	return true
}

// least gives each label of a side the shift that leaves its least entry 0.
func (t *table) least(side int32, out []int64) {
	if side == 0 {
		leastOfRows(out, t.costs, t.shifts[1])
	} else {
		leastOfColumns(out, t.costs, t.shifts[0])
	}
}

func leastOfRows(out []int64, costs []int32, shifts []int64) {
	n := len(shifts)
	for k := 0; k < len(out); k += 2 {
		next := min(k+1, len(out)-1)
		first, second := costs[k*n:][:n], costs[next*n:][:n]
		var a, b int64 = math.MaxInt64, math.MaxInt64
		for l, shift := range shifts {
			a, b = min(a, int64(first[l])-shift), min(b, int64(second[l])-shift)
		}
		out[k], out[next] = a, b
	}
}

func leastOfColumns(out []int64, costs []int32, shifts []int64) {
	n := len(out)
	for l := range out {
		out[l] = math.MaxInt64
	}
	for k := 0; k < len(shifts); k += 2 {
		next := min(k+1, len(shifts)-1)
		first, second, a, b := costs[k*n:][:n], costs[next*n:][:n], shifts[k], shifts[next]
		for l, least := range out {
			out[l] = min(least, int64(first[l])-a, int64(second[l])-b)
		}
	}
}

// leastLent is the least cost of a right point, if one of its takers is left out.
func (d *Dual) leastLent(right, without int32) (least int64) {
	if d.MustBeTaken[right] {
		least = mostShift
	}
	for _, a := range d.Takers.At(right) {
		if lent := d.lent[a]; a != without {
			least = min(least, lent)
		}
	}
	return least
}

// recall takes from the right points what they know of a left point's labels: each then ties with its best rival.
func (d *Dual) recall(point int32) (work int) {
	for a := d.First[point]; a < d.First[point+1]; a++ {
		if right := d.Right[a]; right != matching.None {
			d.lend(a, d.leastLent(right, a)-d.lent[a])
			work += 2 * len(d.Takers.At(right))
		}
	}
	return work
}

func (d *Dual) lend(label int32, amount int64) {
	amount = clamped(d.lent[label]+amount) - d.lent[label]
	d.held[label], d.lent[label] = d.held[label]-amount, d.lent[label]+amount
}

func clamped(shift int64) int64 { return max(-mostShift, min(mostShift, shift)) }

// share hands a point's costs on to its right points and its onward tables, and returns the least that it keeps.
func (d *Dual) share(point, onward int32, tables int) (kept int64) {
	first := d.First[point]
	held := d.held[first:d.First[point+1]]
	var best, second int64 = math.MaxInt64, math.MaxInt64
	for _, cost := range held {
		best, second = min(best, cost), min(second, max(best, cost))
	}
	if len(held) == 1 {
		second = best + mostShift
	}
	weight := max(1, float64(tables)/tablesPerRightShare)
	parts := 1 / (float64(tables) + weight)
	kept = math.MaxInt64
	for k, cost := range held {
		if d.Right[first+int32(k)] != matching.None {
			// As in an auction, the best label bids its lead over the second.
			d.lend(first+int32(k), int64(float64(cost-second)*parts*weight))
		}
		part := int64(float64(cost-best) * parts)
		for _, e := range d.ends.At(point) {
			if e.side == onward {
				shift := &d.tables[e.table].shifts[onward][k]
				next := clamped(*shift - part)
				held[k], *shift = held[k]+next-*shift, next
			}
		}
		kept = min(kept, held[k])
	}
	return kept
}
