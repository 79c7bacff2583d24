package auto

import (
	"context"
	"strings"
	"testing"

	"qpbf/core"
	"qpbf/core/gen"
	"qpbf/core/internal/testkit/families"
	"qpbf/core/internal/testkit/methodtest"
)

var method methodtest.Solver = func(ctx context.Context, p *core.Problem, s core.Settings) error {
	return Solve(ctx, p, Options{Settings: s})
}

func TestPromises(t *testing.T)       { methodtest.Promises(t, "init auto", method) }
func TestAnytime(t *testing.T)        { methodtest.Anytime(t, method) }
func TestExactOnForests(t *testing.T) { methodtest.ExactOnForests(t, method) }

func TestTheChoice(t *testing.T) {
	for _, c := range []struct {
		supermodular, unary float64
		note                string
		fixes, proves       bool
	}{
		{0, 0.1, "qpbo: one cut", true, true},
		{0.002, 0.1, "qpbo --probe: so few", true, true},
		{0.05, 0.1, "bp: the unaries are too weak", false, false},
		{0.5, 0, "bp: the unaries are too weak", false, false},
		{0.5, 10.1, "qpbo, then bp: the unaries outweigh", true, false},
		{0.5, 50, "qpbo: the unaries outweigh", true, true},
	} {
		p, err := gen.Random(gen.RandomOptions{N: 200, Connectivity: 0.1, Supermodular: c.supermodular, Unary: c.unary})
		if err != nil {
			t.Fatal(err)
		}
		stage := method.Must(t, p).Stages[0]
		if !strings.HasPrefix(stage.Note, c.note) || (len(p.Fixed) > 0) != c.fixes || p.Optimal() != c.proves {
			t.Errorf("%s: the note is %q, with %d fixed; proven: %v", p.Name, stage.Note, len(p.Fixed), p.Optimal())
		}
		if end := stage.Trace[len(stage.Trace)-1]; end.Energy != stage.Energy || end.Seconds > stage.Seconds {
			t.Errorf("%s: the trace ends at %v, and the stage at %v after %v s", p.Name, end, stage.Energy, stage.Seconds)
		}
	}
}

func TestIntegersAreStartedByValue(t *testing.T) {
	p := families.JobShop(3, 3, 1)
	if err := Solve(t.Context(), p, Options{}); err != nil || !p.Optimal() || !strings.Contains(p.Stages[0].Note, "by value") {
		t.Errorf("got %+v and %v", p.Stages, err)
	}
}
