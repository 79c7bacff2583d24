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

// filled has the energy of every labeling of the scope, in room if that is large enough.
func (t table) filled(d *domains, scope []int32, room []float64) []float64 {
	if !t.sparse {
		return append(room[:0], t.energies...)
	}
	size := int(d.labelings(scope))
	room = slices.Grow(room[:0], size)[:size]
	for k := range room {
		room[k] = t.otherwise
	}
	for k, energy := range t.energies {
		room[d.place(scope, t.entry(k))] = energy
	}
	return room
}

func (l *lowering) addSparse(t table, scope []int32) {
	if size := l.labelings(scope); t.worthFilling(size) {
		l.filled = t.filled(l.domains, scope, l.filled)
		l.addDense(l.filled, scope)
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
