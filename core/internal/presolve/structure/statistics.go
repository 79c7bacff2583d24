package structure

import (
	"iter"
	"math"
	"slices"
)

// near reports whether a is within a share of b's size from b.
func near(a, b, share float64) bool { return math.Abs(a-b) <= share*math.Abs(b) }

// median sorts its argument, which must not be empty.
func median(values []float64) float64 {
	slices.Sort(values)
	return values[len(values)/2]
}

// heaviest lists the places of the count largest sizes, largest first.
func heaviest(weights []float64, count int) []int {
	top := make([]int, 0, count+1)
	for k, w := range weights {
		at := len(top)
		for at > 0 && math.Abs(w) > math.Abs(weights[top[at-1]]) {
			at--
		}
		if at < count {
			top = slices.Insert(top, at, k)
			top = top[:min(len(top), count)]
		}
	}
	return top
}

func bit(set bool) int {
	if set {
		return 1
	}
	return 0
}

func mean(values []float64) (sum float64) {
	for _, value := range values {
		sum += value
	}
	return sum / float64(len(values))
}

// commonest is the value that repeats most, up to rounding, or the median if none does.
func commonest(values []float64) float64 {
	best, most := median(values), 1
	for value, count := range repeatsAbove(1, values) {
		if count > most {
			best, most = value, count
		}
	}
	return best
}

// repeatsAbove sorts the values, and yields each with how often it stands there, up to the rounding of numbers of at least the given size.
func repeatsAbove(size float64, values []float64) iter.Seq2[float64, int] {
	slices.Sort(values)
	return func(yield func(float64, int) bool) {
		for first, last := 0, 0; first < len(values); first = last {
			for last < len(values) && math.Abs(values[last]-values[first]) <= 1e-9*(size+math.Abs(values[first])) {
				last++
			}
			if last = max(last, first+1); !yield(values[first], last-first) {
				return
			}
		}
	}
}
