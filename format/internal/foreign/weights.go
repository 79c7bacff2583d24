package foreign

import (
	"math"

	"qpbf/format/internal/scan"
)

// LargestExact is the size up to which a float64 holds every integer.
const LargestExact = 1 << 53

// ReadCost reads a number that is not negative. From top on, unless that is nil, it is +Inf.
func ReadCost(s *scan.Scanner, what string, word []byte, top *scan.Long) scan.Long {
	cost := s.ParseLong(what, word)
	if cost.Head < 0 {
		s.Fail("%s %s is negative", what, scan.Quote(word))
	}
	if top == nil || cost.Less(*top) {
		return cost
	}
	return scan.Long{Head: math.Inf(1)}
}
