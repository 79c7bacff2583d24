package dual

import (
	"math"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/model/matching"
)

// Greedy is a randomised proposal, in the model's labels. It grows from a random point through random
// neighbours, and gives each its cheapest free label by the shifted costs, which know of the points still to come.
// A point that finds none stays unmatched, even if it must not. It is nil if it was stopped.
func (d *Dual) Greedy(effort *budget.Effort) matching.Matching {
	x, taken, reached := make(matching.Matching, d.Points()), make([]bool, len(d.MustBeTaken)), make([]bool, d.Points())
	// place has that of each point's label among its own.
	place := make([]int32, d.Points())
	for point := range place {
		place[point] = matching.None
	}
	var frontier []int32
	var costs []int64
	for _, seed := range effort.Rand.Perm(len(x)) {
		if !reached[seed] {
			reached[seed], frontier = true, append(frontier, int32(seed))
		}
		for len(frontier) > 0 {
			k := effort.Rand.IntN(len(frontier))
			point := frontier[k]
			frontier[k], frontier = frontier[len(frontier)-1], frontier[:len(frontier)-1]
			costs = append(costs[:0], d.held[d.First[point]:d.First[point+1]]...)
			for _, e := range d.ends.At(point) {
				t := &d.tables[e.table]
				if other := t.points[1-e.side]; place[other] != matching.None {
					t.addGiven(costs, e.side, place[other])
				} else if !reached[other] {
					reached[other], frontier = true, append(frontier, other)
				}
			}
			x[point] = d.model.Unmatched(point)
			if a := d.cheapestFree(point, costs, taken); a != matching.None {
				if x[point], place[point] = d.origin[a], a-d.First[point]; d.Right[a] != matching.None {
					taken[d.Right[a]] = true
				}
			}
			if effort.Spend(int64((10 + 2*len(costs)) * (2 + len(d.ends.At(point))))); effort.Poll() {
				return nil
			}
		}
	}
	return x
}

// addGiven adds what each label of a side costs with one label of the other, up to a constant.
func (t *table) addGiven(costs []int64, side, other int32) {
	at, step := int(other), len(t.shifts[1])
	if side == 1 {
		at, step = at*step, 1
	}
	for k, shift := range t.shifts[side] {
		costs[k] += int64(t.costs[at+k*step]) - shift
	}
}

func (d *Dual) cheapestFree(point int32, costs []int64, taken []bool) int32 {
	var best, least int64 = matching.None, math.MaxInt64
	for k, cost := range costs {
		a := d.First[point] + int32(k)
		if right := d.Right[a]; cost+d.lent[a] < least && (right == matching.None || !taken[right]) {
			best, least = int64(a), cost+d.lent[a]
		}
	}
	return int32(best)
}
