package exact

import (
	"math"
	"math/bits"
)

// An Extent says how many bits a set of values needs as fixed-point numbers.
type Extent struct {
	// Total is the sum of the values' sizes, and Largest the greatest.
	Total, Largest float64
	// finest is the lowest set bit of any value, counted down from above the highest.
	finest int
}

const aboveHighestBit = 2200

// Add takes values into account.
func (x *Extent) Add(values ...float64) {
	total, largest, finest := x.Total, math.Float64bits(x.Largest), x.finest
	for _, w := range values {
		if w != 0 {
			m, e := split(w)
			total += math.Abs(w)
			largest = max(largest, math.Float64bits(w)&^(1<<63))
			finest = max(finest, aboveHighestBit-int(e)-bits.TrailingZeros64(m))
		}
	}
	x.Total, x.Largest, x.finest = total, math.Float64frombits(largest), finest
}

// Grain is the largest e for which every value is a multiple of 2^e.
func (x *Extent) Grain() int {
	if x.finest == 0 {
		return 0
	}
	return aboveHighestBit - x.finest + lowestExponent
}

// Bits is the width of Total, counted in grains.
func (x *Extent) Bits() int {
	_, top := math.Frexp(x.Total)
	return top - x.Grain()
}
