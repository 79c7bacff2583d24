package pairwise

import (
	"math"
	"slices"

	"qpbf/internal/exact"
	"qpbf/internal/numbers"
)

// unaries are the costs of each variable's labels, less the least. Labels that it lacks or may not have cost +Inf.
type unaries struct {
	labels int
	// given has the costs as they were stated, or is absent. They count times sign, less the variable's least.
	given numbers.List
	sign  float64
	least []float64
	// A variable with further terms has a row in own instead. places has its number plus 1, or is nil without any.
	places []int32
	own    []float64
	// infeasible is set if some variable may have no label.
	infeasible bool
}

func (s *unaries) ownRow(variable int32) []float64 {
	if s.places == nil || s.places[variable] == 0 {
		return nil
	}
	return s.own[int(s.places[variable]-1)*s.labels:][:s.labels]
}

func (s *unaries) cost(variable, label int32) float64 {
	if row := s.ownRow(variable); row != nil {
		return row[label]
	}
	if s.given.Absent() {
		return 0
	}
	return s.signed(s.given.At(int(variable)*s.labels+int(label))) - s.least[variable]
}

func (s *unaries) signed(cost float64) float64 {
	if s.sign < 0 && !forbidden(cost) {
		return -cost
	}
	return cost
}

// stated has the variable's costs in room, before the least is taken off.
func (s *unaries) stated(room []float64, variable int32) []float64 {
	if room = room[:s.labels]; s.given.Absent() {
		clear(room)
		return room
	}
	numbers.Read(room, s.given, int(variable)*s.labels)
	for a := 0; a < len(room) && s.sign < 0; a++ {
		room[a] = s.signed(room[a])
	}
	return room
}

// row has costs that may be in room, and a number to take off each.
func (s *unaries) row(room []float64, variable int32) (costs []float64, least float64) {
	if row := s.ownRow(variable); row != nil {
		return row, 0
	}
	return s.stated(room, variable), s.least[variable]
}

// add adds normalised costs to a variable's, rounded down, and forbids the labels after them. It is for the time before [unaries.settle].
func (s *unaries) add(variable int32, costs []float64, constant *exact.Sum) {
	if s.places == nil {
		s.places = make([]int32, len(s.least))
	}
	if s.places[variable] == 0 {
		s.own = slices.Grow(s.own, s.labels)[:len(s.own)+s.labels]
		s.places[variable] = int32(len(s.own) / s.labels)
		constant.Add(normalise(s.stated(s.ownRow(variable), variable), 1))
	}
	for a, row := 0, s.ownRow(variable); a < len(row); a++ {
		if a < len(costs) {
			row[a] = exact.SumBelow(row[a], costs[a])
		} else {
			row[a] = math.Inf(1)
		}
	}
}

// settle moves each variable's least cost into the constant, and returns the labels that have it.
// The extent hears enough of the finite costs for their grain and their largest.
func (s *unaries) settle(constant *exact.Sum, extent *exact.Extent) (cheapest []int32) {
	cheapest = make([]int32, len(s.least))
	room, summary := make([]float64, s.labels), s.given.Summary()
	if spread := summary.Most - summary.Least; spread > 0 {
		extent.Add(spread, float64(mark(summary.Integer)))
	}
	for v := range int32(len(s.least)) {
		row := s.ownRow(v)
		own := row != nil
		if own {
			constant.Add(normalise(row, 1))
		} else {
			row = s.stated(room, v)
		}
		least := row[0]
		for a, cost := range row {
			if cost < least {
				least, cheapest[v] = cost, int32(a)
			}
		}
		if s.infeasible = s.infeasible || forbidden(least); !forbidden(least) {
			s.least[v] = least
			constant.Add(least)
		}
		if own || !summary.Integer {
			extent.Add(slices.DeleteFunc(append(room[:0], row...), forbidden)...)
		}
	}
	return cheapest
}

func mark(set bool) int {
	if set {
		return 1
	}
	return 0
}
