package stated

import (
	"cmp"
	"errors"
	"fmt"
	"hash/maphash"
	"iter"
	"math"
	"slices"
	"sort"
	"unsafe"
)

// Tables each have an energy for every labeling of a scope, and +Inf forbids that
// labeling. A table is held once, however many scopes use it.
type Tables struct {
	// Each table has an arity and so many energies. A dense one has one for each
	// labeling, in which the last variable changes fastest. A sparse one lists
	// labelings in ascending order, and has the energy otherwise at the rest.
	arities, lengths, sparse []int32
	otherwise, energies      []float64
	labels                   []int32
	// Each use has a table and a scope.
	uses, scopes []int32

	// starts and needs follow from the above.
	starts []tableStart
	// needs has, for each axis of each sparse table, how many labels its entries need.
	needs []int32
	// byContent finds a table again while they are being added.
	byContent map[uint64]int
}

type tableStart struct{ energies, labels, needs int }

// A table is a view of one.
type table struct {
	arity         int
	sparse        bool
	otherwise     float64
	energies      []float64
	labels, needs []int32
}

// An Entry is the energy of one labeling of a table's scope.
type Entry struct {
	Labels []int
	Energy float64
}

// smallestShared is how many numbers make it worth looking for an equal table.
const smallestShared = 9

var errForbidsAll = errors.New("a table forbids every labeling")

func forbids(energy float64) bool { return energy > math.MaxFloat64 }

// AddDense adds a dense table on a scope. It keeps no reference to either.
func (m *Model) AddDense(scope []int, energies []float64) error {
	if m.begun != nil {
		if !slices.ContainsFunc(energies, isLarge) {
			return m.begun.addNow(scope, energies)
		}
		if err := m.keepTables(); err != nil {
			return err
		}
	}
	t := Terms[Tables](m)
	number, err := t.define(table{arity: len(scope), energies: energies})
	if err != nil {
		return err
	}
	return t.Use(m, number, scope)
}

// AddSparse adds a sparse table on a scope. The entries may be of any package's type.
func AddSparse[E ~struct {
	Labels []int
	Energy float64
}](m *Model, scope []int, otherwise float64, entries []E) error {
	own := make([]Entry, len(entries))
	for k, e := range entries {
		own[k] = Entry(e)
	}
	t := Terms[Tables](m)
	number, err := t.DefineSparse(len(scope), otherwise, own)
	if err != nil {
		return err
	}
	return t.Use(m, number, scope)
}

// define returns the number of a table that is equal to the given one.
func (t *Tables) define(added table) (int, error) {
	if len(added.energies)+len(added.labels) < smallestShared {
		return t.add(added)
	}
	key := maphash.Comparable(processSeed, [...]uint64{uint64(added.arity), math.Float64bits(added.otherwise), hashOf(added.energies), hashOf(added.labels)})
	if k, seen := t.byContent[key]; seen && t.table(k).equal(added) {
		return k, nil
	}
	k, err := t.add(added)
	if err != nil {
		return 0, err
	}
	if t.byContent == nil {
		t.byContent = map[uint64]int{}
	}
	t.byContent[key] = k
	return k, nil
}

func hashOf[T int32 | float64](numbers []T) uint64 {
	return maphash.Bytes(processSeed, unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(numbers))), len(numbers)*int(unsafe.Sizeof(T(0)))))
}

func (t table) equal(other table) bool {
	return t.arity == other.arity && t.sparse == other.sparse && t.otherwise == other.otherwise && slices.Equal(t.energies, other.energies) && slices.Equal(t.labels, other.labels)
}

// DefineSparse returns the number of a table that has the energy otherwise wherever no
// entry says else. Of entries with the same labels, the last counts. It reorders them.
func (t *Tables) DefineSparse(arity int, otherwise float64, entries []Entry) (int, error) {
	for k := 1; k < len(entries); k++ {
		if slices.Compare(entries[k-1].Labels, entries[k].Labels) >= 0 {
			slices.Reverse(entries)
			slices.SortStableFunc(entries, func(a, b Entry) int { return slices.Compare(a.Labels, b.Labels) })
			entries = slices.CompactFunc(entries, func(a, b Entry) bool { return slices.Equal(a.Labels, b.Labels) })
			break
		}
	}
	added := table{arity: arity, sparse: true, otherwise: otherwise, energies: make([]float64, 0, len(entries)), labels: make([]int32, 0, arity*len(entries))}
	for _, e := range entries {
		if len(e.Labels) != arity {
			return 0, fmt.Errorf("an entry has %d labels for %d variables", len(e.Labels), arity)
		}
		for _, label := range e.Labels {
			added.labels = append(added.labels, index(label))
		}
		added.energies = append(added.energies, e.Energy)
	}
	return t.define(added)
}

func (t *Tables) add(added table) (int, error) {
	if err := added.check(); err != nil {
		return 0, err
	}
	t.register(added, tableStart{len(t.energies), len(t.labels), len(t.needs)})
	t.arities, t.lengths, t.sparse = append(t.arities, int32(added.arity)), append(t.lengths, int32(len(added.energies))), append(t.sparse, mark(added.sparse))
	t.otherwise, t.energies, t.labels = append(t.otherwise, added.otherwise), append(t.energies, added.energies...), append(t.labels, added.labels...)
	return len(t.arities) - 1, nil
}

func (t *Tables) register(added table, start tableStart) {
	t.starts = append(t.starts, start)
	if len(added.labels) == 0 {
		return
	}
	t.needs = append(t.needs, make([]int32, added.arity)...)
	for k, label := range added.labels {
		need := &t.needs[start.needs+k%added.arity]
		*need = max(*need, label+1)
	}
}

func (t *Tables) table(k int) table {
	start := t.starts[k]
	found := table{arity: int(t.arities[k]), sparse: t.sparse[k] != 0, otherwise: t.otherwise[k], energies: t.energies[start.energies:][:t.lengths[k]]}
	if found.sparse && len(found.energies) > 0 {
		found.labels, found.needs = t.labels[start.labels:][:found.arity*len(found.energies)], t.needs[start.needs:][:found.arity]
	}
	return found
}

// entry has the labels of a sparse table's k-th entry.
func (t table) entry(k int) []int32 { return t.labels[k*t.arity:][:t.arity] }

// Use adds the table with that number on a scope of the model's variables.
func (t *Tables) Use(m *Model, number int, scope []int) error {
	from := len(t.scopes)
	for _, u := range scope {
		t.scopes = append(t.scopes, index(u))
	}
	t.uses = append(t.uses, int32(number))
	return t.table(number).checkScope(&m.domains, t.scopes[from:])
}

// used yields the number of each use's table, and its scope.
func (t *Tables) used() iter.Seq2[int, []int32] {
	return func(yield func(int, []int32) bool) {
		scopes := t.scopes
		for _, k := range t.uses {
			if !yield(int(k), scopes[:t.arities[k]]) {
				return
			}
			scopes = scopes[t.arities[k]:]
		}
	}
}

func (t *Tables) kind() string { return "tables" }

func (t *Tables) fields() []field {
	return []field{
		{"arities", &t.arities}, {"lengths", &t.lengths}, {"sparse", &t.sparse}, {"otherwise", &t.otherwise},
		{"energies", &t.energies}, {"labels", &t.labels}, {"uses", &t.uses}, {"scopes", &t.scopes},
	}
}

func (t *Tables) check(d *domains) error {
	if err := t.checkTables(); err != nil {
		return err
	}
	scopes := t.scopes
	for use, k := range t.uses {
		if k < 0 || int(k) >= len(t.arities) {
			return fmt.Errorf("there is no table %d: there are %d, numbered from 0", k, len(t.arities))
		}
		if int(t.arities[k]) > len(scopes) {
			return errLengths
		}
		if err := t.table(int(k)).checkScope(d, scopes[:t.arities[k]]); err != nil {
			return fmt.Errorf("scope %d: %w", use, err)
		}
		scopes = scopes[t.arities[k]:]
	}
	if len(scopes) > 0 {
		return errLengths
	}
	return nil
}

func (t *Tables) checkTables() error {
	count := len(t.arities)
	if len(t.sparse) != count || len(t.otherwise) != count || checkLengths(t.lengths, count, len(t.energies)) != nil {
		return errLengths
	}
	t.starts, t.needs, t.byContent = t.starts[:0], t.needs[:0], nil
	var start tableStart
	for k, energies := range pieces(t.energies, t.lengths) {
		found := table{arity: int(t.arities[k]), sparse: t.sparse[k] != 0, otherwise: t.otherwise[k], energies: energies}
		labels := int64(found.arity) * int64(len(energies)) * int64(mark(found.sparse))
		if found.arity < 0 || labels > int64(len(t.labels)-start.labels) {
			return errLengths
		}
		found.labels = t.labels[start.labels:][:labels]
		if err := found.check(); err != nil {
			return fmt.Errorf("table %d: %w", k, err)
		}
		t.register(found, start)
		start = tableStart{start.energies + len(energies), start.labels + len(found.labels), len(t.needs)}
	}
	if start.labels != len(t.labels) {
		return errLengths
	}
	return nil
}

func (t table) check() error {
	for k := 1; t.sparse && k < len(t.energies); k++ {
		if slices.Compare(t.entry(k-1), t.entry(k)) >= 0 {
			return fmt.Errorf("the labels of entry %d do not come after those before it", k)
		}
	}
	for _, label := range t.labels {
		if label < 0 || label == math.MaxInt32 {
			return fmt.Errorf("there is no label %d", label)
		}
	}
	return cmp.Or(checkEnergies(t.otherwise), checkEnergies(t.energies...))
}

func checkEnergies(energies ...float64) error {
	for _, e := range energies {
		if !(e > math.Inf(-1)) {
			return fmt.Errorf("the energy %v is neither finite nor +Inf", e)
		}
	}
	return nil
}

func (t table) checkScope(d *domains, scope []int32) error {
	for axis, u := range scope {
		if err := checkIndex(int(u), d.n); err != nil {
			return err
		}
		if domain := d.Domain(int(u)); !domain.Labels && !domain.isBit() {
			return fmt.Errorf("variable %d is an integer, and a table needs labels or bits", u)
		}
		if count := d.LabelCount(int(u)); len(t.needs) > 0 && int(t.needs[axis]) > count {
			return fmt.Errorf("variable %d has no label %d: it has %d, numbered from 0", u, t.needs[axis]-1, count)
		}
	}
	if len(scope) == 0 && (t.sparse || len(t.energies) == 1) && forbids(t.at(d, nil, nil)) {
		return errForbidsAll
	}
	if need := d.labelings(scope); !t.sparse && need != float64(len(t.energies)) {
		return fmt.Errorf("the table has %d entries, but its scope needs %.0f", len(t.energies), need)
	}
	return nil
}

// labelings is a float64, which cannot wrap around.
func (d *domains) labelings(scope []int32) float64 {
	count := 1.0
	for _, u := range scope {
		count *= float64(d.LabelCount(int(u)))
	}
	return count
}

func (t *Tables) degree() int { return longest(t.arities) }

func (t *Tables) addEnergy(s *sum, d *domains, values []int64) {
	var labels []int32
	for k, scope := range t.used() {
		labels = labels[:0]
		for _, u := range scope {
			labels = append(labels, int32(values[u]))
		}
		s.add(t.table(k).at(d, scope, labels))
	}
}

func (t *Tables) eachRange(d *domains, visit func(termRange)) {
	var energies []float64
	for k, scope := range t.used() {
		used := t.table(k)
		if energies = append(energies[:0], used.energies...); float64(len(energies)) < d.labelings(scope) {
			energies = append(energies, used.otherwise)
		}
		visit(termRange{slices.DeleteFunc(energies, forbids), always})
	}
}

func (t *Tables) mapped(change func(float64) float64) terms {
	changed := *t
	changed.otherwise, changed.energies = mapAll(t.otherwise, change), mapAll(t.energies, change)
	return &changed
}

func (t table) at(d *domains, scope, labels []int32) float64 {
	if !t.sparse {
		return t.energies[d.place(scope, labels)]
	}
	if k, listed := sort.Find(len(t.energies), func(k int) int { return slices.Compare(labels, t.entry(k)) }); listed {
		return t.energies[k]
	}
	return t.otherwise
}

// place is that of the labels in a dense table.
func (d *domains) place(scope, labels []int32) (at int) {
	for axis, u := range scope {
		at = at*d.LabelCount(int(u)) + int(labels[axis])
	}
	return at
}
