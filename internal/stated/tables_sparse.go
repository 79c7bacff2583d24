package stated

import (
	"slices"

	"qpbf/core"
)

func (l *lowering) addSparse(t table, scope []int32) {
	// A full table can be stated in more ways, so it is made wherever it is not much larger.
	if size := l.labelings(scope); size <= float64(64*len(t.energies)+16) {
		filled := slices.Repeat([]float64{t.otherwise}, int(size))
		for k, energy := range t.energies {
			filled[l.place(scope, t.entry(k))] = energy
		}
		l.addDense(filled, scope)
		return
	}
	otherwise := t.otherwise
	if forbids(otherwise) {
		l.forbidUnlisted(t, scope, nil, 0, len(t.energies))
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
			l.addTerm(energy-otherwise, literals)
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
