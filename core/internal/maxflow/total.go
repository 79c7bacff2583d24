package maxflow

import "math/bits"

// A Total is a signed sum of 128 bits. The zero value is 0.
type Total struct {
	high int64
	low  uint64
}

// Add adds w.
func (t *Total) Add(w int64) { t.AddTotal(Total{w >> 63, uint64(w)}) }

// AddTotal adds other.
func (t *Total) AddTotal(other Total) {
	var carry uint64
	t.low, carry = bits.Add64(t.low, other.low, 0)
	t.high += other.high + int64(carry)
}

// Less reports whether t is below other.
func (t Total) Less(other Total) bool {
	return t.high < other.high || t.high == other.high && t.low < other.low
}

// Parts returns three numbers whose exact sum is t, the largest first.
func (t Total) Parts() [3]float64 {
	return [3]float64{float64(t.high) * 0x1p64, float64(t.low>>32) * 0x1p32, float64(uint32(t.low))}
}
