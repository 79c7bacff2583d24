package core_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"qpbf/core"
	"qpbf/core/internal/testkit/brute"
)

func smallProblem() *core.Problem {
	return &core.Problem{Function: brute.Function(rand.New(rand.NewPCG(1, 1)), 4, 1, brute.Real), Labeling: core.Labeling{0, 1, 0, 1}}
}

func TestValidateNamesTheFault(t *testing.T) {
	nan := math.NaN()
	for want, spoil := range map[string]func(*core.Problem){
		"no function":           func(p *core.Problem) { p.Function = nil },
		"3 values for 4":        func(p *core.Problem) { p.Labeling = p.Labeling[:3] },
		"variable 1 the value":  func(p *core.Problem) { p.Flips = core.Labeling{0, 10, 0, 0} },
		"not finite":            func(p *core.Problem) { p.LowerBound = &nan },
		"1 names":               func(p *core.Problem) { p.Source.Names = []string{"a"} },
		"3×1 pixels":            func(p *core.Problem) { p.Source.Width, p.Source.Height = 3, 1 },
		"scale":                 func(p *core.Problem) { p.Source.Scale = -1 },
		"forbidden combination": func(p *core.Problem) { p.Forbidden = []core.Combination{{{Variable: 4}}} },
		"twice":                 func(p *core.Problem) { p.Fixed = make([]core.Assignment, 2) },
		"not a free variable":   func(p *core.Problem) { p.Merged = []core.Merge{{Variable: 0, Into: 1}, {Variable: 1, Into: 2}} },
	} {
		p := smallProblem()
		spoil(p)
		if err := p.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestChangingTheQuestionDropsOldProofs(t *testing.T) {
	p := smallProblem()
	energy := p.Energy(p.Labeling)
	p.LowerBound, p.Fixed = &energy, []core.Assignment{{Variable: 1, Value: 1}}
	if err := p.Observe([]core.Assignment{{Variable: 0, Value: 1}}); err != nil || p.Fixed != nil || p.Labeling.String() != "1101" {
		t.Fatalf("after evidence: %v, fixed %v, labeling %v", err, p.Fixed, p.Labeling)
	}
	if p.Observe([]core.Assignment{{Variable: 0, Value: 0}}) == nil {
		t.Fatal("evidence that contradicts itself was accepted")
	}
	objective := p.Source.Objective(p.Energy(p.Labeling))
	p.SetSense(true)
	if p.LowerBound != nil || p.Source.Objective(p.Energy(p.Labeling)) != objective || p.Energy(p.Labeling) != -objective {
		t.Fatalf("after a change of sense: bound %v, energy %v, objective %v", p.LowerBound, p.Energy(p.Labeling), objective)
	}
}

func TestABoundSurvivesOnlyWhatCannotLowerTheMinimum(t *testing.T) {
	p := smallProblem()
	p.LowerBound, p.Fixed = new(-100.0), []core.Assignment{{Variable: 1, Value: 1}}
	p.Refresh()
	p.Evidence = append(p.Evidence, core.Assignment{Variable: 1})
	p.Refresh()
	if p.LowerBound == nil || p.Fixed != nil {
		t.Fatalf("after more evidence: bound %v, fixed %v", p.LowerBound, p.Fixed)
	}
	own := *p
	own.Function, own.LowerBound = p.Function.Negate(), new(-200.0)
	p.Evidence = nil
	own.Refresh()
	p.Refresh()
	if p.LowerBound != nil || own.LowerBound == nil {
		t.Fatalf("the old bound is %v, and the caller's new one %v", p.LowerBound, own.LowerBound)
	}
}

func TestBadArgumentsGiveErrorsOrDocumentedValues(t *testing.T) {
	p := smallProblem()
	f := p.Function
	for _, x := range []core.Labeling{nil, {0, 1}, {0, 1, 2, 0}} {
		bad := &core.Problem{Function: f, Labeling: x, LowerBound: new(0.0)}
		if !math.IsNaN(f.Energy(x)) || !math.IsNaN(p.Energy(x)) || bad.Optimal() {
			t.Errorf("%v has the energy %v", []uint8(x), f.Energy(x))
		}
		if err := bad.Observe([]core.Assignment{{Variable: 3}}); x != nil && err == nil {
			t.Errorf("evidence was written into %v", []uint8(x))
		}
	}
	full := core.Labeling{0, 1, 0, 0}
	if f.Flip(nil).Energy(p.Labeling) != f.In(core.Cut).Energy(p.Labeling) ||
		f.Flip(core.Labeling{0, 7}).Energy(p.Labeling) != f.Flip(full).Energy(p.Labeling) || f.Hardness(full[:2]) != f.Hardness(full) {
		t.Error("missing flips do not count as 0")
	}
	empty, outside := &core.Problem{}, &core.Problem{Function: f, Evidence: []core.Assignment{{Variable: 9}}}
	empty.SetSense(true)
	if empty.Observe(nil) == nil || !math.IsNaN(empty.Energy(nil)) || !math.IsNaN(outside.Energy(p.Labeling)) {
		t.Error("an invalid problem has an energy")
	}
}
