package stated

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"math"
	"slices"
)

// count rehearses a table's lowering once for each shape of scope that it is used on.
func (t *Tables) count(l *lowering) {
	// The entries alone may show that there is no time for rehearsals.
	const smallestCounted = 4
	for _, k := range t.uses {
		if t.lengths[k] > smallestCounted {
			l.size.Entries += float64(t.lengths[k])
		}
	}
	if l.checkSize(); l.rough {
		t.countRoughly(l)
		return
	}
	sizes, shape, shared := map[string]Size{}, []byte(nil), len(t.uses) > len(t.arities)
	for k, scope := range t.used() {
		shape = binary.AppendUvarint(shape[:0], uint64(k))
		for _, u := range scope {
			shape = binary.AppendUvarint(shape, uint64(l.LabelCount(int(u))))
		}
		size, known := sizes[string(shape)]
		if !known && l.err == nil {
			if size = l.rehearse(func(l *lowering) { l.addTable(t.table(k), scope) }); shared {
				sizes[string(shape)] = size
			}
		}
		l.size.add(size)
		l.checkSize()
	}
}

// countRoughly has a term for each labeling that a table may state, and a clause too if any table forbids.
func (t *Tables) countRoughly(l *lowering) {
	clauses := float64(mark(slices.ContainsFunc(t.energies, forbids) || slices.ContainsFunc(t.otherwise, forbids)))
	for k, scope := range t.used() {
		stated, arity := l.mostStated(t.table(k), scope), float64(len(scope))
		if l.size.Constraints += clauses * stated; arity > 2 {
			l.size.add(Size{Pairs: stated * arity, Nonzeros: clauses * stated * arity})
		} else if arity == 2 {
			l.size.Pairs += stated
		}
	}
}

func (t *Tables) lower(l *lowering) {
	use := 0
	for k, scope := range t.used() {
		if l.addTable(t.table(k), scope); l.err != nil {
			l.err = fmt.Errorf("table %d: %w", use, l.err)
			return
		}
		if l.checkSize(); l.err != nil {
			return
		}
		use++
	}
}

func (l *lowering) addTable(t table, scope []int32) {
	l.stateIn(t.otherwise)
	l.stateIn(t.energies...)
	if t.sparse {
		l.addSparse(t, scope)
	} else {
		l.addDense(t.energies, scope)
	}
}

// ExpectPairs says that the model has all its variables, and will only get dense tables on at
// most two. If the variables are bits, it will be dropped once it is attached, so it keeps no table
// until one has a large energy.
func (m *Model) ExpectPairs() {
	if !m.Encoded() {
		m.begun = m.begin(newEncoding(&m.domains), m.Limits.checkSize)
	}
}

// keepTables ends what [Model.ExpectPairs] began, since adding a large energy to the others might round them away.
func (m *Model) keepTables() (err error) {
	l := m.begun
	m.begun = nil
	if m.Function, err = l.quadratic.Build(); err != nil {
		return err
	}
	if isZero(m.Function) {
		m.Function = nil // A stream would not keep it.
	}
	for _, c := range l.forbidden {
		energies := make([]float64, 4)
		energies[2*c[0].Value+c[1].Value] = math.Inf(1)
		if u, v := c[0].Variable, c[1].Variable; m.LabelCount(u) == 2 { // Lowering forbids a label that is lacking once more.
			err = cmp.Or(err, m.AddDense([]int{u, v}, energies))
		}
	}
	return err
}

func (l *lowering) addNow(scope []int, energies []float64) error {
	t, variables := table{arity: len(scope), energies: energies}, make([]int32, 0, 2)
	for _, u := range scope {
		variables = append(variables, index(u))
	}
	if err := cmp.Or(t.check(), t.checkScope(l.domains, variables)); err != nil {
		return err
	}
	l.addTable(t, variables)
	l.checkSize()
	return l.err
}
