package foreign

import (
	"cmp"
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

// IsMirrored reports whether there are pairs, and each is listed as i j and as j i with the same weight.
func (l EntryList) IsMirrored() bool {
	// Nearly all lists fail this test, which needs no copy.
	balance, pairs := int64(0), 0
	for _, e := range l {
		if e.U != e.V {
			balance, pairs = balance+int64(e.U)-int64(e.V), pairs+1
		}
	}
	if balance != 0 || pairs == 0 {
		return false
	}
	var up, down EntryList
	for _, e := range l {
		if e.U < e.V {
			up = append(up, e)
		} else if e.U > e.V {
			down = append(down, ListedEntry{e.V, e.U, e.W})
		}
	}
	order := func(a, b ListedEntry) int { return cmp.Or(cmp.Compare(a.place(), b.place()), cmp.Compare(a.W, b.W)) }
	slices.SortFunc(up, order)
	slices.SortFunc(down, order)
	return slices.Equal(up, down)
}

// OneWay drops one direction of a mirrored list.
func (l EntryList) OneWay() EntryList {
	return slices.DeleteFunc(l, func(e ListedEntry) bool { return e.U > e.V })
}

// EachEdgeOnce takes a mirrored list of a graph for what it is: its adjacency matrix. Terms of any other meaning add.
func (l EntryList) EachEdgeOnce(s *scan.Scanner) EntryList {
	if s.Meaning != scan.Edges || !l.IsMirrored() {
		return l
	}
	s.Warn("every edge is listed in both directions, and was counted once; if both are meant to count, each cut is twice as large")
	return l.OneWay()
}

// WarnOfRepeat names what replay returned, if anything, as a file that numbers from base has it.
func WarnOfRepeat(s *scan.Scanner, repeated *Term, base int, outcome string) {
	if repeated != nil {
		s.Warn("the entry %d %d is listed more than once; for each such entry %s", repeated.U+base, repeated.V+base, outcome)
	}
}
