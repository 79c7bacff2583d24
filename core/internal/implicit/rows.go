package implicit

import (
	"container/heap"
	"math"
	"slices"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/implicit/grid"
)

const (
	// A sum may pass a side by so much of the row's sizes. The run's exact score has the last word.
	rowNoise = 1e-13
	// Less relief than this is rounding.
	leastRelief = 1e-6
	// A repair lists its candidates at most so many times.
	repairRounds = 64
)

// sums has that of each constraint, in the units of [grid.Model.Rows].
func (s *search) sums() []float64 {
	sums := make([]float64, len(s.Source.Rows))
	for i, row := range s.Source.Rows {
		for _, t := range row.Terms {
			sums[i] += float64(t.Weight * float64(s.X[s.Cell(t.Variable)]))
		}
		sums[i] /= s.Rows.Units[i]
		s.budget.Spend(8 * int64(len(row.Terms)))
	}
	return sums
}

func (s *search) rowsOf(cell int) []grid.Entry {
	if s.Rows == nil {
		return nil
	}
	return s.Rows.Column(cell, nil)
}

// price is what the multipliers add to the gradient at a cell.
func (s *search) price(cell int) (price float64) {
	for _, e := range s.rowsOf(cell) {
		price += float64(e.Weight * s.Multipliers[e.Offset])
	}
	return price
}

// priced is what the multipliers add to the energy.
func (s *search) priced(sums []float64) (total float64) {
	for i, sum := range sums {
		total += float64(float64(s.Multipliers[i]) * sum)
	}
	return total
}

// excess is how far a sum is above row i's upper side, or less than 0 by how far it is below the lower one.
func (s *search) excess(i int, sum float64) float64 {
	row, unit := &s.Source.Rows[i], s.Rows.Units[i]
	if excess := sum - min(max(sum, row.Lower/unit), row.Upper/unit); math.Abs(excess) > rowNoise*float64(s.Rows.Sizes[i]) {
		return excess
	}
	return 0
}

func (s *search) violation(sums []float64) (total float64) {
	for i, sum := range sums {
		total += math.Abs(s.excess(i, sum))
	}
	return total
}

// steer moves each multiplier by about step towards where its row would hold, and further the more that row is off.
func (s *search) steer(step float32) {
	sums, multipliers := s.sums(), slices.Clone(s.Multipliers)
	s.lagrangian -= s.priced(sums)
	for i, sum := range sums {
		row, unit := &s.Source.Rows[i], s.Rows.Units[i]
		// A sum is as noisy as the root of its length.
		rate := float64(step) / math.Sqrt(float64(max(1, s.Rows.Sizes[i])))
		moved := float64(multipliers[i])/rate + sum
		change := float32(rate*(moved-min(max(moved, row.Lower/unit), row.Upper/unit))) - multipliers[i]
		multipliers[i] += min(max(change, -step), step)
	}
	s.SetMultipliers(multipliers)
	s.lagrangian += s.priced(sums)
	s.budget.Spend(2 * s.Rows.Work())
}

// A candidate is a step of one label, and its cost for each unit of violation that it takes away.
type candidate struct {
	cell      int32
	by, price float32
}

type candidates []candidate

func (c candidates) Len() int           { return len(c) }
func (c candidates) Less(i, j int) bool { return c[i].price < c[j].price }
func (c candidates) Swap(i, j int)      { c[i], c[j] = c[j], c[i] }
func (c *candidates) Push(x any)        { *c = append(*c, x.(candidate)) }
func (c *candidates) Pop() any          { *c = (*c)[:len(*c)-1]; return nil }

// repair takes the cheapest steps towards the constraints, for as long as there are any.
func (s *search) repair() {
	for range repairRounds {
		sums := s.sums()
		if s.violation(sums) == 0 || s.budget.Stopped() || !s.repairOnce(sums) {
			return
		}
	}
}

// relief is how much violation a step takes away.
func (s *search) relief(sums []float64, cell int, by float32) (relief float64) {
	for _, e := range s.rowsOf(cell) {
		i := int(e.Offset)
		relief += math.Abs(s.excess(i, sums[i])) - math.Abs(s.excess(i, sums[i]+float64(by*e.Weight)))
	}
	return relief
}

// shiftSums is relief for a step that is made.
func (s *search) shiftSums(sums []float64, cell int, by float32) (relief float64) {
	relief = s.relief(sums, cell, by)
	for _, e := range s.rowsOf(cell) {
		sums[e.Offset] += float64(by * e.Weight)
	}
	return relief
}

// repairOnce prices a candidate again when it comes first, since the steps before it may have made it dearer.
func (s *search) repairOnce(sums []float64) (changed bool) {
	var queue candidates
	gradients, stopped := s.Gradients(&s.gradients), budget.Paced(s.budget.Stopped)
	for cell := range s.Variables(s.First, s.End) {
		for by, cost := range [2]float32{s.Down[cell] - gradients[cell], s.Up[cell] + gradients[cell]} {
			if cost > math.MaxFloat32 {
				continue
			}
			if relief := s.relief(sums, cell, float32(2*by-1)); relief > leastRelief {
				queue = append(queue, candidate{int32(cell), float32(2*by - 1), cost / float32(relief)})
			}
		}
		if stopped(30) {
			return false
		}
	}
	heap.Init(&queue)
	s.budget.Spend(10*s.Rows.Work() + 20*int64(len(queue)))
	for left := s.violation(sums); len(queue) > 0 && left > leastRelief && !s.budget.Poll(); {
		s.budget.Spend(200 + s.GradientWork())
		first := &queue[0]
		cell := int(first.cell)
		relief := s.relief(sums, cell, first.by)
		switch price := s.CostOf(cell, first.by) / float32(relief); {
		case relief <= leastRelief || price > math.MaxFloat32:
			heap.Pop(&queue)
		case price > first.price:
			first.price = price
			heap.Fix(&queue, 0)
		default:
			s.change(cell, first.by)
			left, changed = left-s.shiftSums(sums, cell, first.by), true
			s.budget.Spend(s.ChangeWork())
		}
	}
	return changed
}
