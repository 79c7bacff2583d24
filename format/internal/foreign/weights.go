package foreign

import (
	"math"
	"strconv"

	"qpbf/format/internal/scan"
)

// LargestExact is the size up to which a float64 holds every integer.
const LargestExact = 1 << 53

// LargeWeights warns once of a coefficient that may have been rounded although it is an integer.
type LargeWeights struct{ warned bool }

// Check hears one coefficient.
func (l *LargeWeights) Check(s *scan.Scanner, w float64) {
	if math.Abs(w) >= LargestExact && !l.warned {
		l.warned = true
		s.Warn("the model has a coefficient as large as %g; from 2^53 on, whole numbers are rounded", w)
	}
}

// ReadCost reads a number that is not negative. From top on, unless that is nil, it is +Inf.
func ReadCost(s *scan.Scanner, what string, word, top []byte) float64 {
	cost := s.ParseFloat(what, word)
	if cost < 0 {
		s.Fail("%s %s is negative", what, scan.Quote(word))
	}
	limit, err := scan.Number(top)
	if top == nil || err != nil || cost < limit {
		return cost
	}
	// Whole numbers of 64 bits may differ although their float64s do not.
	if cost == limit && cost >= LargestExact {
		own, ownErr := strconv.ParseUint(string(word), 10, 64)
		if other, err := strconv.ParseUint(string(top), 10, 64); ownErr == nil && err == nil && own < other {
			return cost
		}
	}
	return math.Inf(1)
}
