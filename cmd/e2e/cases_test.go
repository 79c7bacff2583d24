package e2e

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"qpbf/cmd/internal/report"
)

// problem writes terms such as "0 1 -2 / 1 1 3" in the text format.
func problem(n int, terms string) string {
	text := fmt.Sprintf("variables %d\n", n)
	for term := range strings.SplitSeq(terms, " / ") {
		if term != "" {
			text += "product " + term + "\n"
		}
	}
	return text + "end\n"
}

// Inputs of the kinds that have broken other solvers.
var hardCases = []struct {
	name, input string
	minimum     float64
	// trivial problems must come back proven from every method.
	trivial  bool
	labeling string
}{
	{"no variables", problem(0, ""), 0, true, ""},
	{"one variable", problem(1, "0 0 -2"), -2, true, "1"},
	{"no pairs", problem(2, "0 0 -1 / 1 1 1"), -1, true, "10"},
	{"zero weights", problem(3, "0 0 0 / 0 1 0 / 1 2 0"), 0, true, ""},
	{"probabilities", "MARKOV\n2\n2 2\n2\n1 0\n1 1\n2\n0.4 0.6\n2\n0.7 0.3\n", -math.Log(0.6 * 0.7), true, "10"},
	{"isolated variables", problem(3, "0 1 -1 / 2 2 -3"), -4, false, "111"},
	{"large and sparse", "p qubo 0 1000000 0 1\n0 999999 -1\n", -1, false, ""},
	{"frustrated triangle", "variables 3\ncut 0 1 -0.1\ncut 1 2 -0.2\ncut 0 2 -0.3\n", -0.5, false, ""},
	{"mixed magnitudes", problem(3, "0 0 -4e10 / 1 1 5e10 / 2 2 -5 / 0 1 3e10 / 0 2 7.5"), -4e10, false, "100"},
}

func TestHardCases(t *testing.T) {
	forEachMethod(t, func(t *testing.T, method string) {
		for _, c := range hardCases {
			from := ""
			if strings.HasPrefix(c.input, "MARKOV") {
				from = " --from uai"
			}
			row := evaluate(t, c.input, method+from)[0]
			if row.Energy == nil || len(*row.Labeling) != row.N {
				t.Fatalf("%s: no labeling", c.name)
			}
			slack := 1e-12 * math.Abs(c.minimum)
			found := math.Abs(*row.Energy-c.minimum) <= slack && (c.labeling == "" || c.labeling == *row.Labeling)
			switch {
			case *row.Energy < c.minimum-slack, row.LowerBound != nil && *row.LowerBound > c.minimum+slack, row.Optimal && !found:
				t.Errorf("%s: the minimum is %v, so this is false: %s", c.name, c.minimum, summary(row))
			case c.trivial && !row.Optimal:
				t.Errorf("%s: not proven: %s", c.name, summary(row))
			case !found && mustSolve(method, c.name):
				t.Errorf("%s: want %v at %q, got %s", c.name, c.minimum, c.labeling, summary(row))
			case c.name == "isolated variables" && row.LowerBound != nil && !row.Optimal:
				t.Errorf("%s: the bound is slack: %s", c.name, summary(row))
			}
		}
	})
}

// mustSolve excuses guessing, and the methods that promise nothing on a frustrated cycle.
func mustSolve(method, name string) bool {
	if name == "frustrated triangle" {
		return method == "qpbf-essp" || method == "qpbf-init anneal"
	}
	return method != "qpbf-init rand"
}

func summary(row report.Row) string {
	text := fmt.Sprintf("energy %v at %.20s", *row.Energy, *row.Labeling)
	if row.LowerBound != nil {
		text += fmt.Sprintf(", bound %v", *row.LowerBound)
	}
	return text
}

func TestScaleChangesNoLabeling(t *testing.T) {
	scaled := func(exponent int, density float64) string {
		const n = 60
		rng := rand.New(rand.NewPCG(1, 2))
		var terms []string
		for u := range n {
			for v := u; v < n; v++ {
				if u == v || rng.Float64() < density {
					terms = append(terms, fmt.Sprint(u, v, math.Ldexp(rng.NormFloat64(), exponent)))
				}
			}
		}
		return problem(n, strings.Join(terms, " / "))
	}
	forEachMethod(t, func(t *testing.T, method string) {
		for _, density := range []float64{0.1, 0.7} {
			got := labelings(evaluate(t, scaled(0, density)+scaled(-30, density)+scaled(30, density), method))
			if got[0] != got[1] || got[0] != got[2] {
				t.Errorf("density %v: the labelings differ: %q", density, got)
			}
		}
	})
}

// However short the time, there is a labeling.
func TestTimeTooShort(t *testing.T) {
	forEachMethod(t, func(t *testing.T, method string) {
		row := evaluate(t, "", "qpbf-gen -n 400 --connectivity 1 -u | "+method+" --time 1ns")[0]
		if row.Energy == nil || len(*row.Labeling) != 400 || row.Stages[0].Stop != "time" {
			t.Errorf("got the stages %+v", row.Stages)
		}
	})
}

// A slow machine cannot fail this: it only checks that the time was used.
func TestTimeIsUsed(t *testing.T) {
	setUp(t)
	for _, method := range []string{"qpbf-essp", "qpbf-init anneal", "qpbf-init qpbo --improve"} {
		for _, row := range evaluate(t, "", "qpbf-gen -n 100 --count 2 | "+method+" --time 400ms") {
			if s := row.Stages[0]; s.Stop != "time" || s.Seconds < 0.25 {
				t.Errorf("%s stopped after %v s, as %q", method, s.Seconds, s.Stop)
			}
		}
	}
}
