package stated_test

import (
	"testing"

	"qpbf/core"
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
