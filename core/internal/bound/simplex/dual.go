package simplex

import "math"

const (
	primalTolerance, dualTolerance, pivotTolerance = 1e-7, 1e-9, 1e-7
	// A pivot that its row and its column do not agree on to within this share calls for a new factorisation.
	agreement   = 1e-6
	leastWeight = 1e-4
	// The basis is factored again after mostUpdates, or once they have updateFill times the entries that go into a factorisation.
	mostUpdates, updateFill = 100, 2
)

// An Outcome says why [Solver.Solve] has ended.
type Outcome int

// The relaxation is Solved, or seems Infeasible or Above the cutoff, or the method has Stopped short.
const (
	Solved Outcome = iota
	Infeasible
	Above
	Stopped
)

// An iteration has the room for one pivot.
type iteration struct {
	// row is one of the inverse, column is the entering one times the inverse, and edge is the row times the inverse.
	row, column, edge []float64
	// pivots has the row of the tableau, and is 0 between iterations. touched lists where it may not be.
	pivots  []float64
	touched []int32
	// weights keeps those of the basic variables while they change places.
	weights     []float64
	breakpoints []breakpoint
	// sign is 1 if the leaving variable is above its bounds, and else -1.
	sign float64
	// trying is set while the basis must not be factored again.
	trying bool
}

// Solve pivots at most so many times, until the basis is feasible or its objective is above the cutoff.
func (s *Solver) Solve(cutoff float64, pivots int) Outcome {
	cutoff = (cutoff - s.constant) / s.costScale
	for ; ; pivots-- {
		if s.follow(); s.objective > cutoff {
			return Above
		}
		leaving, excess := s.chooseLeaving()
		if leaving < 0 {
			return Solved
		}
		if pivots <= 0 || s.budget.Poll() {
			return Stopped
		}
		s.priceRow(leaving)
		entering := s.chooseEntering(excess)
		if entering < 0 {
			s.updateDuals(0)
			return Infeasible
		}
		accurate := s.pivot(leaving, entering)
		updates, fill := len(s.file.etas)-s.factored[0], len(s.file.entries)-s.factored[1]
		if s.trying && !accurate {
			return Stopped
		}
		if !s.trying && (!accurate || updates >= mostUpdates || fill > updateFill*(s.factored[1]+2*s.m+s.n)) {
			s.refactor()
		}
	}
}

// chooseLeaving takes the steepest edge of the dual (Forrest and Goldfarb 1992). It is -1 if all basic variables are within their bounds.
func (s *Solver) chooseLeaving() (place int32, excess float64) {
	place = -1
	var steepest float64
	low, high, weight := s.low[:len(s.x)], s.high[:len(s.x)], s.weight[:len(s.x)]
	for k, x := range s.x {
		by := low[k] - x
		if over := x - high[k]; over > by {
			by = over
		}
		if by > primalTolerance && by*by > steepest*weight[k] {
			place, excess, steepest = int32(k), by, by*by/weight[k]
		}
	}
	s.spend(2 * s.m)
	if place >= 0 {
		s.sign = math.Copysign(1, s.x[place]-s.high[place])
	}
	return place, excess
}

func (s *Solver) priceRow(place int32) {
	clear(s.row)
	s.row[place] = 1
	s.spend(s.file.backward(s.row))
	s.weight[place] = s.price()
}

// price multiplies the row into the columns, and returns its squared length.
func (s *Solver) price() (length float64) {
	touched, pivots, work := s.touched[:0], s.pivots, 0
	for i, y := range s.row {
		if math.Abs(y) > negligible {
			work += s.rows.Start[i+1] - s.rows.Start[i]
		}
	}
	// Where most columns are met, listing them as they come costs more than a look at all.
	dense := work > s.n/2
	for i, y := range s.row {
		if math.Abs(y) <= negligible {
			continue
		}
		length, pivots[s.n+i], touched = length+float64(y*y), y, append(touched, int32(s.n+i))
		if dense {
			for _, e := range s.rows.At(int32(i)) {
				pivots[e.index] += float64(y * e.value)
			}
			continue
		}
		for _, e := range s.rows.At(int32(i)) {
			if pivots[e.index] == 0 {
				touched = append(touched, e.index)
			}
			pivots[e.index] = float64(pivots[e.index]+float64(y*e.value)) + math.SmallestNonzeroFloat64*0x1p100 // The last term keeps it from being listed twice.
		}
	}
	for j := 0; dense && j < s.n; j++ {
		if pivots[j] != 0 {
			touched = append(touched, int32(j))
		}
	}
	s.touched = touched
	s.spend(2*s.m + work + 8*len(touched))
	return length
}

func (s *Solver) updateDuals(step float64) {
	for _, j := range s.touched {
		if s.place[j] < 0 {
			s.reduced[j] -= float64(step * s.pivots[j])
		}
		s.pivots[j] = 0
	}
}

// pivot exchanges two variables. It reports whether the factors were accurate enough, and otherwise changes nothing.
func (s *Solver) pivot(place, entering int32) bool {
	clear(s.column)
	s.addColumn(s.column, entering, 1)
	s.spend(s.file.forward(s.column))
	pivot := s.column[place]
	if math.Abs(pivot-s.pivots[entering]) > agreement*math.Abs(pivot) && len(s.file.etas) > s.factored[0] || math.Abs(pivot) < leastPivot {
		s.updateDuals(0)
		return false
	}
	if d := s.reduced[entering]; d*s.way[entering] < 0 {
		s.cost[entering], s.reduced[entering] = s.cost[entering]-d, 0
	}
	for _, b := range s.breakpoints {
		j := b.variable
		by := s.way[j] * (s.upper[j] - s.lower[j])
		if s.way[j], s.value[j] = -s.way[j], s.lower[j]; by > 0 {
			s.value[j] = s.upper[j]
		}
		s.shift(j, by)
	}
	s.follow()
	leaving, bound := s.basic[place], s.low[place]
	if s.sign > 0 {
		bound = s.high[place]
	}
	step, dualStep := (s.x[place]-bound)/pivot, s.reduced[entering]/s.pivots[entering]
	s.objective += float64(step * s.reduced[entering])
	s.updateDuals(dualStep)
	s.updatePrimals(place, step)
	s.file.addColumn(place, s.column)
	s.basic[place], s.place[entering], s.place[leaving] = entering, place, nonbasic
	s.x[place], s.low[place], s.high[place] = s.value[entering]+step, s.lower[entering], s.upper[entering]
	s.reduced[entering], s.way[entering] = 0, 0
	if s.reduced[leaving], s.value[leaving], s.way[leaving] = -dualStep, bound, -s.sign; s.lower[leaving] == s.upper[leaving] {
		s.way[leaving] = 0
	}
	return true
}

// updatePrimals also updates the weights.
func (s *Solver) updatePrimals(place int32, step float64) {
	copy(s.edge, s.row)
	s.spend(s.file.forward(s.edge) + 4*s.m + 200)
	inverse, own := 1/s.column[place], s.weight[place]
	for k, a := range s.column {
		if a != 0 {
			ratio := a * inverse
			s.x[k] -= float64(step * a)
			if s.weight[k] += float64(ratio * (float64(ratio*own) - float64(2*s.edge[k]))); !(s.weight[k] > leastWeight) {
				s.weight[k] = leastWeight
			}
		}
	}
	s.weight[place] = max(leastWeight, own*inverse*inverse)
}
