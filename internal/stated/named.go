package stated

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"qpbf/core"
	"qpbf/internal/numbers"
	"qpbf/internal/pages"
)

// A Shaped is an array with any number of axes, of which the last changes fastest.
type Shaped struct {
	Shape   []int
	Numbers []float64
}

// A ShapedList is the same in any type.
type ShapedList struct {
	Shape   []int
	Numbers numbers.List
}

// A layout says which shapes a named array may have, in the notation of the manual, and which other arrays it needs.
// S stands for the grid's sizes and D for their number, K for as many sizes of any kind, and r+1 for one more than r.
// Any other letter is a size that is the same wherever it stands.
type layout struct {
	name, shapes string
	needs        []string
}

var layouts = []layout{
	{"unary", "S L", nil},
	{"table", "L L", nil},
	{"offsets", "k D", []string{"offset_weights"}},
	{"offset_weights", "k|k S", []string{"offsets"}},
	{"edges", "m 2", []string{"edge_weights|edge_tables"}},
	{"edge_weights", "m", []string{"edges"}},
	{"edge_tables", "m L L", []string{"edges"}},
	{"kernel", "K", []string{"kernel_target"}},
	{"kernel_target", "S", []string{"kernel"}},
	{"kernel_weight", "|1", []string{"kernel"}},
	{"matrix_target", "r", []string{"matrix|matrix_data"}},
	{"matrix", "r n", []string{"matrix_target"}},
	{"matrix_data", "e", []string{"matrix_indices", "matrix_indptr", "matrix_target"}},
	{"matrix_indices", "e", []string{"matrix_data"}},
	{"matrix_indptr", "r+1", []string{"matrix_data"}},
	{"matrix_weights", "r", []string{"matrix_target"}},
	{"features", "g S d", []string{"feature_weights"}},
	{"feature_weights", "g", []string{"features"}},
	{"volume", "|1|2", nil},
	{"constant", "|1", nil},
	{"start", "S", nil},
}

// CheckNames says which name no array of a model can have.
func CheckNames(names []string) error {
	var known []string
	for _, l := range layouts {
		known = append(known, l.name)
	}
	for _, name := range names {
		if !slices.Contains(known, name) {
			return fmt.Errorf("the array %.80q is not one of a model's, which are %s", name, strings.Join(known, ", "))
		}
	}
	return nil
}

// CheckShapes says why arrays with these names and shapes are no model, or are past the limits.
func CheckShapes(shapes map[string][]int, limits Limits) error {
	names := slices.Sorted(maps.Keys(shapes))
	if err := CheckNames(names); err != nil {
		return err
	}
	for _, name := range names {
		if err := checkSize(name, shapes[name], limits); err != nil {
			return fmt.Errorf("the array %q has the shape %s: %w", name, SpellShape(shapes[name]), err)
		}
	}
	unary, given := shapes["unary"]
	if !given {
		return fmt.Errorf("the array %q is missing: it gives the model its shape and its labels", "unary")
	}
	axes := len(unary) - 1
	if axes < 1 || axes > Axes || unary[axes] < 1 {
		return fmt.Errorf("the array %q has the shape %s, but needs one to three axes for the variables, and a last one with a cost for each label", "unary", SpellShape(unary))
	}
	sizes := map[string][]int{"S": unary[:axes], "D": {axes}, "n": {int(sizeOf(unary[:axes]))}, "1": {1}, "2": {2}}
	for _, l := range layouts {
		if shape, given := shapes[l.name]; given {
			if err := cmp.Or(l.checkNeeds(shapes), l.checkShape(shape, sizes)); err != nil {
				return err
			}
		}
	}
	return nil
}

func sizeOf(shape []int) float64 {
	count := 1.0
	for _, size := range shape {
		count *= float64(size)
	}
	return count
}

func checkSize(name string, shape []int, limits Limits) error {
	count := func(shape []int) uint64 { return uint64(min(sizeOf(shape), math.MaxInt64/2)) }
	var err error
	switch {
	case len(shape) > Axes+2:
		return fmt.Errorf("no array of a model has more than %d axes", Axes+2)
	case slices.ContainsFunc(shape, func(size int) bool { return size < 0 || size > math.MaxInt32 }):
		return fmt.Errorf("a size must be from 0 to %d", math.MaxInt32)
	case name == "unary" && len(shape) > 0:
		err = limits.Check(count(shape[:len(shape)-1]), 0)
	case name == "matrix" || name == "matrix_data":
		err = checkIndexed(count(shape), limits.Nonzeros, "entries", "--max-nonzeros")
	}
	return cmp.Or(err, checkIndexed(count(shape), min(limits.Pairs, math.MaxInt32)+min(limits.Variables, math.MaxInt32), "numbers", "--max-pairs"))
}

func (l layout) checkNeeds(shapes map[string][]int) error {
	for _, need := range l.needs {
		choices := strings.Split(need, "|")
		given := slices.DeleteFunc(slices.Clone(choices), func(name string) bool { _, given := shapes[name]; return !given })
		if spelled := `"` + strings.Join(choices, `" or "`) + `"`; len(given) == 0 {
			return fmt.Errorf("the array %q needs the array %s", l.name, spelled)
		} else if len(given) > 1 {
			return fmt.Errorf("the array %q takes the array %s, and not both", l.name, spelled)
		}
	}
	return nil
}

// checkShape also learns the sizes that letters stand for.
func (l layout) checkShape(shape []int, sizes map[string][]int) error {
	var wanted []string
	for choice := range strings.SplitSeq(l.shapes, "|") {
		// A size that is not known yet is -1.
		var want []int
		learnt := map[string]int{}
		for letter := range strings.FieldsSeq(choice) {
			switch own, known := sizes[letter]; {
			case letter == "K":
				want = slices.Repeat([]int{-1}, len(sizes["S"]))
			case letter == "r+1":
				want = []int{sizes["r"][0] + 1}
			case known:
				want = append(want, own...)
			default:
				learnt[letter], want = len(want), append(want, -1)
			}
		}
		if slices.EqualFunc(shape, want, func(size, wanted int) bool { return size == wanted || wanted < 0 }) {
			for letter, axis := range learnt {
				sizes[letter] = shape[axis : axis+1]
			}
			return nil
		}
		wanted = append(wanted, strings.ReplaceAll(SpellShape(want), "-1", "any"))
	}
	return fmt.Errorf("the array %q has the shape %s, but needs %s", l.name, SpellShape(shape), strings.Join(wanted, " or "))
}

// SpellShape writes it as NumPy does.
func SpellShape(shape []int) string {
	if most := 2 * Axes; len(shape) > most {
		return strings.TrimSuffix(SpellShape(shape[:most]), ")") + ", ...)"
	}
	if len(shape) == 1 {
		return fmt.Sprintf("(%d,)", shape[0])
	}
	return "(" + strings.ReplaceAll(strings.Trim(fmt.Sprint(shape), "[]"), " ", ", ") + ")"
}

// FromArrays is [FromLists] for slices.
func FromArrays(arrays map[string]Shaped, rows []core.Constraint, limits Limits) (*core.Problem, error) {
	lists := map[string]ShapedList{}
	for name, a := range arrays {
		lists[name] = ShapedList{a.Shape, numbers.Of(a.Numbers)}
	}
	return FromLists(lists, rows, limits)
}

// FromLists is the problem of a model as named arrays, with further rows on the labels' numbers. It keeps the numbers.
// Those of "unary" may be absent for all 0.
func FromLists(arrays map[string]ShapedList, rows []core.Constraint, limits Limits) (*core.Problem, error) {
	shapes := map[string][]int{}
	for _, name := range slices.Sorted(maps.Keys(arrays)) {
		a := arrays[name]
		if shapes[name] = a.Shape; sizeOf(a.Shape) != float64(a.Numbers.Len()) && (name != "unary" || !a.Numbers.Absent()) {
			return nil, fmt.Errorf("the array %.80q has %d numbers, which do not fill the shape %s", name, a.Numbers.Len(), SpellShape(a.Shape))
		}
	}
	if err := CheckShapes(shapes, limits); err != nil {
		return nil, err
	}
	unary := shapes["unary"]
	m := New(int(sizeOf(unary[:len(unary)-1])), limits)
	m.shape = converted[int32](unary)
	p := &core.Problem{Constraints: slices.Clip(rows)}
	if len(unary) == 3 && m.n > 0 {
		p.Source.Width, p.Source.Height = unary[1], unary[0]
	}
	if err := cmp.Or(m.takeTerms(arrays), m.takeVolume(p, arrays), m.takeStart(arrays)); err != nil {
		return nil, err
	}
	if err := m.Attach(p); err != nil {
		return nil, err
	}
	return p, nil
}

// takeTerms relies on each kind of term to store its arrays under the names that users give them.
func (m *Model) takeTerms(arrays map[string]ShapedList) error {
	own := maps.Clone(arrays)
	if s := own["unary"].Numbers.Summary(); s.Largest() == 0 && !s.Infinite {
		delete(own, "unary")
	}
	if dense, given := own["matrix"]; given {
		own["matrix_data"] = dense
	}
	if kernel, given := own["kernel"]; given {
		own["kernel_shape"] = ShapedList{Numbers: numbers.Of(kernel.Shape)}
	}
	for _, t := range []terms{new(Unaries), new(Neighbours), new(Squares), new(Gaussians)} {
		used := false
		for _, f := range t.fields() {
			if a, given := own[f.name]; given {
				if err := f.take(f.name, a.Numbers); err != nil {
					return err
				}
				// Neighbours always get the table, so that it is checked.
				used = used || f.name != "table" || t.kind() == "neighbours"
			}
		}
		if used {
			m.terms = append(m.terms, t)
		}
	}
	return nil
}

func (m *Model) takeVolume(p *core.Problem, arrays map[string]ShapedList) error {
	sides := numbers.As[float64](arrays["volume"].Numbers)
	if sides == nil {
		return nil
	}
	row := core.Constraint{Name: "volume", Terms: pages.Make[core.Term](m.n), Lower: slices.Min(sides), Upper: slices.Max(sides)}
	if !(row.Lower < math.Inf(1) && row.Upper > math.Inf(-1)) {
		return fmt.Errorf("the array %q holds %v, which is no sum and no range", "volume", sides)
	}
	for u := range row.Terms {
		row.Terms[u] = core.Term{Variable: u, Weight: 1}
	}
	p.Constraints = append(p.Constraints, row)
	return m.Limits.CheckRows(1, uint64(m.n))
}

func (m *Model) takeStart(arrays map[string]ShapedList) error {
	m.answer.values = arrays["start"].Numbers.Narrowed()
	if err := m.checkValues(m.answer.values); err != nil {
		return fmt.Errorf("the array %q: %w", "start", err)
	}
	return nil
}
