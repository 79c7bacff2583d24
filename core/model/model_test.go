package model_test

import (
	"context"
	"math"
	"slices"
	"strings"
	"testing"

	"qpbf/core"
	"qpbf/core/essp"
	"qpbf/core/model"
)

func TestEveryWayToAddATermCounts(t *testing.T) {
	b := model.New()
	x, y, z := b.Bit("x"), b.Bit(""), b.Bit("z")
	k, colour := b.Integer("k", -3, 6), b.Label("colour", 3)
	b.AddConstant(1000)
	b.AddProduct(k, k, 1) // (k + 2)² - 4
	b.AddLinear(k, 4)
	b.AddMonomial(-100, core.Assignment{Variable: x, Value: 1}, core.Assignment{Variable: y}, core.Assignment{Variable: z, Value: 1})
	b.AddTable([]int{colour}, []float64{math.Inf(1), 20, 30})
	b.AddEntries([]int{colour, y}, 40, []model.Entry{{Labels: []int{2, 0}, Energy: 99}, {Labels: []int{2, 0}}, {Labels: []int{0, 0}, Energy: -500}})
	terms := []core.Term{{Variable: k, Weight: 1}, {Variable: colour, Weight: 1}}
	b.Constrain(core.AtLeast(1, terms...))
	clear(terms) // The builder has its own copy.
	p, err := b.Problem()
	if err != nil || p.Function != nil || p.Model.N() != 5 || model.Values(p) != nil {
		t.Fatalf("got %+v, error %v", p, err)
	}
	b.AddConstant(1) // That does not reach the problem.
	if err := essp.Solve(context.Background(), p, essp.Options{}); err != nil {
		t.Fatal(err)
	}
	if values := model.Values(p); !slices.Equal(values, []int64{1, 0, 1, -1, 2}) || p.Energy(p.Labeling) != 927 || p.Source.Encoding[k].Name != "k" {
		t.Errorf("got %v with the energy %v", values, p.Energy(p.Labeling))
	}
	if _, err := b.Problem(); err == nil {
		t.Error("the builder gave a second problem")
	}
}

func TestPairsOfBitsAreAFunctionAtOnce(t *testing.T) {
	b := model.New()
	b.AddProduct(b.Bit(""), b.Integer("", 0, 1), -2)
	p, err := b.Problem()
	if err != nil || p.Model != nil || p.Source.Names != nil || p.Energy(core.Labeling{1, 1}) != -2 {
		t.Errorf("got %+v, error %v", p, err)
	}
}

func TestTheFirstMistakeIsReturned(t *testing.T) {
	for cause, mistake := range map[string]func(*model.Builder){
		`variable 2 ("c") cannot have 0 labels`:    func(b *model.Builder) { b.Label("c", 0) },
		`("j") has no value from 2 to 1`:           func(b *model.Builder) { b.Integer("j", 2, 1); b.Label("c", 0) },
		"below 2^53":                               func(b *model.Builder) { b.Integer("j", math.MinInt64, math.MaxInt64) },
		"variable -1 is out of range":              func(b *model.Builder) { b.AddLinear(-1, 1) },
		"variable 2 is out of range":               func(b *model.Builder) { b.AddProduct(0, 2, 1) },
		"the weight NaN":                           func(b *model.Builder) { b.AddConstant(math.NaN()) },
		"variable 1 is not a bit":                  func(b *model.Builder) { b.AddMonomial(1, core.Assignment{Variable: 1}) },
		"variable 1 is an integer":                 func(b *model.Builder) { b.AddTable([]int{1}, make([]float64, 4)) },
		"3 entries, but its scope needs 2":         func(b *model.Builder) { b.AddTable([]int{0}, make([]float64, 3)) },
		"neither finite nor +Inf":                  func(b *model.Builder) { b.AddTable([]int{0}, []float64{0, math.Inf(-1)}) },
		"variable 0 has no label 2":                func(b *model.Builder) { b.AddEntries([]int{0}, 0, []model.Entry{{Labels: []int{2}}}) },
		"2 labels for 1 variables":                 func(b *model.Builder) { b.AddEntries([]int{0}, 0, []model.Entry{{Labels: []int{0, 0}}}) },
		"constraint 0: variable 7 is out of range": func(b *model.Builder) { b.Constrain(core.AtMost(1, core.Term{Variable: 7})) },
	} {
		b := model.New()
		b.Bit("x")
		b.Integer("k", 0, 3)
		mistake(b)
		if _, err := b.Problem(); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got the error %v, want one with %q", err, cause)
		}
	}
}

type foreignModel struct{}

func (foreignModel) N() int { return 1 }

func TestAProblemThatIsNotLoweredTakesNothingOnBits(t *testing.T) {
	b := model.New()
	b.Integer("k", 0, 3)
	p, err := b.Problem()
	if err != nil {
		t.Fatal(err)
	}
	p.Constraints = []core.Constraint{core.AtMost(0, core.Term{Weight: 1})}
	for cause, p := range map[string]*core.Problem{"has not been lowered": p, "is not a model": {Model: foreignModel{}}} {
		if err := essp.Solve(context.Background(), p, essp.Options{}); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got the error %v, want one with %q", err, cause)
		}
	}
}
