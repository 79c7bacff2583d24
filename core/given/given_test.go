package given

import (
	"context"
	"math"
	"slices"
	"strings"
	"testing"

	"qpbf/core"
	"qpbf/core/internal/testkit/methodtest"
	"qpbf/core/model"
	"qpbf/core/tables"
)

func TestPromises(t *testing.T) {
	methodtest.Promises(t, "init rand", func(ctx context.Context, p *core.Problem, s core.Settings) error {
		return Solve(ctx, p, Options{Settings: s})
	})
}

func TestRandomLabelsAreFairAndFollowTheSeed(t *testing.T) {
	draw := func(seed uint64) string {
		p := methodtest.Problem(t, 4000, methodtest.Term{U: 0, V: 1, W: 1})
		if err := Solve(t.Context(), p, Options{Settings: core.Settings{Seed: seed}}); err != nil {
			t.Fatal(err)
		}
		return p.Labeling.String()
	}
	first, again, other := draw(1), draw(1), draw(2)
	if ones := strings.Count(first, "1"); ones < 1850 || ones > 2150 || first != again || first == other {
		t.Errorf("%d ones in 4000; repeatable: %v; another seed differs: %v", ones, first == again, first != other)
	}
}

func TestAGivenLabeling(t *testing.T) {
	good, poor, infeasible := core.Labeling{1, 1}, core.Labeling{0, 0}, core.Labeling{1, 0}
	for _, c := range []struct {
		incoming, given, want core.Labeling
		energy                float64
		logged                string
	}{
		{nil, poor, poor, 0, ""},
		{poor, good, good, -1, ""},
		{infeasible, poor, poor, 0, ""},
		{good, poor, good, -1, "kept the incoming"},
		{poor, infeasible, poor, 0, "kept the incoming"},
		{nil, infeasible, infeasible, math.Inf(1), "infeasible"},
	} {
		p := methodtest.Problem(t, 2, methodtest.Term{U: 0, V: 1, W: -1})
		p.Labeling, p.Forbidden = c.incoming, []core.Combination{{{Variable: 0, Value: 1}, {Variable: 1, Value: 0}}}
		var log string
		if err := Solve(t.Context(), p, Options{Labeling: c.given, Settings: core.Settings{Log: func(line string) { log += line }}}); err != nil {
			t.Fatal(err)
		}
		stage := p.Stages[0]
		if p.Labeling.String() != c.want.String() || stage.Energy != c.energy || stage.Name != "init file" ||
			!strings.Contains(log, c.logged) || (log == "") != (c.logged == "") {
			t.Errorf("%v then %v: got %v, %+v and the log %q", c.incoming, c.given, p.Labeling, stage, log)
		}
	}
}

func TestWithoutPairsAGivenLabelingIsJudgedNotReplaced(t *testing.T) {
	for _, x := range []core.Labeling{{1, 0}, {0, 1}} {
		p := methodtest.Problem(t, 2, methodtest.Term{U: 0, V: 0, W: -1}, methodtest.Term{U: 1, V: 1, W: 1})
		if err := Solve(t.Context(), p, Options{Labeling: x}); err != nil {
			t.Fatal(err)
		}
		if p.Labeling.String() != x.String() || *p.LowerBound != -1 || p.Optimal() != (x[0] == 1) {
			t.Errorf("%v became %v with the bound %v", x, p.Labeling, *p.LowerBound)
		}
	}
}

func TestABadLabelingIsRefused(t *testing.T) {
	for want, x := range map[string]core.Labeling{"1 values for 2": {0}, "0 values for 2": {}, "variable 1 the value 10": {0, 10}} {
		p := methodtest.Problem(t, 2)
		if err := Solve(t.Context(), p, Options{Labeling: x}); err == nil || !strings.Contains(err.Error(), want) || p.Labeling != nil {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestRandomLabelsAreEvenlySpread(t *testing.T) {
	const n, labels = 2000, 4
	model := tables.New(slices.Repeat([]int{labels}, n))
	p, err := model.Problem()
	if err == nil {
		err = Solve(context.Background(), p, Options{})
	}
	if err != nil {
		t.Fatal(err)
	}
	var counts [labels]int
	for _, label := range tables.Labels(p, p.Labeling) {
		counts[label]++
	}
	if slices.Min(counts[:]) < 0.8*n/labels || p.Energy(p.Labeling) != 0 || p.Stages[0].Note != "" {
		t.Errorf("got the counts %v and the note %q", counts, p.Stages[0].Note)
	}
}

func TestALinearFunctionUnderARowGetsRandomLabelsAndItsBound(t *testing.T) {
	const n = 100
	b, row := core.NewBuilder(n), core.AtMost(n-1)
	for u := range n {
		b.AddLinear(u, -1)
		row.Terms = append(row.Terms, core.Term{Variable: u, Weight: 1})
	}
	f, err := b.Build()
	if err != nil {
		t.Fatal(err)
	}
	p := &core.Problem{Function: f, Constraints: []core.Constraint{row}}
	if err := Solve(t.Context(), p, Options{}); err != nil {
		t.Fatal(err)
	}
	if p.LowerBound == nil || *p.LowerBound != -n || !slices.Contains(p.Labeling, 0) {
		t.Errorf("got the labeling %v and the bound %v", p.Labeling, p.LowerBound)
	}
}

func TestRandomLabelsOfLargeTablesAreAllowedAndEven(t *testing.T) {
	const n = 12000
	b := model.New()
	for u := range n {
		b.AddTable([]int{b.Label("", 4+u%2)}, []float64{0, 0, math.Inf(1), 0, math.Inf(1)}[:4+u%2])
	}
	p, err := b.Problem()
	if err != nil || Solve(t.Context(), p, Options{}) != nil || p.Function != nil {
		t.Fatalf("it was lowered, or failed: %v", err)
	}
	var counts [5]int
	for _, label := range model.Values(p) {
		counts[label]++
	}
	if counts[2]+counts[4] > 0 || min(counts[0], counts[1], counts[3]) < 0.3*n {
		t.Errorf("the labels were drawn %v times", counts)
	}
}
