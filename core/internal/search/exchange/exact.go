package exchange

import (
	"slices"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
)

const (
	// A region that was solved to the end is followed by one regionGrowth times as large, and any other by one regionFall times as large.
	regionGrowth, regionFall = 1.1, 0.8
	// One that took less than one of easyParts of its work is followed by one easyGrowth times as large.
	easyParts, easyGrowth = 16, 1.4
	// largestExact groups and single variables are the most in a region.
	largestExact = 512
)

// Pairwise reports whether the model is mostly groups, and all that joins them is pairs and rows on two variables.
func (m *Model) Pairwise() bool {
	return len(m.grids)+len(m.gadgets)+len(m.hinges) == 0 && len(m.all.firsts) > max(1, len(m.all.singles)) &&
		!slices.ContainsFunc(m.rows, func(r row) bool { return !r.pair })
}

// SolveNeighbourhoods improves x in a [Model.Pairwise] model one region at a time, by branch and bound with the rest held, until
// so much work is done. The regions grow for as long as the work for each is enough to solve them. reach is the
// largest share of the model that it has solved at once. It ends early if that is 1.
func (m *Model) SolveNeighbourhoods(x core.Labeling, work, each int64, effort *budget.Effort) (w *Walker, reach float64) {
	until, size := effort.Spent()+work, float64(smallestRegion)
	w = m.NewWalker(effort)
	w.Set(x)
	for reach < 1 && effort.Spent() < until && !effort.Stopped() {
		r, b := w.cluster(w.exactSeed(), int(size)), effort.Allowing(each)
		complete := w.solve(r, b)
		switch {
		case !complete:
			size *= regionFall
		case b.Spent() < each/easyParts:
			size *= easyGrowth
		default:
			size *= regionGrowth
		}
		if size = min(max(2, size), float64(min(largestExact, m.all.size()))); complete {
			reach = max(reach, float64(len(r))/float64(m.all.size()))
		}
	}
	return w, reach
}

// exactSeed is in a group that costs more than it must, if a few draws find one.
func (w *Walker) exactSeed() int32 {
	const draws = 16
	u := w.costly(w.effort.Rand)
	for k := 0; k < draws && len(w.violated) == 0 && w.excessAt(u) <= 0; k++ {
		u = w.costly(w.effort.Rand)
	}
	w.effort.Spend(100 * draws)
	return u
}

// solve moves a region to the best labels that it finds, and reports whether no others are better.
func (w *Walker) solve(leaders []int32, b *budget.Budget) (complete bool) {
	t := w.tabulate(leaders, b)
	if t == nil {
		return false
	}
	x := slices.Clone(t.start)
	complete = t.Improve(x, b)
	var changed []int32
	for k, label := range x {
		if label != t.start[k] {
			changed = append(changed, t.choices[k][t.start[k]], t.choices[k][label])
		}
	}
	w.flipAll(slices.DeleteFunc(changed, func(u int32) bool { return u == w.n }))
	w.remember()
	w.backToBest()
	return complete
}

// leader is the first member of u's group, or u if it is in none.
func (m *Model) leader(u int32) int32 {
	if g := m.first[u]; g != m.noGroup() {
		return m.groups[g].members[0]
	}
	return u
}

// cluster lists the leaders of up to so many groups and single variables. Each time it adds the one that most stands in
// the way of a few random choices in those before it, since a region gains only where its variables have to move together.
func (w *Walker) cluster(seed int32, size int) (leaders []int32) {
	const draws = 3
	var front []int32
	pull, rng := w.scratch, w.effort.Rand
	draw := func(v int32) {
		if v = w.leader(v); !w.marked[v] && !w.follows[v] {
			if pull[v] == 0 {
				front = append(front, v)
			}
			pull[v] += rng.Float32() + 0x1p-10
		}
	}
	for u := w.leader(seed); ; {
		if leaders, w.marked[u] = append(leaders, u), true; len(leaders) >= size || w.effort.Poll() {
			break
		}
		for range draws {
			member := w.standIn(u, rng)
			for v := range w.coupled(member) {
				if w.y[v] == 1 || w.first[v] == w.noGroup() || rng.IntN(16) == 0 {
					draw(v)
				}
			}
			for _, in := range w.shortRows.At(member) {
				draw(w.partner(in.index, member).index)
			}
			w.effort.Spend(2*w.rowWork(member) + int64(8*len(w.shortRows.At(member))))
		}
		if w.effort.Spend(int64(2 * len(front))); len(front) == 0 {
			break
		}
		next := 0
		for k, v := range front {
			if pull[v] > pull[front[next]] {
				next = k
			}
		}
		u = front[next]
		front = slices.Delete(front, next, next+1)
	}
	for _, u := range slices.Concat(leaders, front) {
		w.marked[u], pull[u] = false, 0
	}
	return leaders
}
