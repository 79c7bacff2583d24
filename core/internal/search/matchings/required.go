package matchings

import (
	"container/heap"

	"qpbf/core/internal/model/matching"
)

// reward lowers the cost of using a point that must be used. Right points are numbered after the left ones.
func (w *walker) reward(point int32, by float64) {
	if point < w.Points() {
		w.field[w.Unmatched(point)] += by
		return
	}
	takers := w.Takers.At(point - w.Points())
	for _, label := range takers {
		w.field[label] -= by
	}
	w.work += len(takers)
}

// labelAt is the one that uses a point of either side, or none.
func (w *walker) labelAt(point int32) int32 {
	if point >= w.Points() {
		if point = w.owner[point-w.Points()]; point == matching.None {
			return matching.None
		}
	}
	if label := w.x[point]; label != w.Unmatched(point) {
		return label
	}
	return matching.None
}

// requiredPoints lists those that must be used, left ones first.
func requiredPoints(m *matching.Model) (points []int32) {
	for _, side := range []struct {
		first int32
		must  []bool
	}{{0, m.MustMatch}, {m.Points(), m.MustBeTaken}} {
		for k, must := range side.must {
			if must {
				points = append(points, side.first+int32(k))
			}
		}
	}
	return points
}

// A step of an augmenting path takes a label. It follows the step before, which took away the label of one of its points.
type step struct {
	label  int32
	length float64
	before *step
}

type steps []*step

func (s steps) Len() int           { return len(s) }
func (s steps) Less(i, j int) bool { return s[i].length < s[j].length }
func (s steps) Swap(i, j int)      { s[i], s[j] = s[j], s[i] }
func (s *steps) Push(next any)     { *s = append(*s, next.(*step)) }
func (s *steps) Pop() (last any)   { last, *s = (*s)[len(*s)-1], (*s)[:len(*s)-1]; return last }

// augment uses a point by a cheap alternating path, and leaves out no other that must be used. It is false
// if it was stopped, or if there is no such path. Then, by Hall's theorem, no matching is feasible.
func (w *walker) augment(point int32) bool {
	var open steps
	var path *step
	for reached := map[int32]bool{}; point != matching.None; point = w.deprived(path.label, point >= w.Points()) {
		if !reached[point] {
			reached[point] = true
			w.extend(&open, path, point)
		}
		if len(open) == 0 || w.stopped() {
			return false
		}
		path, w.work = heap.Pop(&open).(*step), w.work+150
	}
	if right := w.Right[path.label]; right != matching.None && w.owner[right] != matching.None && !w.MustMatch[w.owner[right]] {
		w.set(w.owner[right], w.Unmatched(w.owner[right]))
	}
	for ; path != nil; path = path.before {
		w.set(w.Left[path.label], path.label)
	}
	return true
}

// extend adds a step for each label of a point. Its length is what the label costs more than the one that it replaces.
func (w *walker) extend(open *steps, path *step, point int32) {
	add := func(label int32) {
		next := &step{label, max(0, w.field[label]-w.field[w.x[w.Left[label]]]), path}
		if path != nil {
			next.length += path.length
		}
		if w.work += 80; label != w.x[w.Left[label]] {
			heap.Push(open, next)
		}
	}
	if point >= w.Points() {
		for _, label := range w.Takers.At(point - w.Points()) {
			add(label)
		}
		return
	}
	for label := w.First[point]; label < w.Unmatched(point); label++ {
		add(label)
	}
}

// deprived is the point of a side that must be used and would not be if a label were taken, or none.
func (w *walker) deprived(label int32, rightSide bool) int32 {
	if rightSide {
		if right := w.Right[w.x[w.Left[label]]]; right != matching.None && w.MustBeTaken[right] {
			return w.Points() + right
		}
	} else if right := w.Right[label]; right != matching.None && w.owner[right] != matching.None && w.MustMatch[w.owner[right]] {
		return w.owner[right]
	}
	return matching.None
}
