package kernel

import "math"

// Strip is the number of labelings that enumeration looks at in one step.
const Strip = 32

// StripsBelow has a bit for each of up to 32 strips in which some value, plus its
// offset and the strip's base, is below the limit. No difference may overflow.
func StripsBelow(strips [][Strip]int64, offsets *[Strip]int64, bases []int64, limit int64) uint32 {
	_ = bases[len(strips)-1]
	return stripsBelowActive(strips, offsets, bases, limit)
}

func stripsBelowGeneric(strips [][Strip]int64, offsets *[Strip]int64, bases []int64, limit int64) (set uint32) {
	for s := range strips {
		values, lead := &strips[s], bases[s]-limit
		var signs int64
		for k := 0; k < Strip; k += 4 {
			signs |= (values[k] + offsets[k] + lead) | (values[k+1] + offsets[k+1] + lead) |
				(values[k+2] + offsets[k+2] + lead) | (values[k+3] + offsets[k+3] + lead)
		}
		set |= uint32(uint64(signs)>>63) << s
	}
	return set
}

// Side is that of the square that [LeastSum] looks at.
const Side = 256

// LeastSum is the least of the values, each plus the offset of its column and the base of its row. No sum may overflow.
func LeastSum(values *[Side][Side]int16, offsets, bases *[Side]int16) int16 {
	return int16(leastSumActive(values[:], offsets, bases))
}

func leastSumGeneric(values [][Side]int16, offsets, bases *[Side]int16) int32 {
	least := int32(math.MaxInt16)
	for row := range values {
		own, limit := &values[row], least-int32(bases[row])
		for k := range own {
			if sum := int32(own[k]) + int32(offsets[k]); sum < limit {
				limit = sum
			}
		}
		least = limit + int32(bases[row])
	}
	return least
}
