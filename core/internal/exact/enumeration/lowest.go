package enumeration

import (
	"cmp"
	"container/heap"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
)

// Lowest is [Minimum] for the count best labelings that admits allows, best
// first. If it has finished with fewer, there are no more. If it has not finished, it drops a long list.
func Lowest(p *core.Problem, count int, admits func(core.Labeling) bool, b *budget.Budget) (xs []core.Labeling, finished bool) {
	s := &search{Budget: b, list: shortlist{room: count, admits: admits}}
	return s.solve(p)
}

// A list with fewLabels takes no time to sort and to spell out. Each labeling of a longer one costs popWork, and its labels.
const fewLabels, popWork = 1 << 15, 500

// A shortlist is a heap of the best codes so far, with the worst of them on top.
type shortlist struct {
	room    int
	admits  func(core.Labeling) bool
	levels  []*level
	entries []entry
	added   int
}

// An entry has a code's value on each level. Of two that tie, the one that came first is the better.
type entry struct {
	code   code
	values []int64
	number int
}

func (l *shortlist) compare(a, b entry) int {
	var lead int64
	for k, own := range l.levels {
		lead = lead<<own.rise + (a.values[k] - b.values[k])
		if lead < -own.doubt || lead > own.doubt {
			break
		}
	}
	return cmp.Or(cmp.Compare(lead, 0), a.number-b.number)
}

func (l *shortlist) Len() int           { return len(l.entries) }
func (l *shortlist) Less(i, j int) bool { return l.compare(l.entries[i], l.entries[j]) > 0 }
func (l *shortlist) Swap(i, j int)      { l.entries[i], l.entries[j] = l.entries[j], l.entries[i] }
func (l *shortlist) Push(e any)         { l.entries = append(l.entries, e.(entry)) }

func (l *shortlist) Pop() any {
	last := l.entries[len(l.entries)-1]
	l.entries = l.entries[:len(l.entries)-1]
	return last
}

// consider lists a feasible code that beats the worst of a full list. That worst one is what the search must beat.
func (s *search) consider(c code, value func(*level) int64) {
	l := &s.list
	if l.admits != nil {
		s.Spend(10 * nodeWork)
		if s.suggested && c == s.suggestion || !l.admits(s.expand(c)) {
			return
		}
	}
	e := entry{c, make([]int64, len(s.levels)), l.added}
	for k, own := range s.levels {
		e.values[k] = value(own)
	}
	l.added++
	if len(l.entries) < l.room {
		heap.Push(l, e)
	} else if l.compare(e, l.entries[0]) < 0 {
		l.entries[0] = e
		heap.Fix(l, 0)
	}
	s.found = len(l.entries) == l.room
	for k, own := range s.levels {
		own.best = l.entries[0].values[k]
	}
}

func (s *search) expand(c code) core.Labeling {
	return s.literals.Expand(decode(c, make(core.Labeling, s.n)))
}

// listed empties the heap. It is nil if the list is long and the budget ends.
func (s *search) listed() []core.Labeling {
	xs := make([]core.Labeling, s.list.Len())
	long := (len(xs)-1)*len(s.literals) > fewLabels
	for k := range slices.Backward(xs) {
		if long {
			if s.Spend(popWork + int64(len(s.literals))); s.Poll() {
				return nil
			}
		}
		xs[k] = s.expand(heap.Pop(&s.list).(entry).code)
	}
	return xs
}
