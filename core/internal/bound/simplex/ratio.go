package simplex

import (
	"cmp"
	"math"
	"slices"
)

const (
	// Of the breakpoints that could end a step, one with less than stableShare of the largest pivot is passed over.
	stableShare = 0.1
	// A step that passes more than so many groups of breakpoints sorts the rest.
	unsortedGroups = 16
)

// A breakpoint is where the reduced cost of a variable comes to 0.
type breakpoint struct {
	variable     int32
	pivot, ratio float64
}

// chooseEntering passes breakpoints for as long as flipping their variables leaves some excess, and flips those. Breakpoints within
// the tolerance of each other go together, and the largest pivot among them enters (Harris 1973). It is -1 if all can be passed.
func (s *Solver) chooseEntering(excess float64) int32 {
	all := s.breakpoints[:0]
	for _, j := range s.touched {
		if pivot := s.sign * s.pivots[j] * s.way[j]; pivot > pivotTolerance {
			all = append(all, breakpoint{j, pivot, max(0, s.reduced[j]*s.way[j]) / pivot})
		}
	}
	s.breakpoints = all
	// The breakpoints that are passed go to the front.
	entering, flips, largest := int32(-1), 0, 0.0
	for passed, groups := 0, 0; excess > primalTolerance; groups++ {
		if passed == len(all) {
			return -1
		}
		if groups == unsortedGroups {
			slices.SortFunc(all[passed:], func(a, b breakpoint) int {
				return cmp.Or(cmp.Compare(a.ratio, b.ratio), cmp.Compare(a.variable, b.variable))
			})
			s.spend(60 * (len(all) - passed))
		}
		group, best := s.nextGroup(all[passed:], groups >= unsortedGroups), breakpoint{}
		if len(group) == 0 {
			break // A ratio is not a number.
		}
		for _, b := range group {
			if excess -= float64(b.pivot * (s.upper[b.variable] - s.lower[b.variable])); b.pivot > best.pivot {
				best = b
			}
		}
		if largest = max(largest, best.pivot); best.pivot >= min(stableShare*largest, stableShare*stableShare) || entering < 0 {
			entering, flips = best.variable, passed
		}
		passed += len(group)
	}
	s.breakpoints = all[:flips]
	return entering
}

// nextGroup brings to the front the breakpoints that are within the tolerance of the first.
func (s *Solver) nextGroup(all []breakpoint, sorted bool) []breakpoint {
	reach := math.Inf(1)
	for k, b := range all {
		if b.ratio < reach {
			reach = min(reach, b.ratio+dualTolerance/b.pivot)
		} else if sorted {
			all = all[:k]
			break
		}
	}
	s.spend(3 * len(all))
	count := 0
	for k, b := range all {
		if b.ratio <= reach {
			all[k], all[count], count = all[count], b, count+1
		}
	}
	return all[:count]
}
