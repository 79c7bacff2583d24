package report

import (
	"io"
	"slices"
	"strings"
	"testing"

	"qpbf/core"
)

// demanding is the slope with rows that want its variable to be 1, and then rows that want 0.
func demanding(t *testing.T, x uint8, ones, zeros int) *core.Problem {
	p := slope(t, x, nil)
	term := core.Term{Weight: 1}
	p.Constraints = slices.Concat(
		slices.Repeat([]core.Constraint{core.AtLeast(1, term)}, ones), slices.Repeat([]core.Constraint{core.AtMost(0, term)}, zeros))
	p.Constraints[0].Name = "first"
	return p
}

func proven(p *core.Problem) *core.Problem {
	p.Infeasible = true
	return p
}

func unlabelled(p *core.Problem) *core.Problem {
	p.Labeling = nil
	return p
}

func TestBrokenRowsAreNamedInEveryStyle(t *testing.T) {
	table := func(out io.Writer) Writer { return NewTable(out, false) }
	for _, c := range []struct {
		p     *core.Problem
		style func(io.Writer) Writer
		want  string
	}{
		{demanding(t, 0, 2, 1), NewJSON, `"infeasible":false,"violated":2,"broken":["first","1"],`},
		{demanding(t, 1, 2, 0), NewJSON, `"infeasible":false,"violated":0,"broken":[],`},
		{proven(unlabelled(demanding(t, 0, 2, 1))), NewJSON, `"infeasible":true,"violated":null,"broken":null,`},
		{demanding(t, 0, 2, 1), NewCSV, ",0,false,2,first | 1,,,,,,false,false,,,\n"},
		{demanding(t, 0, 2, 1), table, " none found "},
		{demanding(t, 0, 7, 1), table, "though one may exist; this one breaks 7 constraints: first, 1, 2, 3, 4 and 2 more\n"},
		{proven(demanding(t, 1, 2, 1)), table, " infeasible "},
		{proven(demanding(t, 1, 2, 1)), table, "\n  it is proven that no labeling is feasible; this one breaks constraint 2\n"},
	} {
		row, err := Measure(c.p)
		if err != nil {
			t.Fatal(err)
		}
		var out strings.Builder
		if err := c.style(&out).Write(row); err != nil || !strings.Contains(out.String(), c.want) {
			t.Errorf("%q is not in %q (%v)", c.want, out.String(), err)
		}
	}
}

func TestFalseInfeasibilityIsAnError(t *testing.T) {
	if _, err := Measure(proven(demanding(t, 1, 1, 0))); err == nil {
		t.Error("it passed in one record")
	}
	if _, err := merge(t, proven(demanding(t, 0, 1, 0)), demanding(t, 1, 1, 0)); err == nil {
		t.Error("it passed in two records")
	}
}

func TestBestPrefersFeasibleAndThenFewerBrokenRows(t *testing.T) {
	best, err := merge(t,
		unlabelled(demanding(t, 0, 2, 1)), proven(demanding(t, 0, 2, 1)), demanding(t, 1, 2, 1), demanding(t, 0, 2, 1),
		demanding(t, 0, 2, 0), demanding(t, 1, 2, 0), demanding(t, 0, 2, 0))
	if err != nil || len(best.Rows) != 2 {
		t.Fatalf("got %+v, %v", best.Rows, err)
	}
	if r := best.Rows[0]; *r.Violated != 1 || !r.Infeasible {
		t.Errorf("of the infeasible problem it kept %+v", r)
	}
	if r := best.Rows[1]; !*r.Feasible {
		t.Errorf("of the feasible problem it kept %+v", r)
	}
}
