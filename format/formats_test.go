package format_test

import (
	"bytes"
	"compress/gzip"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"

	"qpbf/core"
	"qpbf/format"
)

// examples state f = 1 - 3 x0 + 2 x1 - 4 x0 x1, without the 1 where the format has no constant.
var examples = []struct {
	format, text string
	objective    float64
	certain      bool
}{
	{"biqmac", "2 3 / 1 1 -3 / 1 2 -2 / 2 2 2", -5, false},
	{"mqlib", "2 3 / 1 1 3 / 1 2 2 / 2 2 -2", 5, false},
	{"orlib", "1 / 2 3 / 1 1 3 / 1 2 2 / 2 2 -2", 5, true},
	{"maxcut", "3 2 / 1 2 -2 / 1 3 5", 5, false},
	{"qubo", "p qubo 0 2 2 1 / 0 0 -3 / 1 1 2 / 0 1 -4", -5, true},
	{"coo", "# vartype=BINARY / 0 0 -3 / 1 1 2 / 0 1 -4", -5, true},
	{"lg", "MARKOV / 2 / 2 2 / 1 / 2 0 1 / 4 / -1 -3 2 4", -4, true},
	{"uai", "MARKOV / 2 / 2 2 / 1 / 2 0 1 / 4 / 0.36787944117144233 0.049787068367863944 7.38905609893065 54.598150033144236", -4, false},
	{"kolmogorov", "nodes=2 / edges=1 / labels=2 / type=int / e 0 1 1 3 -2 -4", -4, true},
	{"dd", "c two points a side / p 2 2 2 1 / a 0 0 1 -3 / a 1 1 0 2 / e 0 1 -4", -5, true},
	{"qplib", "t / QBN / minimize / 2 / 1 / 2 1 -8 / 0 / 2 / 1 -3 / 2 2 / 1 / 1e30 / 0 / 0 / 0 / 0 / 0 / 0", -4, true},
	{"lp", "Minimize / obj: - 3 x0 + 2 x1 + [ - 8 x0 * x1 ]/2 + 1 / Subject To / Binary / x0 x1 / End", -4, true},
	{"mps", "NAME t / ROWS /  N obj / COLUMNS /  M 'MARKER' 'INTORG' /  a obj -3 /  b obj 2 / RHS /  B obj -1 / QUADOBJ /  a b -4 / ENDATA", -4, true},
	{"opb", "* #variable= 2 #constraint= 0 / min: -3 x1 +2 x2 -4 x1 x2 ;", -5, true},
	{"mtx", "%%MatrixMarket matrix coordinate real symmetric / 2 2 3 / 1 1 -3 / 2 1 -2 / 2 2 2", -5, true},
	{"csv", "-3,-1 / -3,2", -5, true},
	{"text", "variables 2 / constant 1 / linear 0 -3 / linear 1 2 / product 0 1 -4", -4, true},
	{"bqm", `{"variable_type": "BINARY", "variable_labels": ["a", [0, 1]], "offset": 1, / "linear_biases": [-3, 2], / ` +
		`"quadratic_biases": [-4], "quadratic_head": [0], "quadratic_tail": [1]}`, -4, true},
	{"bqpjson", `{"variable_domain": "boolean", "variable_ids": [7, 3], "scale": 2, "offset": 0.5, / ` +
		`"linear_terms": [{"id": 7, "coeff": -1.5}, {"id": 3, "coeff": 1}], / ` +
		`"quadratic_terms": [{"id_tail": 7, "id_head": 3, "coeff": -0.5}, {"id_tail": 3, "id_head": 7, "coeff": -1.5}]}`, -4, true},
}

func TestExamples(t *testing.T) {
	for _, e := range examples {
		p := read(t, e.format, lines(e.text))
		best, energy := minimum(p)
		if got := p.Source.Objective(energy); math.Abs(got-e.objective) > 1e-12 || best[0] != 1 || best[1] != 1 {
			t.Errorf("%s: got %v at %v, want %v at 11", e.format, got, best, e.objective)
		}
		problems, _, err := readAll(lines(e.text), format.ReadOptions{})
		if !e.certain {
			wantError(t, err, "--from "+e.format)
		} else if err != nil || !reflect.DeepEqual(problems[0], p) {
			t.Errorf("%s is not recognised: %v", e.format, err)
		}
	}
}

func TestAmbiguousContentNeedsAnExtension(t *testing.T) {
	input := lines("2 1 / 1 2 3")
	_, _, err := readAll(input, format.ReadOptions{Name: "g.txt"})
	wantError(t, err, "g.txt", "--from maxcut", "--from biqmac", "--from mqlib")
	for name, want := range map[string]float64{"g.mc": 3, "dir/G.RUD.gz": 3, "g.sparse": 0, "g.mqlib": 6} {
		problems, _, err := readAll(input, format.ReadOptions{Name: name})
		if err != nil {
			t.Fatal(err)
		}
		p := problems[0]
		if _, energy := minimum(p); p.Source.Objective(energy) != want || !strings.EqualFold(p.Name, "g") {
			t.Errorf("%s: %q has the optimum %v, want %v", name, p.Name, p.Source.Objective(energy), want)
		}
	}
}

func gzipped(text string) string {
	var buffer bytes.Buffer
	w := gzip.NewWriter(&buffer)
	must(w.Write([]byte(text)))
	must(0, w.Close())
	return buffer.String()
}

func zstded(text string) string {
	return string(must(zstd.NewWriter(nil)).EncodeAll([]byte(text), nil))
}

func TestCompressedInput(t *testing.T) {
	for _, e := range examples {
		want := read(t, e.format, lines(e.text))
		for _, packed := range []string{gzipped(lines(e.text)), zstded(lines(e.text))} {
			if got := read(t, e.format, packed); !reflect.DeepEqual(got, want) {
				t.Errorf("%s reads differently when compressed", e.format)
			}
			for cut := range len(packed) {
				if _, _, err := readAll(packed[:cut], format.ReadOptions{Format: e.format}); err == nil {
					t.Errorf("%s: no error when cut to %q", e.format, packed[:cut])
				}
			}
		}
	}
}

func TestMeanings(t *testing.T) {
	inf := math.Inf(1)
	const lpEnd = " / Binary / a b / End"
	for _, c := range []struct {
		what, format, text string
		want               []float64 // at 00, 10, 01 and 11
	}{
		{"no variables", "qubo", "p qubo 0 0 0 0", []float64{0}},
		{"no pairs", "coo", "0 0 -1 / 1 1 1", []float64{0, -1, 1, 0}},
		{"zero weights", "coo", "0 1 0", []float64{0, 0, 0, 0}},
		{"a loop, and i above j", "maxcut", "2 2 / 1 1 9 / 2 1 3", []float64{0, -3, -3, 0}},
		{"spins, and repeats", "coo", "# vartype=SPIN / 0 0 1 / 0 1 2 / 1 0 1", []float64{2, -2, -4, 4}},
		{"an offset and a scale", "qubo", "c scale : -2 / c offset : 5 / p qubo unconstrained 1 1 0 / cx / 0 0 1", []float64{-5, -6}},
		{"a descending scope", "lg", "MARKOV 2 2 2 1 2 1 0 4 -1 -2 -3 -4", []float64{1, 2, 3, 4}},
		{"a zero", "uai", "MARKOV 2 2 2 1 2 0 1 4 1 0 1 1", []float64{0, 0, inf, 0}},
		{"the logarithm of zero", "lg", "MARKOV 1 2 2 1 0 0 2 -inf 3 1 2", []float64{inf, -5}},
		{"a domain of one value", "lg", "BAYES 2 1 2 1 2 0 1 2 -1 -2", []float64{1, inf, 2, inf}},
		{"a tiny probability", "uai", "MARKOV 1 2 1 1 0 2 1 1e-400", []float64{0, 400 * math.Ln10}},
		{"a default, and a halved diagonal", "qplib", "t / QBB / maximize / 2 / 1 / 1 1 4 / 3 / 1 / 2 1 / 0 / 1.79769313486232E+308 / 0 / 0 / 0 / 0 / 0 / 0", []float64{0, -5, -1, -6}},
		{"a linear objective", "qplib", "t / LBN / minimize / 1 / 3 / 0 / 2 / 1e30 / 0 / 0 / 0 / 0 / 0 / 0", []float64{2, 5}},
		{"squares and no blanks", "lp", `\ note / MAX / 2a-[4a^2 / -6a*b]/2 \ note` + lpEnd, []float64{0, 0, 0, -3}},
		{"Gurobi's constant", "lp", "Minimize / a + 7 Constant / Subject To / Bounds / Constant = 1" + lpEnd, []float64{7, 8, 7, 8}},
		{"bounds", "lp", "min / cost: x[1,-2] + 2 b / Bounds / 0 <= x[1,-2] <= 1 / b >= 1 / Generals / x[1,-2] / Bin / b / End", []float64{inf, inf, 2, 3}},
		{"a general matrix", "mtx", "%%MatrixMarket matrix coordinate integer general / 2 2 2 / 1 2 1 / 2 1 2", []float64{0, 0, 0, 3}},
		{"a pattern", "mtx", "%%MatrixMarket matrix coordinate pattern symmetric / 2 2 2 / 2 1 / 2 2", []float64{0, 0, 1, 3}},
		{"a symmetric array", "mtx", "%%MatrixMarket matrix array real symmetric / 2 2 / 1 / 2 / 8", []float64{0, 1, 8, 13}},
		{"a general array", "mtx", "%%MatrixMarket matrix array real general / 2 2 / 1 / 2 / 4 / 8", []float64{0, 1, 8, 15}},
		{"a skew matrix", "mtx", "%%MatrixMarket matrix array real skew-symmetric / 2 2 / 5", []float64{0, 0, 0, 0}},
	} {
		got := energies(read(t, c.format, lines(c.text)))
		if !slices.EqualFunc(got, c.want, func(a, b float64) bool { return a == b || math.Abs(a-b) < 1e-12 }) {
			t.Errorf("%s, %s: got %v, want %v", c.format, c.what, got, c.want)
		}
	}
}

func TestCasesThatBrokeOtherSolvers(t *testing.T) {
	for _, c := range []struct {
		format, text, best string
		energy             float64
	}{
		{"coo", "0 1 -1 / 2 2 -3", "111", -4},
		{"coo", "0 0 -4e10 / 1 1 5e10 / 2 2 -5 / 0 1 3e10 / 0 2 7.5", "100", -4e10},
		{"uai", "MARKOV / 2 / 2 2 / 2 / 1 0 / 1 1 / 2 / 0.4 0.6 / 2 / 0.7 0.3", "10", -math.Log(0.6 * 0.7)},
	} {
		if best, energy := minimum(read(t, c.format, lines(c.text))); best.String() != c.best || math.Abs(energy-c.energy) > 1e-12 {
			t.Errorf("%s: got %v at %v, want %v at %s", c.text, energy, best, c.energy, c.best)
		}
	}
	f := read(t, "", lines("p qubo 0 1000000 0 1 / 0 999999 -1")).Function
	if energy := f.Energy(slices.Repeat(core.Labeling{1}, f.N())); f.N() != 1000000 || energy != -1 {
		t.Errorf("large and sparse: %d variables, energy %v", f.N(), energy)
	}
}

func TestTermsAtFarIndicesAreKept(t *testing.T) {
	f := read(t, "text", lines("variables 200000 / cut 0 199999 1 / product 199998 199999 2 / linear 199998 4")).Function
	x := make(core.Labeling, f.N())
	if x[199998], x[199999] = 1, 1; f.Energy(x) != 7 {
		t.Errorf("got %v, want 7", f.Energy(x))
	}
}

func TestBadInput(t *testing.T) {
	const bqmHead = `{"variable_type": "SPIN", "variable_labels": [0, 1], / `
	for _, c := range []struct{ format, text, place, cause string }{
		{"maxcut", "3 2 / 1 2 1", "line 2", "after 1 of the 2"},
		{"maxcut", "3 1 / 1 2 1 / 1 3 1", "line 3", "goes on"},
		{"maxcut", "3 2 / 0 2 1 / 1 3 1", "line 3", "out of range"},
		{"maxcut", "3 1 / # note / 1 4 1", "line 3", "out of range"},
		{"maxcut", "3 2 / 1 3 1 / 1 2", "line 3", "weight is missing"},
		{"maxcut", "3 1 / 1 2 1 1", "line 2", "unexpected"},
		{"maxcut", "3 1 / 1.5 2 1", "line 2", "not an integer"},
		{"maxcut", "3 1 / 1 2 1,234", "line 2", "ambiguous"},
		{"maxcut", "4 5 / 1 2 / 2 3", "line 1", "counts 5 edges"},
		{"biqmac", "2 1 / 1 2 NaN", "line 2", "not finite"},
		{"biqmac", "2 1 / 1 2 1e999", "line 2", "overflows"},
		{"biqmac", "2 1 / 1 2 1e308", "line 2", "overflows"},
		{"biqmac", "2 1 / 1 2 1e300", "line 2", "overflow"},
		{"orlib", "2 / 2 1 / 1 2 1", "line 3", "after 1 of the 2 problems"},
		{"orlib", "2 / 2 0 / 1 2 1 / 2 0", "line 3", "more entries"},
		{"qubo", "p qubo 0 2 1 1 / 0 0 1 / 1 1 1", "line 3", "there are 2 and 0"},
		{"coo", "# vartype=INTEGER / 0 0 1", "line 1", "INTEGER"},
		{"coo", "0 0 1 / # vartype=SPIN", "line 2", "above the entries"},
		{"coo", "O 0 1 / 0 1 1", "line 1", "not a number"},
		{"uai", "MARKOV / 1 / 2 / 1 / 1 0 / 2 / 1 -1", "line 7", "--from lg"},
		{"uai", "MARKOV / 1 / 2 / 1 / 1 0 / 4 / 1 1 1 1", "line 6", "needs 2"},
		{"kolmogorov", "nodes=2 / edges=1 / labels=3", "line 3", "3 labels"},
		{"kolmogorov", "nodes=2 / edges=1 / labels=2 / type=int", "line 4", "counts 1 edges"},
		{"qplib", "t / QBN / minimize / 2 / 0 / 2 1 -8 / 0", "line 6", "too low"},
		{"lp", "Minimize / x / - flow + [ flow^2 ]/2 / Binary / x / End", "line 3", `"flow" is continuous`},
		{"lp", "Minimize / [ x * y ] / Binary / x y / End", "line 3", "] / 2"},
		{"lp", "Minimize / x y / Binary / x y / End", "line 2", "+ or -"},
		{"lp", "Minimize / x / Binary / x", "line 4", "ends before End"},
		{"mtx", "%%MatrixMarket matrix coordinate complex general", "line 1", "complex"},
		{"mtx", "%%MatrixMarket matrix array real general / 2 3", "line 2", "not square"},
		{"csv", "1,2,3 / 4,5,6", "line 2", "not square"},
		{"csv", "1,2,3 / 4,,6 / 7,8,9", "line 2", "cell 2: it is empty"},
		{"csv", "1,2,3 / ,5,6 / ,,9", "line 3", "write 0"},
		{"csv", ",2,3 / 4,5,6 / 7,8,9", "line 3", "lacks a row or a cell"},
		{"csv", "1,2 / 3,nan", "line 2", "not finite"},
		{"csv", "1;1.234 / 3;0,5", "line", "thousands"},
		{"csv", ",a,b / b,1,2 / z,3,4", "line 3", `"z" is not among`},
		{"csv", "a,b,c / 1,n/a,3 / 4,5,6 / 7,8,9", "line 2", `cell 2: "n/a"`},
		{"csv", "n/a,2 / 1,4", "line 2", "lacks a row or a cell"},
		{"csv", "a,b / kg,kg / 1,2 / 3,4", "line 2", "under the names"},
		{"csv", ",a,b / a,1,2 / b,3,4 / Total,4,6", "line 4", `"Total" holds totals`},
		{"bqm", bqmHead + `"linear_biases": [1, NaN]}`, "line 2", "not valid JSON"},
		{"bqm", bqmHead + `"linear_biases": [1, null]}`, "line 2", "not a number"},
		{"bqm", bqmHead + `"linear_biases": [1], / "quadratic_biases": [], "quadratic_head": [], "quadratic_tail": []}`, "line 2", "has 2 items"},
		{"bqm", bqmHead + `"linear_biases": [1, 1], / "quadratic_biases": [1], "quadratic_head": [2], "quadratic_tail": [0]}`, "line 3", "positions"},
		{"bqm", `{"info": ` + strings.Repeat("[", 200), "line 1", "nested"},
		{"bqpjson", `{"variable_domain": "spin", "variable_ids": [1], "quadratic_terms": [], / "linear_terms": [{"id": 2, "coeff": 1}]}`, "line 2", "not in variable_ids"},
		{"text", "variables 2 / quadratic 0 1 1", "line 2", "unknown keyword"},
		{"text", "variables 2 / labeling 011", "line 2", "3 values"},
		{"text", "qpbf-text 4", "line 1", "version 4"},
		{"", "hello / world", "", "not recognised"},
		{"qpbf", "variables 2", "", "not a qpbf stream"},
	} {
		_, _, err := readAll(lines(c.text), format.ReadOptions{Name: "file", Format: c.format})
		wantError(t, err, "file: "+c.place, c.cause)
	}
}

func TestBothTrianglesGetAWarning(t *testing.T) {
	if _, warnings, _ := readAll(lines("2 2 / 1 2 1 / 2 1 1"), format.ReadOptions{Format: "mqlib"}); !strings.Contains(warnings, "more than once") {
		t.Errorf("got the warnings %q", warnings)
	}
}
