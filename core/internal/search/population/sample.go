// Package population keeps good labelings that are far apart, and breeds from them.
package population

import (
	"cmp"
	"encoding/binary"
	"math/bits"
	"slices"

	"qpbf/core"
)

// A Sample is a labeling and its energy, by whatever measure its finder uses. The labeling is shared, and never changed.
type Sample struct {
	X      core.Labeling
	Energy float64
	// Visits counts the searches around it.
	Visits int
}

// Ranked sorts the samples, best first, and returns them.
func Ranked(samples []Sample) []Sample {
	slices.SortStableFunc(samples, func(a, b Sample) int { return cmp.Compare(a.Energy, b.Energy) })
	return samples
}

// Labelings are those of the first samples.
func Labelings(samples []Sample, most int) (xs []core.Labeling) {
	for _, s := range samples[:min(most, len(samples))] {
		xs = append(xs, s.X)
	}
	return xs
}

// Distance counts the variables in which a differs from b, or from the mirror
// image of b if that is nearer.
func Distance(a, b core.Labeling) int {
	differ := Differences(a, b)
	return min(differ, len(a)-differ)
}

// Differences counts the variables in which a and b differ.
func Differences(a, b core.Labeling) (count int) {
	for ; len(a) >= 8; a, b = a[8:], b[8:] {
		count += bits.OnesCount64(binary.LittleEndian.Uint64(a) ^ binary.LittleEndian.Uint64(b))
	}
	for u, value := range a {
		count += int(value ^ b[u])
	}
	return count
}
