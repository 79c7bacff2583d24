package enumeration

import (
	"math/bits"

	"qpbf/core/internal/base/kernel"
)

// screenBits is the number of low bits whose codes a screen looks at together.
const screenBits = 16

// A screen is a level on its low bits, rounded down to 16-bit numbers. It bounds
// all their codes several times faster than a scan, and most then need no scan.
type screen struct {
	shift int
	pairs [kernel.Side][kernel.Side]int16
}

func newScreen(l *level, n int) *screen {
	var reach int64
	for u := range n {
		for _, w := range l.weights[u][:min(u+1, screenBits)] {
			reach += max(w, -w)
		}
	}
	s := &screen{shift: max(0, bits.Len64(uint64(reach+reach/256+2*screenBits))-15)}
	var lows, sums [kernel.Side]int64
	for c := range lows {
		lows[c] = l.at(code(c)) - l.linearAt(code(c))
	}
	for high := range s.pairs {
		c, pulls := code(high)<<(screenBits/2), make([]int64, screenBits/2)
		for left := c; left != 0; left &= left - 1 {
			for v := range pulls {
				pulls[v] += l.weights[bits.TrailingZeros64(left)][v]
			}
		}
		sums[0] = l.at(c) - l.linearAt(c)
		subsetSums(sums[:], pulls)
		for low, sum := range sums {
			s.pairs[high][low] = int16((sum + lows[low]) >> s.shift)
		}
	}
	return s
}

func (l *level) linearAt(c code) (sum int64) {
	for ; c != 0; c &= c - 1 {
		u := bits.TrailingZeros64(c)
		sum += l.weights[u][u]
	}
	return sum
}

// bound is at most the value of every code below a node with the screen's bits open.
func (s *screen) bound(at *node) int64 {
	var fields [screenBits]int16
	for u := range fields {
		fields[u] = int16(at.fields[u] >> s.shift)
	}
	var offsets, bases [kernel.Side]int16
	subsetSums(offsets[:], fields[:screenBits/2])
	subsetSums(bases[:], fields[screenBits/2:])
	return at.value + int64(kernel.LeastSum(&s.pairs, &offsets, &bases))<<s.shift
}
