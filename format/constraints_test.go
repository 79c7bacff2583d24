package format_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"qpbf/core"
	"qpbf/format"
)

var (
	constrainedFormats = []string{"lp", "mps", "opb", "qplib"}
	holdersOfRows      = append([]string{"qpbf", "text"}, constrainedFormats...)
)

// randomRows adds constraints of every kind, with repeats and zeros, most of which one labeling meets.
func randomRows(random *rand.Rand, p *core.Problem, weight func() float64) {
	n := p.Function.N()
	planted := labeling(n, random.Int())
	for range random.IntN(4) {
		c, sum := core.Constraint{Name: []string{"", "", "cap", "obj", "a b", "c1"}[random.IntN(6)]}, 0.0
		for range random.IntN(2*n + 1) {
			t := core.Term{Variable: random.IntN(n), Weight: weight()}
			c.Terms, sum = append(c.Terms, t), sum+t.Weight*float64(planted[t.Variable])
		}
		slack := func() float64 {
			return []float64{0, 0, math.Abs(weight()), math.Abs(weight()), math.Inf(1), math.Inf(1), weight()}[random.IntN(7)]
		}
		c.Lower, c.Upper = sum-slack(), sum+slack()
		p.Constraints = append(p.Constraints, c)
	}
}

func TestRoundTripKeepsWhatIsFeasible(t *testing.T) {
	for _, name := range holdersOfRows {
		random := rand.New(rand.NewPCG(7, 8))
		for trial := range 400 {
			weight := func() float64 { return float64(random.IntN(19)-9) / []float64{1, 4}[trial%2] }
			p := randomProblem(random, random.IntN(7), weight)
			decorate(random, p)
			randomRows(random, p, weight)
			if _, warnings := write(t, name, p); strings.Contains(warnings, "infeasible") {
				t.Fatalf("%s: %s", name, warnings)
			}
			checkRoundTrip(t, name, p, 0)
		}
	}
}

func TestRowsKeepTheirNamesAndDecimals(t *testing.T) {
	p := read(t, "text", lines("variables 3 / constraint budget: 0.1 x0 + 0.2 x1 - 1e-7 x2 = 0.3 / constraint band: 0.1 <= 0.7 x1 + x2 <= 0.7"))
	for _, name := range constrainedFormats {
		output, _ := write(t, name, p)
		q := read(t, "", output)
		if !slices.Equal(energies(p), energies(q)) || !slices.Equal(q.Constraints[0].Terms, p.Constraints[0].Terms) {
			t.Errorf("%s gives other rows:\n%s", name, output)
		}
		if name != "opb" && (q.Constraints[0].Name != "budget" || !strings.HasPrefix(q.Constraints[1].Name, "band")) {
			t.Errorf("%s gives other names:\n%s", name, output)
		}
	}
}

const (
	mpsHead = "NAME t / ROWS /  N obj /  "
	// mpsColumns has the objective a + 2b, and a + b in the row r.
	mpsColumns = " r / COLUMNS /  M 'MARKER' 'INTORG' /  a obj 1 r 1 /  b obj 2 /  b r 1 /  M 'MARKER' 'INTEND' / "
	// qplibTail has no starting point, and ends before the names.
	qplibTail = " / 0 / 0 / 0 / 0 / 0 / 0 / "
)

func TestDialectsOfConstraints(t *testing.T) {
	no := math.Inf(1)
	lp := func(rows string) string {
		return "Minimize / obj: a + 2 b / Subject To / " + rows + " / Binary / a b / End"
	}
	one, atMostOne, atLeastOne := []float64{no, 1, 2, no}, []float64{0, 1, 2, no}, []float64{no, 1, 2, 3}
	for _, c := range []struct {
		what, format, text string
		want               []float64 // at 00, 10, 01 and 11
	}{
		{"an equation", "lp", lp("c: a + b = 1"), one},
		{"no names and no blanks", "lp", lp("a+b=<1 / -a-b<-1"), one},
		{"lines broken anywhere", "lp", lp("c: / + a / + 1 / b / => / 1 d: a >= 0"), atLeastOne},
		{"a range", "lp", lp("c: 0.5 <= a + b <= 1.5"), one},
		{"a falling range", "lp", lp("c: -0.5 >= - a - b >= -1.5"), one},
		{"infinite sides", "lp", lp("c: -inf <= a + b <= 1 / d: a >= -1e30"), atMostOne},
		{"the side first", "lp", lp("1 <= a + b / b <= 1"), atLeastOne},
		{"a constant at the left", "lp", lp("c: a + 0.1 + b = 1.1"), one},
		{"empty rows", "lp", lp("c: >= -1 / d: 0 <= 1 / a + b <= 1"), atMostOne},
		{"an empty row that fails", "lp", lp("c: 0 a >= 1"), []float64{no, no, no, no}},
		{"Fortran exponents", "lp", lp("c: 0.1D+01 a + b <= 1.0D+00"), atMostOne},
		{"lazy rows", "lp", lp("Lazy Constraints / c: a + b <= 1"), atMostOne},
		{"CPLEX's range", "lp", lp("c: a + b - Rgc = 1 / Bounds / 0 <= Rgc <= 4"), atLeastOne},
		{"Gurobi's range", "lp", lp("c: a + b + Rgc = 1 / Bounds / Rgc <= 4"), atMostOne},
		{"Zimpl", "lp", strings.Repeat(`\ a line of the model / `, 40) + "Minimize /  o: + a$x#1 +2 b@2 / Subject to /  c_1: /   + a$x#1 + b@2 = 1 / Bounds /  0 <= a$x#1 <= 1 /  0 <= b@2 <= 1 / General /  a$x#1 /  b@2 / End", one},
		{"HiGHS", "lp", "min /  obj: +1 a +2 b / st /  r0: +1 a +1 b >= +1 / bounds /  a <= 1 / bin /  a /  b / gen / semi / end", atLeastOne},
		{"Pyomo", "lp", `\* Source Pyomo *\ / min / o: / +1 x(1) / +2 x(2) / +5 ONE / s.t. / c_u_c_: / +1 x(1) / +1 x(2) / +2 ONE / <= 3 / ` +
			"c_e_ONE: / +1 ONE / = 1 / bounds / 0 <= x(1) <= 1 / binary / x(1) / x(2) / end", []float64{5, 6, 7, no}},
		{"literals", "opb", "min: +1 ~x1 -2 ~x1 ~x2 +4 x2 x2 +8 x1 ~x2; / +1 ~x1 / +1 ~x2 >= 1;", []float64{-1, 8, 5, no}},
		{"a maximum, and two statements a line", "opb", "max: -1 x1 -2 x2 ; +1 x1 +1 x2<=1; 1 x2 x2 +1*x1 >= +1 ;", one},
		{"no objective, and an unused variable", "opb", "* #variable= 2 #constraint= 1 / * note / -1 x1 = -1 ;", []float64{no, 0, no, 0}},
		{"an absent right-hand side", "mps", mpsHead + "L" + mpsColumns + "ENDATA", []float64{0, no, no, no}},
		{"no set's name", "mps", mpsHead + "G" + mpsColumns + "RHS / r 1 / BOUNDS / BV a / UP b 1 / ENDATA", atLeastOne},
		{"a range on L", "mps", mpsHead + "L" + mpsColumns + "RHS /  B r 2 / RANGES /  R r 1 / ENDATA", atLeastOne},
		{"a range on G", "mps", mpsHead + "G" + mpsColumns + "RANGES /  R r -1 / ENDATA", atMostOne},
		{"a range up from E", "mps", mpsHead + "E" + mpsColumns + "RHS /  B r 1 / RANGES /  R r 1 / ENDATA", atLeastOne},
		{"a range down from E", "mps", mpsHead + "E" + mpsColumns + "RHS /  B r 1 / RANGES /  R r -1 / ENDATA", atMostOne},
		{"a free row and a constant", "mps", mpsHead + "N" + mpsColumns + "RHS /  B obj 3 r 9 / ENDATA", []float64{-3, -2, -1, 0}},
		{"OBJNAME", "mps", "OBJNAME r / OBJSENSE /  MAXIMIZE / ROWS /  N obj /  N" + mpsColumns + "ENDATA", []float64{0, -1, -1, -2}},
		{"PuLP's sense", "mps", "*SENSE:Maximize / " + mpsHead + "N" + mpsColumns + "ENDATA", []float64{0, -1, -2, -3}},
		{"QUADOBJ", "mps", mpsHead + "N" + mpsColumns + "QUADOBJ /  a a 8 /  a b 10 / ENDATA", []float64{0, 5, 2, 17}},
		{"QMATRIX", "mps", mpsHead + "N" + mpsColumns + "QMATRIX /  a a 8 /  a b 10 /  b a 10 / ENDATA", []float64{0, 5, 2, 17}},
		{"fixed, with blanks in names", "mps", "NAME / ROWS /  N  the cost /  L  my row / COLUMNS / " +
			"    item 1    the cost             1   my row               1 /     item 2    the cost             2 /               my row               1 / " +
			"RHS /               my row               1 / BOUNDS /  BV           item 1 /  UI           item 2               1 / ENDATA", atMostOne},
		{"sides", "qplib", "t / LBL / minimize / 2 / 2 / 1 / 1 / 2 2 / 0 / 3 / 1 1 1 / 1 2 1 / 2 1 5 / 1.79769313486232E+308 / " +
			"-1.79769313486232E+308 / 1 / 1 1 / 1.79769313486232E+308 / 1 / 1 1" + qplibTail + "0 / 0", one},
		{"types", "qplib", "t / LGL / minimize / 3 / 1 / 1 / 1 / 2 2 / -4 / 2 / 1 1 1 / 1 2 1 / 99 / -99 / 0 / 1 / 0 / " +
			"0 / 1 / 3 4 / 1 / 1 / 3 4 / 1 / 2 / 2 2 / 3 0" + qplibTail + "0 / 0", atMostOne},
	} {
		from := ""
		if c.format == "opb" {
			from = c.format
		}
		problems, _, err := readAll(lines(c.text), format.ReadOptions{Format: from})
		if err != nil {
			t.Errorf("%s, %s: %v", c.format, c.what, err)
		} else if got := energies(problems[0]); !slices.Equal(got, c.want) {
			t.Errorf("%s, %s: got %v, want %v", c.format, c.what, got, c.want)
		}
	}
}

func TestPyomosConstantLeavesNoRow(t *testing.T) {
	p := read(t, "", lines("min / o: +1 x +3 ONE_VAR_CONSTANT / s.t. / c_e_ONE_VAR_CONSTANT: / +1 ONE_VAR_CONSTANT / = 1 / binary / x / end"))
	if p.Constraints != nil || !slices.Equal(energies(p), []float64{3, 4}) {
		t.Errorf("got the rows %v and the energies %v", p.Constraints, energies(p))
	}
}

func TestWhatCannotBeReadIsRefusedByName(t *testing.T) {
	lp := func(rest string) string { return "Minimize / a / Subject To / " + rest + " / Binary / a b / End" }
	mps := func(rest string) string { return mpsHead + "L" + mpsColumns + rest + " / ENDATA" }
	for _, c := range []struct{ format, text, place, cause string }{
		{"lp", lp("c: a + [ flow ^ 2 ] >= 2"), "line 4", `"flow" is continuous`},
		{"lp", lp("c: a + Rgc = 1 / d: Rgc >= 0.5 / Bounds / Rgc <= -1"), "line 4", `the bounds of "Rgc" allow no value`},
		{"lp", lp("c: k = 2 / Bounds / k <= 1"), "line 4", `fixes "k" at 2`},
		{"lp", lp("area: a + [ a * b ]/2 <= 1"), "line 4", `"area" divides its quadratic terms`},
		{"lp", lp("a ^ 3 <= 1"), "line 4", "only squares"},
		{"lp", lp("when: a = 1 <-> b <= 0"), "line 4", `"when" has an arrow that cannot be read`},
		{"lp", lp("when: a + b = 1 -> b <= 0"), "line 4", `the condition of the constraint "when" must be a binary variable and a value`},
		{"lp", lp("when: a = 2 -> b <= 0"), "line 4", "0 or 1, not 2"},
		{"lp", lp("when: k = 1 -> b <= 0"), "line 4", `on "k", which is not binary`},
		{"lp", lp("c: a <= 2 b / + a >= 0"), "line 4", `goes on with "b"`},
		{"lp", lp("c: 0 <= a >= 1"), "line 4", "to be a range"},
		{"lp", lp("c: a + b / d: a >= 1"), "line 5", "expected <=, >= or ="},
		{"lp", lp("c: a >= inf"), "line 4", "infinite sum"},
		{"lp", lp("SOS / pick: S2:: a:1 b:2"), "line 5", `"pick" is a set of the type "S2"`},
		{"lp", lp("SOS / pick: S1:: a:1 a:2"), "line 5", `"pick" lists a variable twice`},
		{"lp", lp("SOS / pick: a:1 b:2"), "line 5", "expected a set such as"},
		{"lp", lp("PWLObj / a: (0, 1) (1, 2)"), "line 5", `"pwlobj" cannot be read, at "a"`},
		{"lp", lp("Semi-Continuous / flow"), "line 5", `"flow" is semi-continuous`},
		{"lp", lp("c: [ k ^ 2 ] >= 1 / Bounds / k <= 1e9 / General / k"), "line 4", `the product of "k" and "k", which may pass 2^53`},
		{"lp", lp("Bounds / 0.2 <= k <= 0.8 / General / k"), "line 5", "no integer"},
		{"lp", lp("Bounds / 1e16 <= k <= 1e17 / General / k"), "line 5", `"k" needs bounds whose sizes`},
		{"opb", "min: +1 x01 ;", "line 1", `found "x01"`},
		{"opb", "min: +1 y1 ;", "line 1", `found "y1"`},
		{"opb", "+1 x1 >> 0 ;", "line 1", `found ">>"`},
		{"opb", "+1 x1 >= x2 ;", "line 1", `found "x2"`},
		{"opb", "+1 x1 >= 0 ; / +1 x1 >= 1", "line 2", `ends before ";"`},
		{"opb", "soft: 6 ; / [2] +1 x1 >= 1 ;", "line 1", "soft constraints"},
		{"opb", "* #variable= 1 #constraint= 2 / +1 x1 >= 1 ;", "line 2", "counts 2 constraints"},
		{"opb", "* #variable= 1 #constraint= 1 / +1 x2 >= 1 ;", "line 2", "x2 is out of range"},
		{"opb", "hello", "line 1", "ends before an objective"},
		{"", "min: +1 x1 ; / +1 x1 >= 1 ;", "", "say --from opb"},
		{"mps", mps(" flow r 1 / QUADOBJ /  flow flow 2 /  flow a -1"), "line 11", `"flow" is continuous`},
		{"mps", mps(" b s 1"), "line 11", `no row called "s"`},
		{"mps", mps(" b r"), "line 11", "pairs of a name and a number"},
		{"mps", mps("QSECTION r /  a b 1"), "line 11", "call it QCMATRIX"},
		{"mps", mps("BOUNDS /  SC B a 4"), "line 12", `"a" is semi-continuous`},
		{"mps", mps("INDICATORS /  IF r z 1"), "line 12", `no column called "z"`},
		{"mps", mps("RHS /  A r 1 /  B r 2"), "line 13", `sets "A" and "B"`},
		{"mps", mps("RHS /  A r 1 r 2"), "line 12", "twice"},
		{"mps", mps("QCMATRIX /  a b 1"), "line 12", "the name of its row"},
		{"mps", mps("QSECTION obj /  a b 1"), "line 11", "one triangle or both"},
		{"mps", mps("SOS /  S2 SOS pick 1"), "line 12", `"pick" is a set of the type "S2"`},
		{"mps", mps("SOS /  a 1"), "line 12", "expected a set"},
		{"mps", mps("INDICATORS /  IF r a 1 /  IF r a 0"), "line 13", "two conditions"},
		{"mps", mps("GENCONS /  MAX r"), "line 12", "GENCONS cannot be read"},
		{"mps", mps("NOVELTY"), "line 11", `"NOVELTY" is unknown`},
		{"mps", mpsHead + "L" + mpsColumns + "RHS", "line 11", "ends before ENDATA"},
		{"qplib", "t / LBQ / minimize / 2 / 1 / 0 / 0 / 0 / 1 / 1 3 1 1", "line 10", "3 is out of range"},
		{"qplib", "t / QMB / minimize / 1 / 1 / 1 1 2 / -1 / 0 / 0 / 99 / 0 / 0 / 1 / 0 / 0 / 0 / 0 / 0 / 0 / 0 / 1 / 1 flow / 0", "", `"flow" is continuous`},
		{"qplib", "t / LBL / minimize / 2 / 1 / 0 / 0 / 0 / 1 / 2 1 1", "line 10", "constraint 2 is out of range"},
	} {
		_, _, err := readAll(lines(c.text), format.ReadOptions{Name: "file", Format: c.format})
		wantError(t, err, "file: "+c.place, c.cause)
	}
}

func TestASolutionMayListTheConstant(t *testing.T) {
	p := read(t, "text", lines("variables 2 / name 0 Constant / name 1 b / constant 3 / constraint x0 + x1 >= 1"))
	if model, _ := write(t, "lp", p); !strings.Contains(model, "+ 3 Constant_\n") {
		t.Errorf("got\n%s", model)
	}
	if x, err := format.ReadLabeling(strings.NewReader(lines("Constant 1 / Constant_ 1 / b 0")), "", p); x.String() != "10" {
		t.Errorf("got %v, error %v", x, err)
	}
}
