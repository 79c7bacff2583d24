package simplify

import (
	"math"
	"slices"
	"testing"

	"qpbf/core"
	"qpbf/core/internal/testkit/brute"
)

func TestRemainderAllowsWhatTheProblemDoes(t *testing.T) {
	for p := range brute.TangledProblems(1500, 7) {
		if !isDecimal(p.Constraints[0]) {
			continue
		}
		rest, err := Remainder(p)
		if err != nil || rest.Validate() != nil {
			t.Fatalf("%s: %v, %v", p.Name, err, rest.Validate())
		}
		_, size, _ := p.Function.PairSizes()
		for _, a := range p.Function.Linear() {
			size += math.Abs(a)
		}
		for y := range brute.Labelings(rest.Function.N()) {
			x, err := Complete(p, y)
			if err != nil {
				t.Fatal(err)
			}
			got, want := rest.Energy(y), p.Energy(x)
			if got != want && !(math.Abs(got-want) <= 1e-12*(size+math.Abs(p.Function.Constant()))) {
				t.Fatalf("%s: %v has the energy %v, but %v has %v", p.Name, y, got, x, want)
			}
		}
	}
}

// isDecimal is false for rows with a side at the edge of the tolerance, which substitution can move.
func isDecimal(c core.Constraint) bool {
	short := func(w float64) bool { return math.IsInf(w, 0) || math.Abs(w) < 1e6 && math.Round(w*1000)/1000 == w }
	return short(c.Lower) && short(c.Upper) && !slices.ContainsFunc(c.Terms, func(t core.Term) bool { return !short(t.Weight) })
}

// Each row has lost the decimal that gave it its tolerance.
func TestRemainderKeepsWhatTheToleranceAllowed(t *testing.T) {
	for _, c := range []core.Constraint{
		core.Exactly(4.1, terms(0.1, 4)...),
		core.Exactly(math.Pi/7+4, terms(math.Pi/7, 4)...),
	} {
		p := problem(t, []float64{0, 0}, c)
		p.Evidence = []core.Assignment{{Variable: 0, Value: 1}}
		if rest, err := Remainder(p); err != nil || rest.Energy(core.Labeling{1}) != 0 || rest.Energy(core.Labeling{0}) == 0 {
			t.Errorf("%v became %v, %v", c, rest.Constraints, err)
		}
	}
}

func TestRemainderIsInBits(t *testing.T) {
	p := problem(t, []float64{1, 2})
	p.Source.Encoding = []core.Variable{{Name: "count", Bits: terms(1, 2)}}
	p.Evidence = []core.Assignment{{Variable: 0, Value: 1}}
	if rest, err := Remainder(p); err != nil || rest.Validate() != nil {
		t.Errorf("got %+v, %v", rest, err)
	}
}
