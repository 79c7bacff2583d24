package stated

import (
	"math"

	"qpbf/internal/exact"
	"qpbf/internal/numbers"
)

// So many terms are summed at a time, in passes that are simple enough to be quick.
const batchSize = 512

// ones is the summary of factors that are 0 or 1.
var ones = numbers.Summary{Most: 1, Integer: true}

// plain reports whether a batch of products, of a number of each summary, adds up in a float64 without rounding.
func (s *sum) plain(costs, weights numbers.Summary) bool {
	return s.places == 0 && costs.Integer && weights.Integer && !costs.Infinite && costs.Largest()*weights.Largest() < largestValue/batchSize/2
}

// addPicked adds count entries of a list. pick says where those from the k-th on are.
func (s *sum) addPicked(list numbers.List, count int, pick func(at []int, k int)) {
	at, costs, plain := make([]int, min(count, batchSize)), make([]float64, min(count, batchSize)), s.plain(list.Summary(), ones)
	for k := 0; k < count; k += batchSize {
		size := min(batchSize, count-k)
		if pick(at[:size], k); plain && !list.Type().IsFloat() {
			s.addFinite(float64(list.SumAt(at[:size])))
			continue
		}
		list.Pick(costs, at[:size])
		s.addAll(costs[:size])
	}
}

// addAll is add for each number, with the sum in registers.
func (s *sum) addAll(costs []float64) {
	if s.places > 0 {
		for _, w := range costs {
			s.add(w)
		}
		return
	}
	running, low := s.running, s.low
	for _, w := range costs {
		if forbids(w) {
			s.forbidden = true
			continue
		}
		var lost float64
		running, lost = exact.TwoSum(running, w)
		if low, lost = exact.TwoSum(low, lost); math.Abs(lost) > 0 {
			s.exact.Add(lost)
		}
	}
	s.running, s.low = running, low
}

// A weighted collects costs, each with the place of its weight in a list. The sum must not be of decimals.
type weighted struct {
	*sum
	weights       numbers.List
	plain         bool
	count         int
	at            [batchSize]int
	costs, picked [batchSize]float64
}

func (p *weighted) add(cost float64, at int) {
	p.costs[p.count], p.at[p.count] = cost, at
	if p.count++; p.count == batchSize {
		p.flush()
	}
}

func (p *weighted) flush() {
	costs, weights := p.costs[:p.count], p.picked[:p.count]
	p.weights.Pick(weights, p.at[:p.count])
	if p.count = 0; p.plain {
		var total float64
		for k, cost := range costs {
			total += cost * weights[k] // Nothing rounds, fused or not.
		}
		p.addFinite(total)
		return
	}
	// The products replace the costs, and what they lose replaces the weights.
	lost := weights[:0]
	for k, cost := range costs {
		switch w := weights[k]; {
		case w == 0 || cost == 1: // A weight of 0 forbids nothing.
			costs[k] = w
		case !forbids(cost):
			parts := exact.TwoProduct(cost, w)
			costs[k], lost = parts[0], append(lost, parts[1])
		}
	}
	p.addAll(costs)
	p.addAll(lost)
}
