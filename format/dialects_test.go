package format_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"qpbf/format"
)

// An optimum is a file, its best objective, and a part of its warnings, or "" if it must get none.
type optimum struct {
	format, text string
	best         float64
	warning      string
}

func checkOptima(t *testing.T, cases []optimum) {
	t.Helper()
	for _, c := range cases {
		problems, warnings, err := readAll(lines(c.text), format.ReadOptions{Format: c.format})
		if err != nil {
			t.Errorf("%s: %v", c.text, err)
			continue
		}
		if got := bestObjective(problems[0]); got != c.best || !strings.Contains(warnings, c.warning) || c.warning == "" && warnings != "" {
			t.Errorf("%s: got %v and the warnings %q, want %v and %q", c.text, got, warnings, c.best, c.warning)
		}
	}
}

// checkRefusals takes a format, a text, and parts of the error.
func checkRefusals(t *testing.T, cases [][]string) {
	t.Helper()
	for _, c := range cases {
		_, _, err := readAll(lines(c[1]), format.ReadOptions{Format: c[0]})
		wantError(t, err, c[2:]...)
	}
}

func TestDataIsNoTitle(t *testing.T) {
	const both, rest = "may be a title or part of the problem", " / 1 1 0 / 2 -1 0"
	checkRefusals(t, [][]string{
		{"wcnf", "p wcnf+ 2 3 9 / 9 1 2 <= 1" + rest, "line 1", both},
		{"wcnf", "9 1 2 <= 1" + rest, both},
		{"wcnf", "x 1 -2 0" + rest, both},
		{"wcnf", "h1 2 0" + rest, both},
		{"wcnf", "1O 1 2 3 4 5 6 7 8 9 0" + rest, both},
		{"wcnf", "hard 1 2 0" + rest, both},
		{"", "linear 0 -3 / variables 1", both},
		{"mqlib", "1 2 five / 2 1 / 1 2 5", both},
		{"wcsp", "my model 5 2 0 9 / 1 2 0 9 2", both},
		{"wcsp", "c 5 2 0 9 / 1 1 2 0 9 / 2", "line 1", "a comment or the header"},
		{"lp", "a + b <= 1 / Maximize / a + b / Binary / a b / End", both},
		{"lp", "max: a / Minimize / a / Binary / a / End", both},
		{"lp", "Maximze / a / Subject To / a <= 1 / Binary / a / End", "expected Minimize or Maximize"},
		{"mps", "MAXIMIZE / NAME t / ROWS /  N obj / ENDATA", both},
		{"mps", " G r / ROWS /  N obj / ENDATA", both},
		{"opb", "maximize: y1 / +1 x1 >= 1 ;", `found "maximize"`},
		{"opb", "y1 > 0 / +1 x1 >= 1 ;", `found "y1"`},
	})
	checkOptima(t, []optimum{
		{"wcnf", "2 small clauses" + rest, 1, "skipped the title"},
		{"lp", "Mini knapsack / Maximize / a / Binary / a / End", 1, `skipped the title "Mini knapsack"`},
	})
}

func TestEverySpellingOfLPSections(t *testing.T) {
	usual := []string{"Maximize", "Subject To", "Bounds", "Binary", "General"}
	var cases []optimum
	for k, spellings := range []string{
		"max,MAXIMUM,maximise,maxi", "st,S.T.,st.,s.t,such  that,subj to,Lazy Constraints", "bound,boun",
		"bin,bins,Binaries", "int,ints,Integer,integers,gen,gens,generals",
	} {
		for word := range strings.SplitSeq(spellings, ",") {
			w := slices.Clone(usual)
			w[k] = word
			text := fmt.Sprintf("%s /  3 b + 2 n + 1 / %s /  b + n <= 4 / %s /  n <= 6 / %s /  b / %s /  n / End", w[0], w[1], w[2], w[3], w[4])
			cases = append(cases, optimum{"lp", text, 10, ""})
		}
	}
	checkOptima(t, append(cases, []optimum{
		{"", "Maximize obj: 3 b + 2 n Subject To c: b + n <= 4 Bounds n <= 6 Binary b General n End", 9, `"General" was read as the start of a section`},
		{"lp", "max 3 b + n + 1 st - b - n >= -4 bounds -1 <= n int n / bin b end", 7, ""},
		{"lp", "max / b + n / st / n <= 3 / binary / b / integ / n / end", 4, `"integ" was read as the start of a section`},
		{"", "Subject To / a + b = 1 / Binary / a b / End", 0, ""},
	}...))
}

func TestLPVariablesNamedLikeSections(t *testing.T) {
	var cases []optimum
	for _, name := range strings.Fields("int gen bin general st bounds end semi sos max free gene") {
		for _, text := range []string{
			"Maximize /  a + 2 @ / Subject To /  @ + a <= 1 / Binary /  a @ / End",
			"Maximize / @ + a + / @ / Subject To / @ + a <= 1 / Binary / @ / a / End",
			"Maximize /  obj: 2 @ / Subject To /  c: a >= 1 / Bounds /  @ <= 1 / Binary /  a / General /  @ / End",
		} {
			cases = append(cases, optimum{"lp", strings.ReplaceAll(text, "@", name), 2, ""})
		}
	}
	checkOptima(t, append(cases, []optimum{
		{"lp", "max / a + int / st / int <= 3 / bin /  a / int /  int / end", 4, ""},
		{"lp", "max / n + bin + a / st / n <= 3 / gen / n / bin / a bin / end", 5, ""},
	}...))
	const both = "may be the variable of that name or the start of a section"
	checkRefusals(t, [][]string{
		{"lp", "max / a + n + int / st / n + int <= 3 / bin / a / int / n / int / end", "line 9", both},
		{"lp", "Maximize /  bin / Subject To / a + bin <= 1 / Binary / a bin / End", "line 2", both},
	})
}

func TestSCIPsScaleAndOffset(t *testing.T) {
	const terms = " / min: -6 x0 +2 x1 -4 x2; /  -1 x0 -1 x2 >= -1;"
	checkOptima(t, []optimum{
		{"opb", "*   Obj. scale       : 0.25 / *   Obj. offset      : 0" + terms, -1.5, ""},
		{"opb", "*   Obj. scale       : -0.25 / *   Obj. offset      : -14" + terms, 5, ""},
		{"opb", "* Obj. offset : 10" + terms, 4, ""},
		{"opb", "* Obj. scale : -2 / max: +3 x1 x2 x3 ;", -6, ""},
	})
	if p := read(t, "opb", lines("* Obj. scale : -1"+terms)); !p.Source.Maximize {
		t.Error("a negative scale did not state a maximum")
	}
	checkRefusals(t, [][]string{
		{"opb", "* Obj. scale : 0" + terms, "line 1", "scale is 0"},
		{"opb", "* Obj. scale : big" + terms, "line 1", `"big"`},
		{"opb", "* Obj. offset : 1 / * Obj. offset : 2" + terms, "line 2", "stated twice"},
	})
}

func TestOPBDialects(t *testing.T) {
	checkOptima(t, []optimum{
		{"opb", "min: -1 x2 -2 x1 x2 x3 ; / +1 x2 x3 +3 ~x0 <= 3 ; / +1 x0 = 0 ;", -1, ""},
		{"opb", "min: +2 x1 / +3 x2 ; / +1 x1 +1 x2 >= 1 / +1 x2 >= 1", 3, ""},
		{"opb", "min: +2 x1 +3 x2 / +1 x1 +1 x2 >= 1 / +1 x1 / +1 ~x2 >= 2", 2, ""},
		{"opb", "min: -2 x1", -2, "may be cut short"},
	})
	if names := read(t, "opb", lines("* #variable= 3 #constraint= 0 / min: +1 x1 +1 x0 ;")).Source.Names; strings.Join(names, " ") != "x0 x1 x2" {
		t.Errorf("got the names %q", names)
	}
	checkRefusals(t, [][]string{
		{"opb", "* #variable= 2 #constraint= 0 / min: +1 x2 +1 x0 ;", "x0 to x2 are more than the 2"},
		{"opb", "min: +1 x1 / +1 x2 / +1 x1 >= 1", "line 3", "to it or to a constraint"},
		{"opb", "min: +1 x1 / x2 +1 x1 >= 1", "line 2", "to it or to a constraint"},
		{"opb", "+1 x1 >= 1 +1 x2 >= 1", `expected ";"`},
		{"opb", "+0.5 x1 > 0 ;", "coefficients are integers"},
		{"opb", "+100000000 x1 -100000000 x2 != 0 ;", "less than 2^26"},
	})
}

func TestOPBRelationsAgainstTheirMeaning(t *testing.T) {
	const n = 3
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		var row string
		var sums [1 << n]float64
		for range 1 + random.IntN(3) {
			w, care, want := random.IntN(7)-3, random.IntN(1<<n), random.IntN(1<<n)
			row += fmt.Sprintf(" %+d", w)
			for u := range n {
				if care>>u&1 == 1 {
					row += fmt.Sprintf(" %sx%d", "~"[want>>u&1:], u+1)
				}
			}
			for code := range sums {
				if (code^want)&care == 0 {
					sums[code] += float64(w)
				}
			}
		}
		side, code := float64(random.IntN(13)-6)/2, random.IntN(1<<n)
		for relation, holds := range map[string]bool{">": sums[code] > side, "<": sums[code] < side, "!=": sums[code] != side} {
			text := fmt.Sprintf("%s %s %v ; / x1 = %d ; / x2 = %d ; / x3 = %d ;", row, relation, side, code&1, code>>1&1, code>>2)
			if p := read(t, "opb", lines(text)); holds == math.IsInf(bestObjective(p), 0) {
				t.Errorf("%s: the row should hold: %v", text, holds)
			}
		}
	}
}

func TestMPSBeyondItsColumns(t *testing.T) {
	const head = "NAME t / ROWS /  N obj / COLUMNS /  a obj 2 / BOUNDS /  BV B a / "
	checkOptima(t, []optimum{
		{"mps", head + " BV B b /  UI B k 3 / QUADOBJ /  a b -1 /  k a -1 / ENDATA", -2, ""},
		{"mps", head + " BV b 1 / ENDATA", 0, `"b" stands only in BOUNDS`},
		{"mps", head + "ENDATA / IMPORTANCES / a 2", 0, "line 9: skipped the text after ENDATA"},
		{"mps", "NAME t / ROWS /  E r / COLUMNS /  a r 1 / RHS /  R r 1 / BOUNDS /  BV B a / ENDATA", 0, ""},
	})
	checkRefusals(t, [][]string{
		{"mps", head + "QUADOBJ /  a b -1 /  b b 3 / ENDATA", `"b" is continuous`},
		{"mps", head + "ENDATA / a note / QUADOBJ /  a a -9 / ENDATA", "line 10", "a note or part of a model"},
		{"mps", head + "ENDATA /  b obj 1", "a note or part of a model"},
		{"mps", head + "ENDATA /  FX B a 1", "a note or part of a model"},
	})
}

func TestSharedTablesAsToulbar2ReadsThem(t *testing.T) {
	checkOptima(t, []optimum{
		{"wcsp", "t 4 2 2 99 / 2 2 2 2 / -2 0 1 7 1 / 1 0 3 / 2 2 3 1 -1", 6, "1 here and 7 in the shared cost function 1"},
		{"wcsp", "t 4 2 3 99 / 2 2 2 2 / -4 0 1 2 3 7 1 / 1 0 0 0 3 / 4 3 2 1 0 1 -1 / 4 1 0 2 3 1 -1", 5, ""},
	})
}

func TestClausesAsSolversWriteThem(t *testing.T) {
	checkOptima(t, []optimum{
		{"", "c==== / p wcnf 2 3 8 / c---- / 8 1 2 0 / comment / 4 -1 0 / 5 -2 0", 4, ""},
		{"wcnf", "c{ / c} / h 1 2 0 / 4 -1 0 / 5 -2 0", 4, ""},
		{"wcnf", "-4 1 2 0 / 1 1 0", -3, ""},
	})
	if bound := read(t, "wcnf", lines("-4 1 2 0 / 1 1 0")).LowerBound; bound != nil && *bound > -3 {
		t.Errorf("got the bound %v", *bound)
	}
}
