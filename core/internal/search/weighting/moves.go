package weighting

import (
	"cmp"
	"math"
	"slices"

	"qpbf/core/internal/model"
	"qpbf/core/internal/model/program"
)

// A row is long from so many samples on.
const longRow = 4

// A choice keeps the move of the lowest rank, and of those the one whose variable has rested longest.
type choice struct {
	move
	rank float64
}

func noChoice() choice { return choice{rank: math.Inf(1)} }

func (w *Walker) consider(c *choice, m move, rank float64) {
	if rank < c.rank || rank == c.rank && w.movedAt[m.variable] < w.movedAt[c.variable] {
		*c = choice{m, rank}
	}
}

// sample visits all of so many places if they are few, and else some at random.
func (w *Walker) sample(count int, visit func(k int)) {
	if count <= w.Sample {
		for k := range count {
			visit(k)
		}
		return
	}
	for range w.Sample {
		visit(w.effort.Rand.IntN(count))
	}
	w.effort.Spend(int64(4 * w.Sample))
}

// openMembers lists variables whose step may move a row in a direction. In a long row it takes those among some at random, if those are enough.
func (w *Walker) openMembers(members []member, direction int64) []member {
	open := w.open[:0]
	add := func(m member) {
		if w.allowed(m.variable, w.within(m.variable, sign(w.cells[m.cell].slope)*direction)) {
			open = append(open, m)
		}
	}
	if len(members) > longRow*w.Sample {
		w.sample(len(members), func(k int) { add(members[k]) })
		w.effort.Spend(int64(4 * cellWork * w.Sample))
	}
	if 2*len(open) < w.Sample {
		open = open[:0]
		for _, m := range members {
			add(m)
		}
		w.effort.Spend(int64(moveWork + 2*cellWork*len(members)))
	}
	w.open = open
	return open
}

// mend considers the moves that bring a broken row nearer to its sides.
func (w *Walker) mend(i int32, c *choice) {
	r, members := &w.rows[i], w.members.At(i)
	wanted := program.Nearest(r.sides, r.sum) - r.sum
	open := w.openMembers(members, sign(wanted))
	if len(open) == 0 && len(members) > 0 {
		// A product whose factors are both 0 feels neither of them alone.
		m := members[w.effort.Rand.IntN(len(members))]
		if by := w.within(m.variable, 2*w.effort.Rand.Int64N(2)-1); w.cells[m.cell].slope == 0 && w.allowed(m.variable, by) {
			first := w.evaluate(m.variable, by)
			w.consider(c, first, w.score(first))
		}
	}
	w.sample(len(open), func(k int) {
		u, slope := open[k].variable, w.cells[open[k].cell].slope
		step := sign(slope) * sign(wanted)
		if program.Binary(w.Domains[u]) {
			m := w.evaluate(u, step)
			w.consider(c, m, w.score(m))
			return
		}
		size := max(slope, -slope)
		tight := w.within(u, step*((max(wanted, -wanted)+size-1)/size))
		m := w.evaluate(u, tight)
		w.consider(c, m, w.score(m))
		if by := w.jump(u, step); by != tight && by != 0 {
			m = w.evaluate(u, by)
			w.consider(c, m, w.score(m))
		}
	})
}

func sign(x int64) int64 { return int64(cmp.Compare(x, 0)) }

// save chooses the move that lowers the objective with the least damage for what it saves. If there is none, it is the best of any.
func (w *Walker) save() (saving choice) {
	saving, other := noChoice(), noChoice()
	consider := func(u int32, by int64) {
		if !w.allowed(u, by) {
			return
		}
		if m := w.evaluate(u, by); m.cost < 0 {
			// The last term lets the greater saving win among moves that do no damage.
			w.consider(&saving, m, (m.damage-0x1p-30*w.increment/float64(m.cost))/float64(-m.cost))
		} else {
			w.consider(&other, m, w.score(m)+float64(0x1p-60*float64(m.cost)))
		}
	}
	w.sample(len(w.costly.members), func(k int) {
		u := w.costly.members[k]
		if d := w.Domains[u]; program.Binary(d) {
			consider(u, d.Lower+d.Upper-2*w.x[u])
			return
		}
		step := -sign(w.costs[u])
		if w.within(u, step) == 0 {
			consider(u, w.within(u, 1))
			consider(u, w.within(u, -1))
			return
		}
		// It goes as far as the target needs, or as the objective falls, and tries its best value too.
		far := min(float64(w.objective-w.target)/math.Abs(float64(w.costs[u])), program.MostReach)
		if w.curvature[u] > 0 {
			far = min(far, math.Abs(float64(w.costs[u]))/float64(2*w.curvature[u])-0.5)
		}
		needed := w.within(u, step*max(1, int64(math.Ceil(far))))
		consider(u, needed)
		if by := w.jump(u, step); by != needed {
			consider(u, by)
		}
	})
	if saving.by == 0 {
		return other
	}
	return saving
}

// A breakpoint is a distance at which the score starts to rise faster.
type breakpoint struct{ distance, rise float64 }

// jump is the move of u in one direction to its best value, as far as the slopes of the rows tell.
func (w *Walker) jump(u int32, step int64) int64 {
	column, points := w.column(u), w.breakpoints[:0]
	price := max(w.price, 0x1p-60)
	slope, curvature := float64(price*float64(step*w.costs[u])), float64(2*price*float64(w.curvature[u]))
	furthest := float64(step * w.within(u, step*program.MostReach))
	for _, c := range column {
		if c.slope == 0 {
			continue
		}
		r, size := &w.rows[c.row], math.Abs(float64(c.slope))
		enters, leaves, rise := r.sides.Lower-r.sum, r.sides.Upper-r.sum, float64(r.weight*size)
		if step*c.slope < 0 {
			enters, leaves = -leaves, -enters
		}
		if enters > 0 {
			slope, points = slope-rise, append(points, breakpoint{float64(enters) / size, rise})
		}
		if leaves <= 0 {
			slope += rise
		} else if float64(leaves) < furthest*size {
			points = append(points, breakpoint{float64(leaves) / size, rise})
		}
	}
	w.breakpoints = points
	w.effort.Spend(int64(2*moveWork + 2*cellWork*len(column)))
	if slope >= 0 && curvature >= 0 {
		return 0
	}
	slices.SortFunc(points, func(a, b breakpoint) int {
		return cmp.Or(cmp.Compare(a.distance, b.distance), cmp.Compare(a.rise, b.rise))
	})
	w.effort.Spend(int64(25 * len(points)))
	return step * int64(min(furthest, lowestInteger(slope, curvature, furthest, points)))
}

// lowestInteger is where a function is least that starts with a slope and has breakpoints, in order. If it is concave, that may be a local minimum.
func lowestInteger(first, curvature, furthest float64, points []breakpoint) float64 {
	slope, distance := first, 0.0
	for _, p := range append(points, breakpoint{furthest, math.Inf(1)}) {
		arriving := slope + float64(curvature*p.distance)
		if curvature > 0 && arriving >= 0 {
			distance = max(distance, -slope/curvature)
			break
		}
		if distance, slope = p.distance, slope+p.rise; arriving+p.rise >= 0 {
			break
		}
	}
	below := math.Floor(distance)
	change := first + float64(curvature*(below+0.5))
	for _, p := range points {
		change += float64(p.rise * max(0, min(1, below+1-p.distance)))
	}
	return below + float64(model.Bit(change < 0))
}
