package core_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"qpbf/core"
	"qpbf/core/internal/brute"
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
	if p.SetSense(true); p.LowerBound != nil || p.Source.Objective(p.Energy(p.Labeling)) != objective || p.Energy(p.Labeling) != -objective {
		t.Fatalf("after a change of sense: bound %v, energy %v, objective %v", p.LowerBound, p.Energy(p.Labeling), objective)
	}
}
