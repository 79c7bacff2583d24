package format_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
)

// A mixedModel is a small program with its definition in plain arithmetic. Its integers come first.
type mixedModel struct {
	integers  int
	bounds    [][2]float64
	objective []mixedTerm
	maximize  bool
	rows      []mixedRow
	// set is an SOS1, or nil.
	set []int
}

// A mixedTerm has -1 for a variable that it lacks.
type mixedTerm struct {
	u, v int
	w    float64
}

type mixedRow struct {
	terms    []mixedTerm
	relation string
	side     float64
	// The row binds only if the variable 0 has the value when, unless that is -1.
	when int
}

type mixedDraw struct {
	*rand.Rand
	*mixedModel
}

func anyOf[T any](d mixedDraw, from ...T) T { return from[d.IntN(len(from))] }

// mixedFamilies each give rows to a model that has its variables and a linear objective.
var mixedFamilies = map[string]struct {
	continuous, unbounded int
	rows                  func(mixedDraw)
}{
	"continuous, any rows":   {2, 0, mixedDraw.anyRows},
	"continuous, unit rows":  {3, 0, mixedDraw.unitRows},
	"start times":            {3, 0, mixedDraw.differences},
	"absolute values":        {3, 0, mixedDraw.absoluteValues},
	"continuous, products":   {2, 0, mixedDraw.products},
	"continuous, logic":      {2, 0, mixedDraw.logic},
	"both kinds":             {1, 1, mixedDraw.anyRows},
	"unbounded, any rows":    {0, 2, mixedDraw.anyRows},
	"unbounded, unit rows":   {0, 3, mixedDraw.unitRows},
	"unbounded, differences": {0, 3, mixedDraw.differences},
	"unbounded, products":    {0, 2, mixedDraw.products},
	"unbounded, logic":       {0, 2, mixedDraw.logic},
	"bounded, products":      {0, 0, mixedDraw.products},
	"bounded, logic":         {0, 0, mixedDraw.logic},
}

// drawMixed has a bit and a small integer, and then the variables that are under test.
func drawMixed(random *rand.Rand, family string) *mixedModel {
	f, inf := mixedFamilies[family], math.Inf(1)
	d := mixedDraw{random, &mixedModel{integers: 2 + f.unbounded, bounds: [][2]float64{{0, 1}}, maximize: random.IntN(4) == 0}}
	d.bounds = append(d.bounds, anyOf(d, [2]float64{0, 1}, [2]float64{0, 1}, [2]float64{-1, 1}))
	for range f.unbounded {
		d.bounds = append(d.bounds, anyOf(d, [2]float64{0, inf}, [2]float64{0, inf}, [2]float64{1, inf}, [2]float64{-2, inf}, [2]float64{-inf, 2}, [2]float64{-inf, inf}))
	}
	for range f.continuous {
		d.bounds = append(d.bounds, anyOf(d, [2]float64{0, inf}, [2]float64{0, inf}, [2]float64{0, 1}, [2]float64{0, 0.5}, [2]float64{-1.5, 4}, [2]float64{-inf, inf}))
	}
	for len(d.bounds) < 4 && f.continuous+f.unbounded == 0 {
		d.bounds, d.integers = append(d.bounds, anyOf(d, [2]float64{0, 1}, [2]float64{0, 3}, [2]float64{-2, 2})), d.integers+1
	}
	for u, bounds := range d.bounds {
		w := float64(d.IntN(4))
		if math.IsInf(bounds[0], 0) && d.IntN(2) == 0 {
			w = 0
		}
		if d.maximize != (d.IntN(8) == 0 || !math.IsInf(bounds[1], 0) && d.IntN(2) == 0) {
			w = -w
		}
		d.objective = append(d.objective, mixedTerm{u, -1, w})
	}
	f.rows(d)
	return d.mixedModel
}

func (d mixedDraw) tested() int { return 2 + d.IntN(len(d.bounds)-2) }

// add gives the row a term on a bounded integer, and a side.
func (d mixedDraw) add(relation string, terms ...mixedTerm) {
	side := float64(d.IntN(7)-2) / anyOf(d, 1.0, 1, 1, 2)
	d.rows = append(d.rows, mixedRow{append(terms, mixedTerm{d.IntN(2), -1, anyOf(d, -3.0, -2, -1, 1, 2, 3)}), relation, side, -1})
}

func (d mixedDraw) rowsOf(count int, weights ...float64) {
	for range count {
		var terms []mixedTerm
		for range 1 + d.IntN(3) {
			terms = append(terms, mixedTerm{d.tested(), -1, anyOf(d, weights...)})
		}
		d.add(anyOf(d, "<=", ">=", ">=", ">=", "="), terms...)
	}
}

func (d mixedDraw) anyRows() { d.rowsOf(1+d.IntN(3), 1, 1, -1, 2, -2, 3, 0.5) }

func (d mixedDraw) unitRows() {
	for range 2 + d.IntN(3) {
		var terms []mixedTerm
		for _, u := range d.Perm(3)[:2+d.IntN(2)] {
			terms = append(terms, mixedTerm{2 + u, -1, anyOf(d, 1.0, 1, -1)})
		}
		d.add(anyOf(d, "<=", ">=", ">=", "="), terms...)
	}
}

func (d mixedDraw) differences() {
	for range 1 + d.IntN(4) {
		ends, w := d.Perm(3), anyOf(d, 1.0, 1, 2)
		d.add(anyOf(d, ">=", ">=", ">=", "="), mixedTerm{2 + ends[0], -1, w}, mixedTerm{2 + ends[1], -1, -w})
	}
}

// absoluteValues lets the last variable pay for pieces of a form in the two before it.
func (d mixedDraw) absoluteValues() {
	second := anyOf(d, 0.0, -1, 1)
	for _, slope := range []float64{1, anyOf(d, -1.0, -1, -2, 3)} {
		d.add(">=", mixedTerm{4, -1, 1}, mixedTerm{2, -1, slope}, mixedTerm{3, -1, slope * anyOf(d, second, second, second, 1)})
	}
	if d.IntN(2) == 0 {
		d.add(anyOf(d, "<=", ">=", "="), mixedTerm{2, -1, 1}, mixedTerm{anyOf(d, 3, 3, 3, 4), -1, anyOf(d, 1.0, -1)})
	}
}

func (d mixedDraw) products() {
	d.rowsOf(1+d.IntN(2), 1, 1, -1, 2)
	product := func() mixedTerm {
		u := d.tested()
		return mixedTerm{u, anyOf(d, 0, 1, u, d.tested()), anyOf(d, 1.0, 1, -1, 2, -2)}
	}
	for range d.IntN(3) {
		row := &d.rows[d.IntN(len(d.rows))]
		row.terms = append(row.terms, product())
	}
	for range d.IntN(3) {
		d.objective = append(d.objective, product())
	}
}

func (d mixedDraw) logic() {
	d.rowsOf(2+d.IntN(2), 1, 1, -1, -1, 2)
	for k := range d.rows {
		d.rows[k].when = d.IntN(3) - 1
	}
	if d.IntN(2) == 0 {
		d.set = d.Perm(len(d.bounds))[:2+d.IntN(2)]
	}
}

func spellTerms(terms []mixedTerm, pairFactor float64, closing string) string {
	var linear, pairs strings.Builder
	for _, t := range terms {
		if t.v < 0 {
			fmt.Fprintf(&linear, " %+g v%d", t.w, t.u)
		} else {
			fmt.Fprintf(&pairs, " %+g v%d * v%d", t.w*pairFactor, t.u, t.v)
		}
	}
	if pairs.Len() == 0 {
		return linear.String()
	}
	return linear.String() + " + [" + pairs.String() + closing
}

// String is the model as an LP file.
func (m *mixedModel) String() string {
	var text strings.Builder
	fmt.Fprintf(&text, "%s\n%s\nSubject To\n", map[bool]string{false: "Minimize", true: "Maximize"}[m.maximize], spellTerms(m.objective, 2, " ] / 2"))
	for k, row := range m.rows {
		if fmt.Fprintf(&text, " r%d:", k); row.when >= 0 {
			fmt.Fprintf(&text, " v0 = %d ->", row.when)
		}
		fmt.Fprintf(&text, "%s %s %g\n", spellTerms(row.terms, 1, " ]"), row.relation, row.side)
	}
	text.WriteString("Bounds\n")
	for u, bounds := range m.bounds {
		fmt.Fprintf(&text, " %g <= v%d <= %g\n", bounds[0], u, bounds[1])
	}
	text.WriteString("General\n")
	for u := range m.integers {
		fmt.Fprintf(&text, " v%d\n", u)
	}
	if m.set != nil {
		text.WriteString("SOS\n set: S1::")
	}
	for k, u := range m.set {
		fmt.Fprintf(&text, " v%d:%d", u, k)
	}
	return text.String() + "\nEnd\n"
}

func sumAt(terms []mixedTerm, x []float64) (sum float64) {
	for _, t := range terms {
		if t.v < 0 {
			sum += t.w * x[t.u]
		} else {
			sum += t.w * x[t.u] * x[t.v]
		}
	}
	return sum
}

const mixedNoise = 1e-7

// cost is what is minimised, or +Inf where x is infeasible.
func (m *mixedModel) cost(x []float64) float64 {
	for u, bounds := range m.bounds {
		if x[u] < bounds[0]-mixedNoise || x[u] > bounds[1]+mixedNoise {
			return math.Inf(1)
		}
	}
	for _, row := range m.rows {
		excess := sumAt(row.terms, x) - row.side
		if (row.when < 0 || x[0] == float64(row.when)) && (excess > mixedNoise && row.relation != ">=" || excess < -mixedNoise && row.relation != "<=") {
			return math.Inf(1)
		}
	}
	if len(slices.DeleteFunc(slices.Clone(m.set), func(u int) bool { return math.Abs(x[u]) <= mixedNoise })) > 1 {
		return math.Inf(1)
	}
	if m.maximize {
		return -sumAt(m.objective, x)
	}
	return sumAt(m.objective, x)
}
