package stated_test

import (
	"strings"
	"testing"

	"qpbf/core"
	"qpbf/internal/numbers"
	"qpbf/internal/stated"
)

// withOrigin has a bit, and an integer whose upper bound has the origin.
func withOrigin(t *testing.T, origin stated.Origin) *core.Problem {
	t.Helper()
	m, p := modelOf(1, stated.Bit), &core.Problem{}
	u := m.AddVariable(stated.Domain{Highest: 1})
	stated.Terms[stated.Products](m).Add(u, stated.None, 1)
	m.SetOrigins(u, stated.Stated, origin)
	check(t, m.Attach(p))
	return p
}

func TestOriginsOutlastLowering(t *testing.T) {
	for origin := stated.Stated; origin <= stated.Assumed; origin++ {
		p := withOrigin(t, origin)
		for _, q := range []*core.Problem{p, lowered(t, p), stated.Unlowered(lowered(t, p))} {
			if got := stated.Weakest(q); got != origin {
				t.Errorf("got the origin %d, want %d", got, origin)
			}
		}
	}
}

func TestAnotherQuestionVoidsDominatedBounds(t *testing.T) {
	observe := func(u int) func(*core.Problem) {
		return func(p *core.Problem) {
			check(t, stated.Narrow(p, func(q *core.Problem) error { return q.Observe([]core.Assignment{{Variable: u, Value: 1}}) }))
		}
	}
	for name, c := range map[string]struct {
		change func(*core.Problem)
		want   stated.Origin
	}{
		"the other sense":             {func(p *core.Problem) { p.SetSense(true) }, stated.Assumed},
		"evidence on that variable":   {observe(1), stated.Assumed},
		"evidence on a firm variable": {observe(0), stated.Dominated},
		"a further row": {func(p *core.Problem) {
			check(t, p.Lower())
			p.Constraints = append(p.Constraints, core.AtLeast(1, core.Term{Variable: 1, Weight: 1}))
		}, stated.Assumed},
	} {
		for _, p := range []*core.Problem{withOrigin(t, stated.Dominated), lowered(t, withOrigin(t, stated.Dominated))} {
			if c.change(p); stated.Weakest(p) != c.want {
				t.Errorf("%s: got the origin %d, want %d", name, stated.Weakest(p), c.want)
			}
			if m := stated.Of(p); m != nil {
				if _, upper := m.Origins(1); upper != c.want {
					t.Errorf("%s: the bound has the origin %d, want %d", name, upper, c.want)
				}
			}
		}
	}
}

func TestUnsoundOriginsAndPairsAreRefused(t *testing.T) {
	for name, c := range map[string]struct {
		domain stated.Domain
		values []float64
		cause  string
	}{
		"origins.lower":    {stated.Bit, []float64{1, 1}, "one entry for each"},
		"origins.scales":   {stated.Labels(3), []float64{2, 2}, "cannot have derived bounds or continuous variables"},
		"origins.cutoff":   {stated.Bit, []float64{1, 2}, "one finite energy"},
		"row_pairs.first":  {stated.Bit, []float64{0}, "do not fit each other"},
		"row_pairs.second": {stated.Domain{Highest: 1 << 27}, []float64{1}, "must stay below 2^53"},
	} {
		m := modelOf(2, c.domain)
		check(t, m.Load([]stated.Array{{Name: name, Numbers: numbers.Of(c.values)}}))
		if name == "row_pairs.second" {
			check(t, m.Load([]stated.Array{{Name: "row_pairs.first", Numbers: numbers.Of([]float64{0})}}))
		}
		if err := m.Attach(&core.Problem{}); err == nil || !strings.Contains(err.Error(), c.cause) {
			t.Errorf("%s: got the error %v, want one with %q", name, err, c.cause)
		}
	}
}
