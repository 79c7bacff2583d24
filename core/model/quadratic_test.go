package model_test

import (
	"context"
	"slices"
	"strings"
	"testing"

	"qpbf/core"
	"qpbf/core/model"
	"qpbf/core/prove"
)

func TestAQuadraticConstraintIsOnTheValues(t *testing.T) {
	b := model.New()
	width, height := b.Integer("width", 1, 9), b.Integer("height", 1, 9)
	b.ConstrainQuadratic(core.AtLeast(22, core.Term{Variable: width, Weight: 1}), model.Product{U: width, V: height, Weight: 1})
	b.AddLinear(width, 3)
	b.AddLinear(height, 4)
	b.AddLinear(b.Bit("added after the constraint"), -1)
	p, err := b.Problem()
	if err == nil {
		err = prove.Solve(context.Background(), p, prove.Options{})
	}
	if err != nil || !p.Optimal() || !slices.Equal(model.Reals(p), []float64{6, 3, 1}) {
		t.Errorf("got %v with the error %v", model.Reals(p), err)
	}
}

func TestATermOutOfRangeIsNotTakenForAProduct(t *testing.T) {
	b := model.New()
	u := b.Bit("")
	b.ConstrainQuadratic(core.AtMost(1, core.Term{Variable: u + 1, Weight: 1}), model.Product{U: u, V: u, Weight: 1})
	if _, err := b.Problem(); err == nil || !strings.Contains(err.Error(), "variable 1 is out of range") {
		t.Errorf("got the error %v", err)
	}
}
