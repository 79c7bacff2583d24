package foreign

import (
	"slices"

	"qpbf/format/internal/scan"
)

// An EntryList holds entries back, for formats in which it matters whether one is listed again.
type EntryList []ListedEntry

type ListedEntry struct {
	U, V int32
	W    float64
}

func (l *EntryList) Add(u, v int, w float64) {
	// Doubling copies far less than append's own growth of a long slice.
	if len(*l) == cap(*l) {
		*l = slices.Grow(*l, len(*l))
	}
	*l = append(*l, ListedEntry{int32(u), int32(v), w})
}

// place tells i j from j i. It puts the diagonal first, as files do, so that most need no sorting.
func (e ListedEntry) place() uint64 {
	if e.U == e.V {
		return uint64(e.U)
	}
	return (uint64(e.U)+1)<<32 | uint64(e.V)
}

// Replay hands on the entries in order: all of them, or only the last at each
// place. It returns the first one that is listed again, or nil.
func (l EntryList) Replay(onlyLast bool, add func(u, v int, w float64)) (repeated *Term) {
	later := l.Repeats()
	for _, e := range l {
		comesAgain := len(later) > 0 && later[e.place()] > 0
		if comesAgain {
			later[e.place()]--
		}
		if comesAgain && repeated == nil {
			repeated = &Term{int(e.U), int(e.V), e.W}
		}
		if !comesAgain || !onlyLast {
			add(int(e.U), int(e.V), e.W)
		}
	}
	return repeated
}

// Repeats counts, for each place that is listed more than once, the listings after the first.
func (l EntryList) Repeats() map[uint64]int {
	if l.ascends() {
		return nil
	}
	places := make([]uint64, len(l))
	for k, e := range l {
		places[k] = e.place()
	}
	slices.Sort(places)
	counts := map[uint64]int{}
	for k := 1; k < len(places); k++ {
		if places[k] == places[k-1] {
			counts[places[k]]++
		}
	}
	return counts
}

func (l EntryList) ascends() bool {
	for k := 1; k < len(l); k++ {
		if l[k].place() <= l[k-1].place() {
			return false
		}
	}
	return true
}

// WarnOfRepeat names what replay returned, if anything, as a file that numbers from base has it.
func WarnOfRepeat(s *scan.Scanner, repeated *Term, base int, outcome string) {
	if repeated != nil {
		s.Warn("the entry %d %d is listed more than once; for each such entry %s", repeated.U+base, repeated.V+base, outcome)
	}
}
