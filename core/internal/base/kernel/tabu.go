package kernel

import (
	"math"
	"math/bits"
)

// StepRow adds a row to the fields if raise is set and else subtracts it. It
// returns the tag of the variable whose Field·Sign + bias is then lowest.
//
// The tags are a permutation of the variables. Each replaces the lowest bits of
// its variable's value, so one minimum finds the place, and tags break near ties.
func StepRow[W Weight](row []W, r *Replica, bias []float32, tags []uint32, raise bool) uint32 {
	n := len(r.Field)
	_, _, _, _ = row[n-1], r.Sign[n-1], bias[n-1], tags[n-1]
	tagMask := uint32(1)<<bits.Len(uint(n-1)) - 1
	if active != Generic {
		return math.Float32bits(stepRowVector(row, r, bias, tags, raise, tagMask)) & tagMask
	}
	return math.Float32bits(stepRowGeneric(row, r, bias, tags, raise, tagMask)) & tagMask
}

func stepRowGeneric[W Weight](row []W, r *Replica, bias []float32, tags []uint32, raise bool, tagMask uint32) float32 {
	direction, lowest := int32(-1), float32(math.Inf(1))
	if raise {
		direction = 1
	}
	field := r.Field
	row, sign, bias, tags := row[:len(field)], r.Sign[:len(field)], bias[:len(field)], tags[:len(field)]
	for u, w := range row {
		field[u] += direction * int32(w)
		value := float32(field[u])*sign[u] + bias[u]
		if key := math.Float32frombits(math.Float32bits(value)&^tagMask | tags[u]); key < lowest {
			lowest = key
		}
	}
	return lowest
}
