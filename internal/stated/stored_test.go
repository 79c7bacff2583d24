package stated_test

import (
	"bytes"
	"context"
	"slices"
	"strings"
	"testing"

	"qpbf/core"
	"qpbf/core/essp"
	"qpbf/core/given"
	"qpbf/core/prove"
	"qpbf/core/qpbo"
	"qpbf/core/suppress"
	"qpbf/format"
	"qpbf/internal/numbers"
	"qpbf/internal/stated"
)

func written(p *core.Problem, to string) string {
	var buffer bytes.Buffer
	w := must(format.NewWriter(&buffer, format.WriteOptions{Format: to}))
	must(0, w.Write(format.NewRecord(p)))
	must(0, w.Close())
	return buffer.String()
}

func reread(t *testing.T, p *core.Problem, through string) *core.Problem {
	t.Helper()
	options := format.ReadOptions{AsStated: true, Warn: func(message string) { t.Error(message) }}
	return must(must(must(format.NewReader(strings.NewReader(written(p, through)), options)).Next()).Problem())
}

// onBits spells out every field of the problem's lowering.
func onBits(t *testing.T, p *core.Problem) string {
	q := lowered(t, p)
	q.Model = nil
	return written(q, "text")
}

// statement is the text of a model's question, or empty if p would be stored without one.
func statement(p *core.Problem) string {
	q := stated.Unlowered(p)
	m := stated.Of(q)
	if m == nil {
		return ""
	}
	var lines []string
	for line := range strings.Lines(written(q, "text")) {
		if key, rest, _ := strings.Cut(line, " "); key == "constraint" || key == "array" && !strings.HasPrefix(rest, "answer.") && !strings.HasPrefix(rest, "lowered.") {
			lines = append(lines, line)
		}
	}
	return strings.Join(lines, "")
}

func TestAModelAndAllThatIsFoundSurviveEveryStage(t *testing.T) {
	ctx, one := context.Background(), core.Settings{Threads: 1}
	stages := []func(*core.Problem) error{
		func(*core.Problem) error { return nil },
		func(p *core.Problem) error { return suppress.Solve(ctx, p, suppress.Options{Settings: one}) },
		func(p *core.Problem) error { return given.Solve(ctx, p, given.Options{Settings: one}) },
		func(p *core.Problem) error { return qpbo.Solve(ctx, p, qpbo.Options{Settings: one, Probe: true}) },
		func(p *core.Problem) error { return prove.Solve(ctx, p, prove.Options{Settings: one}) },
		func(p *core.Problem) error { return essp.Solve(ctx, p, essp.Options{Settings: one, Solutions: 3}) },
	}
	for k, s := range samples(t, 200) {
		p, want, lowest := s.problem, statement(s.problem), s.minimum()
		for number, stage := range stages {
			if err := stage(p); lowest < inf { // A method may refuse what is plainly infeasible.
				check(t, err)
			}
			next := reread(t, p, []string{"qpbf", "text"}[(k+number)%2])
			if before, after := onBits(t, p), onBits(t, next); before != after {
				t.Fatalf("model %d, stage %d: storing turned\n%s\ninto\n%s", k, number, before, after)
			}
			if p = next; statement(p) != want {
				t.Fatalf("model %d, stage %d: the model\n%s\nbecame\n%s", k, number, want, statement(p))
			}
		}
		if values := stated.Values(p); lowest < inf && (!s.same(s.energy(values), lowest) || !lowered(t, p).Optimal()) {
			t.Fatalf("model %d: %v has the energy %v, and the minimum is %v", k, values, s.energy(values), lowest)
		}
	}
}

// solved minimises (k - 3)² + w·k·x for k from 0 to 5, and proves it.
func solved(t *testing.T, w float64) *core.Problem {
	m, p := modelOf(1, stated.Domain{Highest: 5}), &core.Problem{Source: core.Source{Names: []string{"k", "x"}}}
	m.AddVariable(stated.Bit)
	products := stated.Terms[stated.Products](m)
	products.Add(0, 0, 1)
	products.Add(0, stated.None, -6)
	products.Add(stated.None, stated.None, 9)
	products.Add(0, 1, w)
	check(t, m.Attach(p))
	check(t, prove.Solve(context.Background(), p, prove.Options{}))
	return p
}

func TestAChangeThatTheModelCannotFollowIsStoredOnBits(t *testing.T) {
	bit := func(u int) core.Assignment { return core.Assignment{Variable: u, Value: 1} }
	for name, c := range map[string]struct {
		change     func(*core.Problem)
		keepsModel bool
	}{
		"nothing":               {func(*core.Problem) {}, true},
		"evidence":              {func(p *core.Problem) { check(t, p.Observe([]core.Assignment{bit(3)})) }, true},
		"another pattern":       {func(p *core.Problem) { p.Labeling = core.Labeling{0, 1, 0, 0} }, true},
		"its twin":              {func(p *core.Problem) { p.Labeling = core.Labeling{0, 0, 1, 0} }, true},
		"evidence on one digit": {func(p *core.Problem) { check(t, p.Observe([]core.Assignment{bit(1)})) }, false},
		"the sense":             {func(p *core.Problem) { p.SetSense(true) }, false},
		"a row":                 {func(p *core.Problem) { p.Constraints = []core.Constraint{core.AtMost(0, core.Term{Weight: 1})} }, false},
		"a combination":         {func(p *core.Problem) { p.Forbidden = []core.Combination{{bit(0), bit(3)}} }, false},
		"a name in place":       {func(p *core.Problem) { p.Source.Encoding[0].Name = "other" }, false},
	} {
		p := solved(t, 0.5)
		c.change(p)
		again := reread(t, p, "qpbf")
		if got, want := onBits(t, again), onBits(t, p); got != want || (again.Model != nil) != c.keepsModel {
			t.Errorf("%s: the model is %v, and\n%s\nbecame\n%s", name, again.Model, want, got)
		}
	}
}

// A release that lowers differently finds another digest. Where the lowering rounds more than noise, a bound is proven of the model.
func TestOnlyTheModelsOwnProofsOutlastAnotherLowering(t *testing.T) {
	for w, exact := range map[float64]bool{1: true, 0.1: false, 0x1p52: true} {
		p := solved(t, w)
		p.Fixed, p.Merged = []core.Assignment{{Variable: 3}}, nil
		stored := stated.Unlowered(p)
		if q := lowered(t, stored); !q.Optimal() || len(q.Fixed) != 1 {
			t.Errorf("weight %v: the same lowering lost its proofs", w)
		}
		for _, a := range stated.Of(stored).Notes() {
			if a.Name == "lowered.digest" {
				numbers.As[float64](a.Numbers)[0]++
			}
		}
		if q := lowered(t, stored); q.Optimal() != exact || q.Fixed != nil || !slices.Equal(stated.Values(q), []int64{3, 0}) {
			t.Errorf("weight %v: got the values %v, the bound %v and the fixings %v", w, stated.Values(q), q.LowerBound, q.Fixed)
		}
	}
}

func TestABoundOnTheModelDoesNotHoldForARoundedLowering(t *testing.T) {
	stored := stated.Unlowered(solved(t, 0.1))
	stored.LowerBound = new(1.0)
	if q := lowered(t, stored); *q.LowerBound == 1 {
		t.Error("the lowering took over the bound")
	}
}
