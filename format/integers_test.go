package format_test

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"qpbf/core"
	"qpbf/format"
)

// An integerModel is a small integer program, which the tests state and solve on their own.
type integerModel struct {
	maximize     bool
	lower, upper []int
	linear       []int
	// quadratic[u][v] multiplies x[u]·x[v] for v ≤ u.
	quadratic [][]int
	// Each row's sum is at most its last number.
	rows [][]int
}

func randomIntegerModel(random *rand.Rand, quadratic bool) integerModel {
	m, n := integerModel{maximize: random.IntN(2) == 0}, 1+random.IntN(3)
	small := func(count int) (numbers []int) {
		for range count {
			numbers = append(numbers, random.IntN(11)-5)
		}
		return numbers
	}
	m.lower, m.linear = small(n), small(n)
	for u := range n {
		m.upper = append(m.upper, m.lower[u]+2+random.IntN(10))
		if quadratic {
			m.quadratic = append(m.quadratic, small(u+1))
		}
	}
	for range 1 + random.IntN(2) {
		m.rows = append(m.rows, small(n+1))
	}
	return m
}

// objectives maps each feasible point, as fmt prints it, to its objective.
func (m integerModel) objectives() map[string]float64 {
	all := map[string]float64{}
	dot := func(weights, x []int) (sum int) {
		for u := range min(len(weights), len(x)) {
			sum += weights[u] * x[u]
		}
		return sum
	}
	var extend func(x []int)
	extend = func(x []int) {
		if u := len(x); u < len(m.lower) {
			for value := m.lower[u]; value <= m.upper[u]; value++ {
				extend(append(x, value))
			}
		} else if !slices.ContainsFunc(m.rows, func(row []int) bool { return dot(row, x) > row[u] }) {
			objective := dot(m.linear, x)
			for v, weights := range m.quadratic {
				objective += x[v] * dot(weights, x)
			}
			all[fmt.Sprint(x)] = float64(objective)
		}
	}
	extend(nil)
	return all
}

func (m integerModel) sense() string {
	return map[bool]string{false: "minimize", true: "maximize"}[m.maximize]
}

// lp states the bounds as rows if they are to be implied.
func (m integerModel) lp(implied bool) string {
	sum := func(weights []int) (text string) {
		for u := range m.lower {
			text += fmt.Sprintf(" %+d y%d", weights[u], u)
		}
		return text
	}
	var products, rows, bounds, names string
	for u, weights := range m.quadratic {
		for v, w := range weights {
			products += fmt.Sprintf(" + [ %+d y%d * y%d ] / 2", 2*w, u, v)
		}
	}
	for k, row := range m.rows {
		rows += fmt.Sprintf(" r%d:%s <= %d\n", k, sum(row), row[len(m.lower)])
	}
	for u := range m.lower {
		limits := fmt.Sprintf(" %d <= y%d <= %d\n", m.lower[u], u, m.upper[u])
		if implied {
			rows, limits = rows+limits, fmt.Sprintf(" y%d free\n", u)
		}
		bounds, names = bounds+limits, names+fmt.Sprintf(" y%d", u)
	}
	return fmt.Sprintf("%s\n obj:%s%s\nSubject To\n%sBounds\n%sGeneral\n%s\nEnd\n", m.sense(), sum(m.linear), products, rows, bounds, names)
}

func (m integerModel) mps() string {
	var rows, columns, sides, bounds, products string
	for k, row := range m.rows {
		rows, sides = rows+fmt.Sprintf(" L r%d\n", k), sides+fmt.Sprintf(" B r%d %d\n", k, row[len(m.lower)])
	}
	for u := range m.lower {
		columns += fmt.Sprintf(" y%d obj %d\n", u, m.linear[u])
		for k, row := range m.rows {
			columns += fmt.Sprintf(" y%d r%d %d\n", u, k, row[u])
		}
		bounds += fmt.Sprintf(" UI B y%d %d\n LI B y%[1]d %[3]d\n", u, m.upper[u], m.lower[u])
		for v, w := range m.quadratic[u] {
			products += fmt.Sprintf(" y%d y%d %d\n y%[2]d y%[1]d %[3]d\n", u, v, w)
		}
	}
	return fmt.Sprintf("NAME\nOBJSENSE %s\nROWS\n N obj\n%sCOLUMNS\n%sRHS\n%sBOUNDS\n%sQMATRIX\n%sENDATA\n", m.sense(), rows, columns, sides, bounds, products)
}

func (m integerModel) qplib() string {
	n := len(m.lower)
	list := func(lines []string) string { return fmt.Sprintf("%d\n%s", len(lines), strings.Join(lines, "")) }
	vector := func(values []int) string {
		var lines []string
		for k, value := range values {
			lines = append(lines, fmt.Sprintln(k+1, value))
		}
		return "0\n" + list(lines)
	}
	var products, entries []string
	var sides []int
	for u := range n {
		for v, w := range m.quadratic[u] {
			products = append(products, fmt.Sprintln(u+1, v+1, 2*w))
		}
	}
	for k, row := range m.rows {
		sides = append(sides, row[n])
		for u := range n {
			entries = append(entries, fmt.Sprintln(k+1, u+1, row[u]))
		}
	}
	return fmt.Sprintf("t\nQIL\n%s\n%d\n%d\n", m.sense(), n, len(m.rows)) + list(products) + vector(m.linear) + "0\n" + list(entries) +
		"1e30\n-1e30\n0\n" + vector(sides) + vector(m.lower) + vector(m.upper) + strings.Repeat("0\n", 8)
}

// decodedObjectives is objectives for the problem that a model was read as.
func decodedObjectives(t *testing.T, p *core.Problem) map[string]float64 {
	all := map[string]float64{}
	for code, energy := range energies(p) {
		var values []int64
		for _, v := range p.Source.Encoding {
			values = append(values, v.Value(labeling(p.Function.N(), code)))
		}
		point, objective := fmt.Sprint(values), p.Source.Objective(energy)
		if earlier, seen := all[point]; seen && earlier != objective {
			t.Fatalf("%s has the objectives %v and %v", point, earlier, objective)
		}
		if !math.IsInf(energy, 1) {
			all[point] = objective
		}
	}
	return all
}

func TestIntegersKeepEveryPointAndItsObjective(t *testing.T) {
	random := rand.New(rand.NewPCG(9, 10))
	for range 100 {
		m := randomIntegerModel(random, true)
		want := m.objectives()
		for _, input := range []string{m.lp(false), m.mps(), m.qplib()} {
			if got := decodedObjectives(t, read(t, "", input)); !maps.Equal(got, want) {
				t.Fatalf("got %v, want %v, from\n%s", got, want, input)
			}
		}
		// Other rows may imply tighter bounds, and 0 to 1 needs no encoding.
		if p := read(t, "", m.lp(true)); p.Source.Encoding != nil && !maps.Equal(decodedObjectives(t, p), want) {
			t.Fatalf("implied bounds change the points of\n%s", m.lp(true))
		}
		for _, name := range constrainedFormats {
			checkRoundTrip(t, name, read(t, "", m.lp(false)), 0)
		}
	}
}

func TestBoundsAreImpliedThroughChains(t *testing.T) {
	p := read(t, "", lines("Minimize / a + b + c + d / Subject To / c - 2 b <= 1 / b - a <= 2 / 0.1 a + x <= 0.3 / a <= 9 / d + c = 0 / "+
		"Bounds / d free / General / a b c d / Binary / x / End"))
	var ranges []string
	for _, v := range p.Source.Encoding {
		ranges = append(ranges, fmt.Sprint(v.Name, " ", v.Lowest, " ", v.Value(slices.Repeat(core.Labeling{1}, p.Function.N()))))
	}
	if want := []string{"a 0 3", "b 0 5", "c 0 11", "d -11 0", "x 0 1"}; !slices.Equal(ranges, want) {
		t.Errorf("got %q, want %q", ranges, want)
	}
}

func TestSolutionsAreInTheModelsOwnValues(t *testing.T) {
	p := read(t, "", lines("Minimize / k + x + j / Bounds / -3 <= k <= 7 / 10 <= j <= 11 / General / k j / Binary / x / End"))
	readBack := func(text string) (core.Labeling, error) { return format.ReadLabeling(strings.NewReader(text), "", p) }
	for k := -3; k <= 7; k++ {
		p.Labeling = must(readBack(fmt.Sprint(k, 1, 10)))
		if energy := p.Energy(p.Labeling); energy != float64(k+11) {
			t.Errorf("k = %d has the energy %v", k, energy)
		}
		for to, want := range map[string]string{"labels": "k %d\nx 1\nj 10\n", "labels-csv": "variable,value\nk,%d\nx,1\nj,10\n", "mpe": "MPE\n3 %d 1 10\n"} {
			output, _ := write(t, to, p)
			if x, err := readBack(output); output != fmt.Sprintf(want, k) || !slices.Equal(x, p.Labeling) {
				t.Errorf("%s: %q came back as %v: %v", to, output, x, err)
			}
		}
	}
	// These are answers to the files that we write, which hold the bits.
	for _, text := range []string{"0 1 0 1 1 0", "j.bit0 0\nx 1\nk.bit0 0\nk.bit1 1\nk.bit2 0\nk.bit3 1", "s OPTIMUM FOUND\nv -x1 x2 -x3\nv x4 x5 -x6"} {
		if x, err := readBack(text); x.String() != "010110" {
			t.Errorf("%q came back as %v: %v", text, x, err)
		}
	}
	for text, cause := range map[string]string{
		"8 1 10": "from -3 to 7", "k 1\nx 1\nj 9": "from 10 to 11", "1.5 1 10": "an integer from", "1 1": "2 values for 3", "k 1\nx 1": `"j" has none`,
		"v x1 x2": "no value for x3", "v x1 -x1": "once",
	} {
		_, err := readBack(text)
		wantError(t, err, cause)
	}
	for _, text := range []string{"k 5", "1 0 5"} {
		q := *p
		must(0, q.Observe(must(format.ReadEvidence(strings.NewReader(text), "", p))))
		if _, energy := minimum(&q); energy != 15 {
			t.Errorf("under the evidence %q the minimum is %v", text, energy)
		}
	}
	if _, warnings := write(t, "lp", p); !strings.Contains(warnings, "integer variables") {
		t.Errorf("got the warnings %q", warnings)
	}
}

func TestBadEncodings(t *testing.T) {
	for text, cause := range map[string]string{
		"a 0 0 1 0 2": "used twice", "a 0 0 1 / encoded b 0 0 1": "used twice", "a 0 0 1.5": "not an integer", "a 0 0 1 1 0": "at least 1",
		"a 0.5": "not an integer", "a 0 2 1": "out of range", "a 9e15 0 9e15": "2^53", "a 0 0": "missing", "a 0 0 0 1 2": "a bit for each label",
	} {
		_, _, err := readAll(lines("variables 2 / encoded "+text), format.ReadOptions{})
		wantError(t, err, cause)
	}
	_, err := format.ReadLabeling(strings.NewReader("a 1"), "", read(t, "", lines("variables 2 / encoded a 0 0 1")))
	wantError(t, err, "leave 1 of the function's open")
}
