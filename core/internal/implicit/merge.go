package implicit

import (
	"slices"

	"qpbf/core/internal/base/kernel"
	"qpbf/internal/stated"
)

// A cluster of more than fewCells that has over half of the difference is little else than the other labeling.
const fewCells = 64

// differing lists the cells in which the state's labels are not those of a plane.
func (s *search) differing(labels []float32) (cells []int32) {
	for from := s.First; from < s.End; from += kernel.PlaneBlock {
		for k, label := range (*kernel.Vector)(labels[from:]) {
			if label != s.X[from+k] {
				cells = append(cells, int32(from+k))
			}
		}
	}
	s.budget.Spend(int64(s.End))
	return cells
}

// moveTo gives some cells the labels of a plane.
func (s *search) moveTo(labels []float32, cells []int32) {
	for _, cell := range cells {
		s.change(int(cell), labels[cell]-s.X[cell])
	}
	s.budget.Spend(int64(len(cells)) * s.ChangeWork())
}

// merge starts from the better of the state and the best labeling, and takes from the other each connected cluster
// of differences that pays and breaks no more. That is iterative partial transcription (Möbius and others 1999).
func (s *search) merge() {
	clusters, differing := s.clusters()
	if len(clusters) < 2 && differing > fewCells || s.budget.Stopped() {
		return
	}
	other := s.best
	if !s.current().beats(s.score) {
		other = slices.Clone(s.X)
		s.restore()
	}
	sums := s.sums()
	for _, cluster := range clusters {
		work := int64(len(cluster)) * s.ChangeWork()
		if s.budget.Poll() {
			return
		}
		if len(cluster) <= max(fewCells, differing/2) && work < longestUnpolled {
			s.transcribe(cluster, other, sums)
			s.budget.Spend(2 * work)
		}
	}
}

// transcribe gives a cluster the labels of a plane if that pays, and keeps the constraints' sums up to date.
func (s *search) transcribe(cluster []int32, labels []float32, sums []float64) {
	var room [fewCells]float32
	var gain, relief float64
	steps, before := room[:0], s.lagrangian
	for _, cell := range cluster {
		by := labels[cell] - s.X[cell]
		steps, relief, gain = append(steps, by), relief+s.shiftSums(sums, int(cell), by), gain+float64(float64(by)*s.price(int(cell)))
		s.change(int(cell), by)
	}
	if relief > -leastRelief && gain+before > s.lagrangian {
		return
	}
	for k, cell := range cluster {
		s.shiftSums(sums, int(cell), -steps[k])
		s.Change(int(cell), -steps[k])
	}
	s.lagrangian = before
}

// clusters splits the differences from the best labeling into those that touch, at a corner too.
func (s *search) clusters() (clusters [][]int32, differing int) {
	cells := s.differing(s.best)
	open, order, shifts := make([]bool, s.Cells), make([]int32, 0, len(cells)), []int32(nil)
	for _, cell := range cells {
		open[cell] = true
	}
	for _, step := range s.stepsWithin(stated.Point{1, 1, 1}) {
		shifts = append(shifts, int32(s.Shift(step)), -int32(s.Shift(step)))
	}
	for _, seed := range cells {
		if !open[seed] {
			continue
		}
		first := len(order)
		order, open[seed] = append(order, seed), false
		for next := first; next < len(order); next++ {
			for _, shift := range shifts {
				if cell := order[next] + shift; open[cell] {
					order, open[cell] = append(order, cell), false
				}
			}
		}
		clusters = append(clusters, order[first:])
	}
	s.budget.Spend(int64(len(cells) * 3 * len(shifts)))
	return clusters, len(cells)
}

// stepsWithin has one of each two opposite steps that go no further than radius along any axis, and that the grid has room for.
func (s *search) stepsWithin(radius stated.Point) (steps []stated.Point) {
	var box stated.Grid
	for axis, size := range s.Size {
		radius[axis] = min(radius[axis], size-1)
		box.Size[axis] = 2*radius[axis] + 1
	}
	for k := box.N()/2 + 1; k < box.N(); k++ {
		at := box.Place(k)
		steps = append(steps, stated.Point{at[0] - radius[0], at[1] - radius[1], at[2] - radius[2]})
	}
	return steps
}
