package e2e

import (
	"math"
	"strings"
	"testing"

	"qpbf/core"
)

func lpFile(text string) string { return strings.ReplaceAll(text, " / ", "\n") + "\nEnd\n" }

func TestWhatModellersWriteIsSolvedAndProven(t *testing.T) {
	setUp(t)
	for _, c := range []struct {
		name, text string
		best       float64
	}{
		{"integers without bounds", "Minimize / 5 vans + 9 trucks / Subject To / 4 vans + 9 trucks >= 31 / vans - trucks >= 1 / General / vans trucks", 38},
		{"a product as a continuous variable", "Minimize / - 5 a - 2 b + 4 both / Subject To / a + b - both <= 1 / Bounds / both <= 1 / Binary / a b", -5},
		{"an absolute value", "Minimize / off / Subject To / off - 4 a - 9 b >= -7 / off + 4 a + 9 b >= 7 / Bounds / off free / Binary / a b", 2},
		{"a quadratic row", "Maximize / 3 x + 4 y / Subject To / [ x ^ 2 + y ^ 2 ] <= 30 / General / x y", 26},
		{"an indicator", "Maximize / 5 open + x + y / Subject To / open = 1 -> x + y <= 3 / Bounds / x <= 3 / y <= 4 / General / x y / Binary / open", 8},
		{"a set", "Maximize / 3 a + x + 2 y / Bounds / x <= 7 / y <= 3 / General / y / Binary / a / SOS / s: S1:: a:1 x:2 y:3", 7},
		{"assumed bounds that cannot matter", "Minimize / 9 a + 7 b / Subject To / 3 a - 5 b = 1 / General / a b", 25},
	} {
		for _, through := range []string{"", "qpbf-convert --to mps | ", "qpbf-essp --effort 0.01 | qpbf-convert --to text | "} {
			if row := evaluate(t, lpFile(c.text), through+"qpbf-prove")[0]; !row.Optimal || *row.Objective != c.best {
				t.Errorf("%s, through %q: want %v, got %s", c.name, through, c.best, summary(row))
			}
		}
	}
}

const inFractions = "Minimize / finish + 2 late / Subject To / first: second - start - 2.5 y >= 0.5 / last: finish - second >= 0.25 / " +
	"due: 3 late - finish >= 0 / Bounds / y = 1 / Binary / y"

func TestFractionsAreReportedAndReadInTheAuthorsUnits(t *testing.T) {
	setUp(t)
	const start = "cat >m.lp; qpbf-prove m.lp >best; "
	for script, want := range map[string]string{
		"qpbf-convert --to labels best":     "finish 3.25\nlate 1.0833333333333333\nsecond 3\nstart 0\ny 1\n",
		"qpbf-convert --to labels-csv best": "finish,3.25\n",
		"qpbf-eval --json best":             `"values":[3.25,1.0833333333333333,3,0,1]`,
		"qpbf-eval --csv best":              "3.25 1.0833333333333333 3 0 1",
		"qpbf-convert --to lp best":         "+ 2 late\n",

		"qpbf-essp --effort 0.01 --solutions 2 m.lp | qpbf-eval --json":                          `"solutions":[{"energy":65,"objective":5.416666666666667,`,
		"qpbf-convert --to labels-npy best >v.npy; qpbf-init file v.npy m.lp | qpbf-eval --json": `"objective":5.416666666666667,`,

		"echo finish=3.25 late=1.08333 second=3 start=0 y=1 | tr ' ' '\\n' | qpbf-init file - m.lp | qpbf-eval --json": `"objective":5.416666666666667,`,
		"echo finish=3 late=1 second=3 start=0 y=1 | tr ' ' '\\n' | qpbf-init file - m.lp | qpbf-eval --json":          `"broken":["last"]`,
		"echo finish=3.25 | qpbf-essp --effort 0.01 --evidence - m.lp | qpbf-convert --to labels":                      "finish 3.25\n",
		"echo finish=3.1 | qpbf-essp --evidence - m.lp 2>&1 || true":                                                   "it is continuous, but is kept to steps of 0.25 from 0 to",
	} {
		if got := run(t, lpFile(inFractions), start+script); !strings.Contains(got, want) {
			t.Errorf("%s: want %q in\n%s", script, want, got)
		}
	}
}

// Within their assumed bounds, each of these is easy to prove optimal or infeasible.
func TestNothingIsProvenWithAnAssumedBound(t *testing.T) {
	const (
		unbounded = "Maximize / x + a / Subject To / x + a >= 1 / General / x / Binary / a"
		far       = "Minimize / 0 x / Subject To / 1009 x - 1013 y = 1 / General / x y"
		dominated = "Minimize / x + a / Subject To / x - a >= 2 / General / x / Binary / a"
	)
	forEachMethod(t, func(t *testing.T, method string) {
		for _, c := range [][2]string{
			{unbounded, method}, {far, method},
			{dominated, "qpbf-convert | " + method + " --maximize"},
		} {
			row := evaluate(t, lpFile(c[0]), c[1])[0]
			last := row.Stages[len(row.Stages)-1]
			if row.LowerBound != nil || row.Optimal || row.Infeasible || row.Fixed > 0 || !strings.Contains(last.Note, "since") ||
				last.Stop == string(core.StopOptimal) || last.Stop == string(core.StopInfeasible) {
				t.Errorf("%s: %s, after %+v", c[0], summary(row), last)
			}
		}
	})
	o := attempt(t, lpFile(unbounded), "qpbf-prove | qpbf-eval --json")
	if row := parseRows(t, o.stdout)[0]; row.LowerBound != nil || math.Abs(*row.Objective) < 100 ||
		!strings.Contains(o.stderr, `"x" lacks a bound`) || !strings.Contains(o.stderr, `at a bound that was only assumed, with "x" = 100`) {
		t.Errorf("got %s, and the messages %q", summary(row), o.stderr)
	}
}

func TestAFlagForTheSenseComesBeforeTheBoundsAreChosen(t *testing.T) {
	setUp(t)
	if row := evaluate(t, lpFile("Minimize / a - x / Subject To / x - 2 a >= 1 / General / x / Binary / a"), "qpbf-prove --maximize")[0]; !row.Optimal || *row.Objective != -1 {
		t.Errorf("got %s", summary(row))
	}
}
