package format_test

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"qpbf/core"
	"qpbf/core/essp"
	"qpbf/core/given"
	"qpbf/core/model"
	"qpbf/core/prove"
	"qpbf/format"
	"qpbf/internal/stated"
)

func proven(t *testing.T, p *core.Problem) *core.Problem {
	t.Helper()
	if err := prove.Solve(t.Context(), p, prove.Options{}); err != nil {
		t.Fatal(err)
	}
	return p
}

const huge = "1180591620717411303424" // 2^70

var awkwardNumbers = map[string]struct {
	from, text string
	objective  float64
	values     []int64
}{
	"a noisy side":                 {"lp", "Maximize / a + 2 b + 3 c / Subject To / a + b + c <= 1.9999999999999998 / Binary / a b c / End", 5, []int64{0, 1, 1}},
	"a noisy equation":             {"lp", "Minimize / k / Subject To / k = 7.000000000000001 / Bounds / k <= 9 / General / k / End", 7, []int64{7}},
	"a noisy bound":                {"lp", "Minimize / k / Bounds / 3.0000000000000004 <= k <= 9 / General / k / End", 3, []int64{3}},
	"a noisy range":                {"mps", "ROWS / N o / L r / COLUMNS / k o 1 r 1 / RHS / s r 6.000000000000001 / RANGES / s r 2 / BOUNDS / UI s k 9 / ENDATA", 4, []int64{4}},
	"noisy weights":                {"lp", "Minimize / j - k / Subject To / 0.3333333333333333 k + 0.7071067811865476 j = 333333.3333333333 / Bounds / 999990 <= k <= 1000020 / j <= 3 / General / j k / End", -1e6, []int64{0, 1e6}},
	"a far bound":                  {"lp", "Minimize / a / Subject To / 0.07 k + 0.01 a = 70000000000.22 / Bounds / 1e12 <= k <= 1000000000009 / General / k / Binary / a / End", 1, []int64{1, 1e12 + 3}},
	"a fixed cost":                 {"lp", "Maximize / a + b / Subject To / 0.04 a + 0.03 b + 3 paid <= 29629629.67 / Bounds / paid = 9876543.2 / Binary / a b / End", 2, []int64{1, 1}},
	"a big M":                      {"lp", "Maximize / a - 3 k / Subject To / 0.002 a - 5000 k <= 0 / Bounds / k <= 4e9 / General / k / Binary / a / End", 0, []int64{0, 0}},
	"a big M, and noise":           {"lp", "Maximize / a - 3 k / Subject To / 0.0003333333333333333 a - 5000 k <= 0 / Bounds / k <= 4e9 / General / k / Binary / a / End", 0, []int64{0, 0}},
	"noise beside a huge constant": {"text", "variables 2 / constant 1e21 / linear 0 0.30000000000000004 / linear 1 -1 / product 0 1 -0.25", 1e21, []int64{0, 1}},
	"a side past 2^53":             {"opb", "min: 1 x1 1 x2 ; / 18014398509481984 x1 +1 x2 >= 18014398509481985 ;", 2, []int64{1, 1}},
	"a side past 1e30":             {"opb", "min: -1 x1 -2 x2 ; / -3e30 x1 -3e30 x2 >= -4e30 ;", -2, []int64{0, 1}},
	"a strict side":                {"opb", "min: 1 x1 1 x2 ; / " + huge + " x1 +1 x2 > " + huge + " ;", 2, []int64{1, 1}},
	"dimod's bound":                {"lp", "Maximize / [ 2 j * k ]/2 / Subject To / 2 j + 3 k <= 12 / Bounds / j <= 9007199254740991 / k <= 9007199254740991 / General / j k / End", 6, []int64{3, 2}},
	"a fixed integer":              {"lp", "Minimize / j + k / Subject To / j + k >= 9 / Bounds / j = 7 / k <= 5 / General / j k / End", 9, []int64{7, 2}},
	"a huge clause":                {"wcnf", "p wcnf 2 3 / " + huge + " 1 2 0 / 2 -1 0 / 3 -2 0", 2, []int64{1, 0}},
	"huge entries":                 {"lg", "MARKOV / 2 / 2 2 / 4 / 1 1 / 2 0 1 / 1 0 / 2 0 1 / 2 / -inf 0.25 / 4 / 0 -1e25 0 0.5 / 2 / 2 0 / 4 / -3.4e38 0 0 0", -0.75, []int64{1, 1}},
	"huge repeats":                 {"coo", "# vartype=BINARY / 0 0 1e20 / 0 0 -1 / 0 0 -1e20 / 1 1 1", -1, []int64{1, 0}},
	"a huge coupling":              {"coo", "# vartype=SPIN / 0 1 -1e20 / 1 2 1e20 / 0 0 3 / 2 2 1 / 0 2 -1", -2e20, []int64{0, 0, 1}},
	"a huge table":                 {"kolmogorov", "nodes=2 / edges=1 / labels=2 / type=double / n 0 0 1 / n 1 0 2 / e 0 1 1e20 0 0 0", 1, []int64{1, 0}},
	"a huge constant":              {"text", "variables 2 / constant 1e21 / linear 0 1 / linear 1 -1", 1e21, []int64{0, 1}},
	"one below the top":            {"wcsp", "t 2 2 2 " + huge + " / 2 2 / 1 0 1180591620717411303420 1 / 1 1180591620717411303423 / 1 1 4 1 / 1 3", 0x1p70, []int64{0, 1}},
}

func TestNumbersAreTakenAsTheyAreWritten(t *testing.T) {
	for name, c := range awkwardNumbers {
		t.Run(name, func(t *testing.T) {
			stored, _ := write(t, "qpbf", proven(t, read(t, c.from, lines(c.text))))
			p := read(t, "", stored)
			energy := p.Energy(p.Labeling)
			if !p.Optimal() || p.Source.Objective(energy) != c.objective || !slices.Equal(model.Values(p), c.values) || p.Source.Ceiling != nil && energy >= *p.Source.Ceiling {
				t.Errorf("got %v at %v, and optimal is %v", p.Source.Objective(energy), model.Values(p), p.Optimal())
			}
		})
	}
}

func TestARunThatEndsBeforeItsSurrogateIsBuiltClaimsNothing(t *testing.T) {
	p := read(t, "wcnf", lines(awkwardNumbers["a huge clause"].text))
	s := must(stated.SurrogateOf(p, func() bool { return true }))
	if s.Problem.Labeling = s.Forth(p.Settle(core.Labeling{1, 1})); s.Problem.Function != p.Function || s.Bound(0) > math.Inf(-1) || s.Doubt() == "" {
		t.Errorf("got the bound %v and the doubt %q", s.Bound(0), s.Doubt())
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if must(0, prove.Solve(ctx, p, prove.Options{})); p.Labeling == nil || p.LowerBound != nil {
		t.Errorf("got the labeling %v and the bound %v", p.Labeling, p.LowerBound)
	}
}

// FuzzClaims holds what is proven of a small model against the energies of all its labelings.
func FuzzClaims(f *testing.F) {
	for _, c := range awkwardNumbers {
		f.Add(c.from, lines(c.text))
	}
	f.Fuzz(func(t *testing.T, from, input string) {
		const mostBits = 10
		problems, _, err := readAll(input, format.ReadOptions{Format: from, MaxVariables: mostBits, MaxPairs: 200, MaxConstraints: 40, MaxNonzeros: 200})
		if err != nil || len(problems) == 0 || problems[0].LowerBound != nil && from == "text" {
			return
		}
		p := problems[0]
		if err := prove.Solve(t.Context(), p, prove.Options{Settings: core.Settings{Threads: 1}}); err != nil {
			return // Forbidden entries may contradict each other, and penalties may overflow.
		}
		if _, lowest := minimum(p); p.Infeasible && lowest < math.Inf(1) || p.LowerBound != nil && *p.LowerBound > lowest {
			t.Errorf("the minimum is %v, but infeasible is %v and the bound %v", lowest, p.Infeasible, *cmp.Or(p.LowerBound, new(math.Inf(-1))))
		}
	})
}

// hugeClauses has a soft clause of about 2^70 for each hard one of a satisfiable formula, and small ones that decide.
func hugeClauses(rng *rand.Rand, n int) (soft, hard string) {
	for u := 1; u <= n; u++ {
		clause := fmt.Sprintf("%d %d %d 0\n", u, -1-rng.IntN(n), 1+rng.IntN(n))
		soft, hard = soft+fmt.Sprintf("1%020d ", rng.Uint64()>>1)+clause, hard+"h "+clause
		small := fmt.Sprintf("%d %d 0\n", 1+rng.IntN(9), -u) + fmt.Sprintf("%d %d 0\n", 1+rng.IntN(9), 1+rng.IntN(n))
		soft, hard = soft+small, hard+small
	}
	return soft, hard
}

func TestHugeCostsActAsWhatTheyForbid(t *testing.T) {
	for seed := range uint64(5) {
		soft, hard := hugeClauses(rand.New(rand.NewPCG(seed, 5)), 20)
		p, q := proven(t, read(t, "wcnf", soft)), proven(t, read(t, "wcnf", hard))
		if got, want := p.Energy(p.Labeling), q.Energy(q.Labeling); !p.Optimal() || got != want {
			t.Errorf("seed %d: got %v for %v, and optimal is %v", seed, got, want, p.Optimal())
		}
	}
}

// With more bits than enumeration takes, the search is by value and has the row as it was stated.
func TestANoisyRowOnAWideIntegerIsProven(t *testing.T) {
	p := proven(t, read(t, "lp", lines("Maximize / 9 a + k / Subject To / 0.3333333333333333 k + 1.000001 a <= 2 / Bounds / k <= 9e9 / General / k / Binary / a / End")))
	if got := p.Energy(p.Labeling); got != -11 || !p.Optimal() {
		t.Errorf("got %v, and optimal is %v", got, p.Optimal())
	}
}

func TestAClaimThatRoundingMayHaveFakedIsDroppedWithItsReason(t *testing.T) {
	rng, contradictions := rand.New(rand.NewPCG(6, 7)), "1 1 2 0"
	for literal := -9; literal <= 9; literal++ {
		contradictions += fmt.Sprintf(" / 1%020d %d 0", rng.Uint64(), cmp.Or(literal, 1))
	}
	for from, text := range map[string]string{
		"wcnf": contradictions,
		"lp":   "Maximize / 9 a + k / Subject To / 0.3333333333333333 k + 1.0000001 a <= 2 / Bounds / k <= 3e7 / General / k / Binary / a / End",
	} {
		var warning string
		p := read(t, from, lines(text))
		must(0, prove.Solve(t.Context(), p, prove.Options{Settings: core.Settings{Warn: func(line string) { warning = line }}}))
		if p.Optimal() || p.Infeasible || p.LowerBound == nil || *p.LowerBound > p.Energy(p.Labeling) || !strings.Contains(warning, "no optimum is claimed") {
			t.Errorf("%s: got the energy %v, the bound %v and the warning %q", from, p.Energy(p.Labeling), p.LowerBound, warning)
		}
		if energy := p.Energy(p.Labeling); from == "wcnf" && energy-*p.LowerBound > 1e-12*energy {
			t.Errorf("the bound %v is far below the energy %v", *p.LowerBound, energy)
		}
		if _, warnings := write(t, "lp", p); !strings.Contains(warnings, "rounded") {
			t.Errorf("%s: writing it gave the warnings %q", from, warnings)
		}
	}
}

func TestARoundedModelStaysTheQuestion(t *testing.T) {
	text := lines("min: " + huge + " x1 +1 x1 -" + huge + " x1 +2 x2 -4 x1 x2 x3 ;")
	p := read(t, "opb", text)
	if p.SetSense(true); !proven(t, p).Optimal() || p.Source.Objective(p.Energy(p.Labeling)) != 3 {
		t.Errorf("the maximum is %v", p.Source.Objective(p.Energy(p.Labeling)))
	}
	p = read(t, "opb", text)
	must(0, essp.Solve(t.Context(), p, essp.Options{Solutions: 5}))
	var got []float64
	solutions, ranked := p.Solutions()
	for _, s := range solutions {
		got = append(got, s.Energy)
	}
	if !ranked || !slices.Equal(got, []float64{-1, 0, 0, 1, 1}) {
		t.Errorf("the best are %v, and proven is %v", got, ranked)
	}
}

func TestATieInRoundingDoesNotReplaceAProvenMinimum(t *testing.T) {
	p := proven(t, read(t, "text", lines("variables 2 / constant 1e21 / linear 0 1 / linear 1 -1")))
	must(0, given.Solve(t.Context(), p, given.Options{Labeling: core.Labeling{1, 0}}))
	if !p.Optimal() || p.Labeling.String() != "01" {
		t.Errorf("got %v, and optimal is %v", p.Labeling, p.Optimal())
	}
}

func TestAnIntegerThatWouldBeRoundedIsRefused(t *testing.T) {
	for from, text := range map[string]string{"coo": "0 0 9007199254740993", "python": "{(0, 0): -9007199254740993}", "text": "variables 1 / linear 0 9007199254740993.0"} {
		_, _, err := readAll(lines(text), format.ReadOptions{Format: from})
		wantError(t, err, "9007199254740993", "more digits")
	}
	// These are 2^70 in full, and as its shortest decimal.
	for _, word := range []string{huge, "1180591620717411300000"} {
		if p := read(t, "coo", "0 0 "+word); p.Function.Linear()[0] != 0x1p70 {
			t.Errorf("%s became %v", word, p.Function.Linear()[0])
		}
	}
}

func TestAHugeWeightIsWrittenAsItIsRead(t *testing.T) {
	p := read(t, "opb", lines("min: 1 x1 ; / "+huge+" x1 +1 x2 >= "+huge+" ;"))
	for _, to := range []string{"lp", "mps", "opb"} {
		if output, _ := write(t, to, p); !slices.Equal(energies(read(t, to, output)), []float64{math.Inf(1), 1, math.Inf(1), 1}) {
			t.Errorf("the energies are %v in\n%s", energies(read(t, to, output)), output)
		}
	}
}

// The text and its digest are those of a release that called this problem infeasible.
const falselyInfeasible = `qpbf-text 2
problem
variables 3
constraint x0 + x1 + x2 = 2.0000000000000004
bound 0
infeasible
labeling 011
stage essp 0.011632973 +Inf infeasible
digest f7e27dcc502deaf2cf0f8f8a1f84a39a
end
qpbf-end
`

func TestAnOlderClaimUnderAnotherRuleForRowsIsDropped(t *testing.T) {
	p := read(t, "text", falselyInfeasible)
	if p.Infeasible || p.Stages[0].Stop != core.StopDone || p.Labeling == nil || len(p.Constraints) != 1 {
		t.Errorf("got %+v", p)
	}
	for _, to := range []string{"text", "qpbf"} {
		stored, _ := write(t, to, proven(t, p))
		if !read(t, to, stored).Optimal() || to == "text" && !strings.HasPrefix(stored, "qpbf-text 3") {
			t.Errorf("%s: a new proof was lost, or an older release would misread it", to)
		}
	}
	if p := read(t, "qpbf", string(must(os.ReadFile("testdata/version2_noisy_side.qpbf")))); p.Infeasible || p.Labeling == nil {
		t.Errorf("got %+v", p)
	}
}

func TestVeryManyNumberedVariablesTakeOneLine(t *testing.T) {
	const n = 1<<20 + 1
	stored, _, err := writeAll(format.WriteOptions{Uncompressed: true}, read(t, "cnf", fmt.Sprintf("p cnf %d 1\n1 0\n", n)))
	if err != nil || len(stored) > n {
		t.Fatalf("got %d bytes and the error %v", len(stored), err)
	}
	for u, name := range read(t, "", stored).Source.Names {
		if name != "x"+strconv.Itoa(u+1) {
			t.Fatalf("variable %d is called %s", u, name)
		}
	}
}
