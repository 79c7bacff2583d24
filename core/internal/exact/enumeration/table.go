package enumeration

import (
	"slices"

	"qpbf/core/internal/model"
)

// A codeSet has a bit for each code of a block, and a word for each strip.
type codeSet [mostStrips]uint32

// A table gives each code of a block a value, and finds all whose values are in a range at once.
type table struct {
	// values are distinct and ascend, and under[k] has the codes whose value is below values[k].
	values []int64
	under  []codeSet
}

func newTable(values []int64) *table {
	t := &table{values: slices.Compact(slices.Sorted(slices.Values(values)))}
	t.under = make([]codeSet, len(t.values)+1)
	for c, value := range values {
		t.under[t.rank(value)+1][c/stripLength] |= 1 << (c % stripLength)
	}
	for k := range t.values {
		for strip, set := range t.under[k] {
			t.under[k+1][strip] |= set
		}
	}
	return t
}

// rank is the number of distinct values below the given one.
func (t *table) rank(value int64) int {
	rank, _ := slices.BinarySearch(t.values, value)
	return rank
}

// keep takes the codes whose values are not allowed out of a set.
func (t *table) keep(allowed model.Range, set *codeSet) {
	tooLow, notTooHigh := &t.under[t.rank(allowed.Lower)], &t.under[t.rank(allowed.Upper+1)]
	for strip := range set {
		set[strip] &= notTooHigh[strip] &^ tooLow[strip]
	}
}
