package format_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"qpbf/core"
	"qpbf/core/essp"
	"qpbf/format"
)

// models are small files that need an encoding, with their minima.
var models = []struct {
	format, text string
	minimum      float64
}{
	{"lg", "MARKOV / 3 / 3 2 1 / 2 / 3 0 2 1 / 1 0 / 6 / -3 -2 -inf 4 1 -2 / 3 / 0 -2 0", -2},
	{"wcsp", "shared 3 3 4 9 / 3 3 3 / -2 0 1 0 3 / 0 0 9 / 1 1 9 / 2 2 9 / 2 0 2 0 -1 / 2 1 2 0 -1 / 2 2 0 5 1 / 1 2 3", 3},
	{"cnf", "c a comment / p cnf 3 5 / 1 2 3 0 / -1 0 -2 / 0 / -3 0 / 1 -1 0", 1},
	{"wcnf", "p wcnf 3 4 10 / 10 1 2 3 0 / 4 -1 0 / 3 -2 0 / 5 -3 0", 3},
	{"wcnf", "h 1 2 3 0 / 4 -1 0 / 3 -2 0 / 5 -3 0", 3},
	{"wcnf", "p wcnf 1 2 / 40 1 0 / 30 -1 0", 30},
	{"coo", "# vartype=SPIN / 0 1 2 -3 / 0 0 1 / 1 2 -2", -4},
	{"text", "variables 4 / product 0 1 2 3 -3 / product 0 1 2 2", -1},
	{"opb", "min: -3 x1 x2 ~x3 -2 x3 ; / +1 x1 x2 -1 x3 <= 0 ;", -2},
}

func TestModelsAsPeopleSaveThem(t *testing.T) {
	for _, m := range models {
		want := read(t, m.format, lines(m.text))
		if _, got := minimum(want); got != m.minimum {
			t.Errorf("%s: the minimum is %v, want %v", m.text, got, m.minimum)
		}
		for _, v := range savedForms {
			if slices.Contains(v.except, m.format) {
				continue
			}
			problems, _, err := readAll(v.change(lines(m.text)), format.ReadOptions{Format: m.format})
			if err != nil || !reflect.DeepEqual(problems[0], want) {
				t.Errorf("%s with %s reads differently: %v", m.text, v.name, err)
			}
		}
	}
}

func TestModelsAreRecognisedOrSuggested(t *testing.T) {
	for _, m := range models {
		problems, _, err := readAll(lines(m.text), format.ReadOptions{})
		if err != nil {
			wantError(t, err, "--from "+m.format)
			problems, _, err = readAll(lines(m.text), format.ReadOptions{Name: "a." + m.format})
		}
		if err != nil || !reflect.DeepEqual(problems[0].Function, read(t, m.format, lines(m.text)).Function) {
			t.Errorf("%s: %v", m.text, err)
		}
	}
}

func TestBadModels(t *testing.T) {
	for _, c := range [][4]string{
		{"wcsp", "a 2 2 1 5 / 2 2 / 2 0 1 -1 salldiff var 5", "line 3", `global or arithmetic function "salldiff"`},
		{"wcsp", "a 2 2 1 5 / 2 -20", "line 2", "interval domain"},
		{"wcsp", "a 1 2 1 5 / 2 / 1 0 0 1 / 2 3", "line 4", "no value 2"},
		{"wcsp", "a 1 2 1 5 / 2 / 1 0 0 1 / 1 -3", "line 4", "negative"},
		{"wcsp", "a 1 2 1 5 / 2 / 1 0 0 -1", "line 3", "no shared cost function 1"},
		{"wcsp", "a 2 3 2 5 / 3 2 / -1 0 0 1 / 2 1 / 1 1 0 -1", "line 5", "no label 2"},
		{"wcsp", "a 2 2 2 5 / 2 2 / -1 0 0 0 / 2 0 1 0 -1", "line 4", "another arity"},
		{"wcsp", "a 1 2 2 5 / 2 / 1 0 0 0", "line 3", "arity is missing"},
		{"wcsp", "a 1 2 0 5 / 2 / 1 0 0 0", "line 3", "goes on after"},
		{"wcsp", "a 1 2 1 5 / 2 / 0 5 0", "line 3", "forbids every labeling"},
		{"uai", "MARKOV / 1 / 0", "line 3", "0 values"},
		{"uai", "MARKOV / 2 / 3 2 / 1 / 2 0 1 / 4 / 1 1 1 1", "line 6", "needs 6"},
		{"cnf", "p cnf 2 1 / 1 3 0", "line 2", "out of range"},
		{"cnf", "p cnf 2 1 / 1 2", "line 2", "0 that ends"},
		{"cnf", "p cnf 2 2 / 1 2 0", "line 2", "after 1 of the 2"},
		{"cnf", "p cnf 2 1 / 1 2 0 / 1 0", "line 3", "goes on after"},
		{"cnf", "p cnf 2 1 / 1.5 0", "line 2", "not a variable's number"},
		{"cnf", "1 2 0", "line 1", "p cnf"},
		{"coo", "# vartype=SPIN / " + strings.Repeat("1 ", 18), "line 2", "17 spins"},
		{"text", "variables 3 / product 0 1 3 1", "line 2", "out of range"},
		{"text", "variables 4 / hidden 2 -1 2 0 1 1 1", "line 2", "must be the last"},
		{"text", "variables 3 / hidden 2 -1 2 0 1 2 1", "line 2", "earlier variable"},
	} {
		_, _, err := readAll(lines(c[1]), format.ReadOptions{Format: c[0]})
		wantError(t, err, c[2], c[3])
	}
}

// oftenSharedTable is a wcsp in which 20,001 functions cost 1 where the first of two variables has a label below 30.
func oftenSharedTable() string {
	var entries strings.Builder
	for k := range 30000 {
		fmt.Fprintf(&entries, " / %d %d 1", k/1000, k%1000)
	}
	return lines("a 2 1000 20001 99999 / 1000 1000 / -2 0 1 0 30000" + entries.String() + strings.Repeat(" / 2 0 1 0 -1", 20000))
}

func TestALargeEncodingIsRefusedAtOnce(t *testing.T) {
	refusedWithin(t, 40, "wcsp", oftenSharedTable(), "6.0003e+08 entries")
	refusedWithin(t, 4, "coo", lines("# vartype=SPIN"+strings.Repeat(" / 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 1", 1000)), "524288000 pairs")
	for _, c := range [][3]string{
		{"uai", "MARKOV / 2 / 40000000 40000000 / 0", "80000000 variables are past the limit of 50000000 (--max-variables)"},
		{"uai", "MARKOV / 3 / 1000 1000 1000 / 1 / 3 0 1 2", "1e+09 entries"},
		{"uai", "MARKOV / 2 / 49000000 3 / 2 / 1 1 / 1 0 / 3 1 2 3 / 49000000 1", "entry is missing"},
		{"wcsp", "a 2000000000 2 1 9", "--max-variables"},
		{"wcsp", "a 2 20000 1 9 / 20000 20000 / 2 0 1 0 400000000 / 0 0 1", "value is missing"},
		{"cnf", "p cnf 2000000000 1", "--max-variables"},
		{"cnf", "p cnf 49000000 499000000 / 48999999 0", "ends after"},
		{"wcnf", "1 2000000000 0", "--max-variables"},
	} {
		refusedWithin(t, 4, c[0], lines(c[1]), c[2])
	}
	for _, c := range [][3]string{
		{"wcsp", "a 2 3 1 9 / 3 3 / 2 0 1 9 2 / 0 0 0 / 1 1 0", "--max-constraints"},
		{"wcsp", "a 2 9 1 9 / 2 2 / 90 " + strings.Repeat("0 1 ", 45) + "9 1 / " + strings.Repeat("0 ", 91), "--max-constraints"},
		{"wcnf", "h 1 0 / h 2 0 / h 3 0 / h 1 2 0", "--max-constraints"},
		{"cnf", "p cnf 6 1 / 1 2 3 4 5 6 0", "too large: 8 variables"},
		{"lg", "MARKOV / 7 / 2 2 2 2 2 2 2 / 1 / 3 0 1 2 / 8 / 0 0 0 0 0 0 0 1", "too large: 8 variables"},
		{"coo", "0 1 2 3 4 1", "too large: 20 pairs"},
		{"opb", "min: +1 x1 x2 x7 ;", "too large: 8 variables"},
	} {
		_, _, err := readAll(lines(c[1]), format.ReadOptions{Format: c[0], MaxVariables: 7, MaxPairs: 10, MaxConstraints: 3})
		wantError(t, err, c[2])
	}
}

func TestAWeightJustBelowAHugeTopIsSoft(t *testing.T) {
	p := read(t, "wcnf", lines("p wcnf 1 2 9223372036854775807 / 9223372036854775807 1 0 / 9223372036854775806 -1 0"))
	if len(p.Constraints) != 1 {
		t.Errorf("%d clauses are hard", len(p.Constraints))
	}
}

func TestNumberedLinesOfCOOGetAWarning(t *testing.T) {
	if _, warnings, _ := readAll(lines("# vartype=BINARY / 0 0 1 -4 / 1 1 2 3"), format.ReadOptions{}); !strings.Contains(warnings, "number the lines") {
		t.Errorf("got %q", warnings)
	}
}

func TestAnswersOfSolversForClauses(t *testing.T) {
	p := read(t, "", lines("p cnf 3 1 / 1 2 3 0"))
	for _, answer := range []string{"s SATISFIABLE / v 1 -2 / v 3 0", "o 0 / v 101", "v x1 -x2 x3", "x3 1 / x1 1 / x2 0"} {
		if x, err := format.ReadLabeling(strings.NewReader(lines(answer)), "", p); err != nil || x[:3].String() != "101" || p.Energy(x) != 0 {
			t.Errorf("%s: got %v, %v", answer, x, err)
		}
	}
}

func TestAProductTypedIntoWrittenTextIsAdded(t *testing.T) {
	p := read(t, "", lines("variables 4 / product 0 1 2 -3"))
	must(0, essp.Solve(context.Background(), p, essp.Options{}))
	text, _ := write(t, "text", p)
	p = read(t, "", strings.Replace(text, "\nend", "\nproduct 1 2 3 -2\nend", 1))
	if _, lowest := minimum(p); lowest != -5 || p.LowerBound != nil || p.Source.Own(p.Function.N()) != 4 {
		t.Errorf("the minimum is %v, with the bound %v", lowest, p.LowerBound)
	}
}

// toulbar2 completes a given labeling, so with every label given its optimum is that labeling's energy.
func TestToulbar2ScoresOurLabelsAlike(t *testing.T) {
	peer, rng := needSolver(t, "toulbar2"), rand.New(rand.NewPCG(13, 5))
	for trial := range trials(20) {
		m, _ := randomNetwork(rng, 6, 4)
		m.tables = slices.DeleteFunc(m.tables, func(t networkTable) bool { return len(t.scope) == 0 || len(t.scope) > 1 && t.scope[0] == t.scope[1] })
		name, pattern := "uai", `Optimum: \d+ energy: (\S+)`
		if trial%2 == 0 {
			name, pattern = "wcsp", `Optimum: (\d+)`
		}
		p := read(t, name, m.files()[name])
		must(0, essp.Solve(context.Background(), p, essp.Options{Settings: core.Settings{Threads: 1}, Effort: 0.1}))
		mpe, _ := write(t, "mpe", p)
		given := "-x="
		for u, label := range strings.Fields(mpe)[2:] {
			given += fmt.Sprintf(",%d=%s", u, label)
		}
		log := peer.run("model."+name, m.files()[name], "model."+name, given)
		match := regexp.MustCompile(pattern).FindStringSubmatch(log)
		if match == nil || math.Abs(must(strconv.ParseFloat(match[1], 64))-p.Energy(p.Labeling)) > 1e-3 {
			t.Errorf("we have %v, and toulbar2 says\n%s", p.Energy(p.Labeling), log)
		}
	}
}
