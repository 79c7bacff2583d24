package maxflow

import (
	"testing"

	"qpbf/core"
	"qpbf/core/gen"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/model/view"
)

// BenchmarkSolve times a fresh flow, and one that is reused after the terminals
// of a hundredth of the nodes have changed sign.
func BenchmarkSolve(b *testing.B) {
	run := func(name string) func(*core.Problem, error) {
		return func(p *core.Problem, err error) {
			if err != nil {
				b.Fatal(err)
			}
			benchmarkSolve(b, name, Scale(view.Of(p.Function), budget.Never))
		}
	}
	run("dense500")(gen.Random(gen.RandomOptions{N: 500, Connectivity: 0.25, Unary: 60}))
	run("full2000")(gen.Random(gen.RandomOptions{N: 2000, Connectivity: 1, Unary: 500}))
	run("grid500")(gen.Grid(gen.GridOptions{Width: 500, Height: 500, Unary: 2}))
}

func benchmarkSolve(b *testing.B, name string, s *Scaled) {
	var g Graph
	n := len(s.Linear)
	fresh := func() {
		s.Submodular(&g, make(core.Labeling, n), budget.Never)
		network{terminals: s.Linear}.setTerminals(&g)
		g.Solve(nil)
	}
	b.Run(name+"/fresh", func(b *testing.B) {
		for b.Loop() {
			fresh()
		}
	})
	b.Run(name+"/reused", func(b *testing.B) {
		fresh()
		for round := 0; b.Loop(); round++ {
			for u := round % 100; u < n; u += 100 {
				g.SetTerminal(u, -g.terminal[u])
			}
			g.Solve(nil)
		}
	})
}
