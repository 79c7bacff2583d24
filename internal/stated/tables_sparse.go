package stated

import (
	"math"
	"slices"

	"qpbf/core"
)

// worthFilling holds wherever the full table is not much larger, since that can be stated in more ways.
func (t table) worthFilling(labelings float64) bool {
	return labelings <= min(64*float64(len(t.energies))+16, math.MaxInt32)
}

// mostStated bounds how many terms, and how many clauses, the table becomes.
func (l *lowering) mostStated(t table, scope []int32) float64 {
	labelings, listed := l.labelings(scope), float64(len(t.energies))
	if !t.sparse || t.worthFilling(labelings) {
		return labelings
	}
	most := listed
	for _, u := range scope {
		most += float64(mark(forbids(t.otherwise))) * (listed + 1) * float64(l.LabelCount(int(u)))
	}
	return most
}

func (l *lowering) addSparse(t table, scope []int32) {
	if size := l.labelings(scope); t.worthFilling(size) {
		l.filled = slices.Grow(l.filled[:0], int(size))[:int(size)]
		filled := l.filled
		for k := range filled {
			filled[k] = t.otherwise
		}
		for k, energy := range t.energies {
			filled[l.place(scope, t.entry(k))] = energy
		}
		l.addDense(filled, scope)
		return
	}
	otherwise := t.otherwise
	if forbids(otherwise) {
		l.forbidUnlisted(t, scope, make([]core.Assignment, 0, len(scope)), 0, len(t.energies))
		otherwise = 0
	}
	l.addTerm(otherwise, nil)
	literals := make([]core.Assignment, len(scope))
	for k, energy := range t.energies {
		for axis, label := range t.entry(k) {
			literals[axis] = l.literal(int(scope[axis]), int(label))
		}
		if forbids(energy) {
			l.forbid(literals)
		} else {
			l.addTerm(l.difference(energy, otherwise), literals)
		}
	}
}

// forbidUnlisted forbids each shortest extension of the prefix with which no entry
// starts. The entries in the range are those that start with the prefix.
func (l *lowering) forbidUnlisted(t table, scope []int32, prefix []core.Assignment, from, to int) {
	axis := len(prefix)
	if from == to {
		l.forbid(prefix)
		l.checkSize()
		return
	}
	for label := 0; axis < len(scope) && label < l.LabelCount(int(scope[axis])) && l.err == nil; label++ {
		end := from
		for end < to && int(t.entry(end)[axis]) == label {
			end++
		}
		l.forbidUnlisted(t, scope, append(prefix, l.literal(int(scope[axis]), label)), from, end)
		from = end
	}
}
