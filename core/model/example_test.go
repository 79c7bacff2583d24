package model_test

import (
	"context"
	"fmt"

	"qpbf/core"
	"qpbf/core/essp"
	"qpbf/core/model"
)

// Load crates and drums for the most value. A truck is small, medium or large, and drums need a crane.
func Example() {
	b := model.New()
	crates, drums := b.Integer("crates", 0, 5), b.Integer("drums", 0, 4)
	truck, crane := b.Label("truck", 3), b.Bit("crane")
	b.AddLinear(crates, 7)
	b.AddLinear(drums, 9)
	b.AddProduct(drums, drums, -1)
	b.AddTable([]int{truck, crane}, []float64{0, -9, -5, -8, -30, -31})
	b.Constrain(core.AtMost(10, core.Term{Variable: crates, Weight: 3}, core.Term{Variable: drums, Weight: 4}, core.Term{Variable: truck, Weight: -9}))
	b.Constrain(core.AtMost(0, core.Term{Variable: drums, Weight: 1}, core.Term{Variable: crane, Weight: -4}))
	p, err := b.Problem()
	if err == nil {
		p.SetSense(true)
		err = essp.Solve(context.Background(), p, essp.Options{})
	}
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(model.Values(p), p.Source.Objective(p.Energy(p.Labeling)), p.Optimal())
	// Output: [5 1 1 1] 35 true
}

// Sharpen a row of pixels that a blur three wide has smeared.
func ExampleFromArrays() {
	p, err := model.FromArrays(map[string]model.Array{
		"unary":         {Shape: []int{6, 2}}, // Six pixels, with two labels that cost nothing.
		"kernel":        {Shape: []int{3}, Numbers: []float64{1, 1, 1}},
		"kernel_target": {Shape: []int{6}, Numbers: []float64{1, 2, 2, 1, 1, 1}},
	})
	if err == nil {
		err = essp.Solve(context.Background(), p, essp.Options{})
	}
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(model.Values(p))
	// Output: [0 1 1 0 0 1]
}
