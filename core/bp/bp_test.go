package bp

import (
	"context"
	"testing"
	"time"

	"qpbf/core"
	"qpbf/core/gen"
	"qpbf/core/internal/base/kernel"
	"qpbf/core/internal/testkit/methodtest"
)

var solve methodtest.Solver = func(ctx context.Context, p *core.Problem, s core.Settings) error {
	return Solve(ctx, p, Options{Settings: s})
}

func random(t testing.TB, o gen.RandomOptions) *core.Problem {
	t.Helper()
	p, err := gen.Random(o)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestPromises(t *testing.T)       { methodtest.Promises(t, "init bp", solve) }
func TestAnytime(t *testing.T)        { methodtest.Anytime(t, solve) }
func TestExactOnForests(t *testing.T) { methodtest.ExactOnForests(t, solve) }

// The generic kernel keeps rows sparse, so this also compares the two layouts.
func TestEveryKernelGivesTheSameLabeling(t *testing.T) {
	for _, connectivity := range []float64{0.05, 0.1, 0.5, 1} {
		var want string
		kernel.ForEach(func(set kernel.Set) {
			p := random(t, gen.RandomOptions{N: 203, Connectivity: connectivity, Supermodular: 0.5, Unary: 0.1})
			got := solve.Must(t, p).Labeling.String()
			if set == kernel.Generic {
				want = got
			} else if got != want {
				t.Errorf("Cr %v: %v differs from the generic kernel", connectivity, set)
			}
		})
	}
}

func TestTimeIsUsedUnlessRoundsAreCapped(t *testing.T) {
	triangle := []methodtest.Term{{U: 0, V: 1, W: 0.1}, {U: 1, V: 2, W: 0.2}, {U: 0, V: 2, W: 0.3}}
	for o, want := range map[*Options]core.Stop{
		{Settings: core.Settings{Time: 20 * time.Millisecond}}:        core.StopTime,
		{Settings: core.Settings{Time: time.Hour}, Iterations: 2}:     core.StopDone,
		{Settings: core.Settings{Time: time.Hour}, Iterations: 10000}: core.StopConverged,
	} {
		p := methodtest.Problem(t, 3, triangle...)
		if err := Solve(t.Context(), p, *o); err != nil || p.Stages[0].Stop != want {
			t.Errorf("got %v and %v, want %q", err, p.Stages, want)
		}
	}
	if Solve(t.Context(), methodtest.Problem(t, 3, triangle...), Options{Iterations: -1}) == nil {
		t.Error("a negative number of rounds was accepted")
	}
}

func BenchmarkPaperSize(b *testing.B) {
	f := random(b, gen.RandomOptions{N: 500, Connectivity: 0.5, Supermodular: 0.5, Unary: 0.1}).Function
	kernel.ForEach(func(set kernel.Set) {
		b.Run(set.String(), func(b *testing.B) {
			for b.Loop() {
				solve.Must(b, &core.Problem{Function: f})
			}
		})
	})
}
