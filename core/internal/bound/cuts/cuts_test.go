package cuts

import (
	"math"
	"testing"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/bound/simplex"
	"qpbf/core/internal/model/program"
	"qpbf/core/internal/testkit/brute"
)

func TestEachCutKeepsEverySolutionAndCutsTheRelaxationsOff(t *testing.T) {
	counts := map[string]int{}
	for p, rng := range brute.Programs(3000, false) {
		b, x, y := budget.Until(budget.Never), make([]float64, p.N()), make([]float64, p.M())
		solver := simplex.New(p, nil, b)
		if solver.Solve(math.Inf(1), 1000) != simplex.Solved {
			continue
		}
		solver.Values(x)
		eachRow := func(s *Separator, separate func(side int64)) {
			for i, sides := range p.Sides {
				if side := sides.Upper; side < program.Infinite && s.takeRow(int32(i), 1, &side) {
					separate(side)
				}
			}
		}
		solutions, _ := brute.Solutions(p)
		for name, separate := range map[string]func(*Separator){
			"rounding":  func(s *Separator) { eachRow(s, s.roundRow) },
			"cover":     func(s *Separator) { eachRow(s, s.cover) },
			"both ways": func(s *Separator) { s.Rows(p.M()) },
			"tableau": func(s *Separator) {
				for u, status := range solver.Statuses()[:p.N()] {
					if status == simplex.Basic {
						solver.Tableau(int32(u), y)
						s.Gomory(y)
					}
				}
			},
			"any multipliers": func(s *Separator) {
				for i := range y {
					y[i] = float64(rng.IntN(5)-2) / float64(1+rng.IntN(6))
				}
				s.Gomory(y)
			},
		} {
			s := New(p, p.Domains, x, b)
			separate(s)
			counts[name] += len(s.found)
			for _, c := range s.found {
				checkCut(t, name, c, x, solutions)
			}
		}
	}
	for name, count := range counts {
		if count < 3 {
			t.Errorf("%s gave %d cuts", name, count)
		}
	}
}

func checkCut(t *testing.T, name string, c Cut, relaxed []float64, solutions [][]int64) {
	t.Helper()
	var sum float64
	for _, e := range c.Entries {
		sum += float64(e.Weight) * relaxed[e.Index]
	}
	if sum <= float64(c.Upper) {
		t.Fatalf("%s: %+v keeps %v", name, c, relaxed)
	}
	for _, x := range solutions {
		var sum int64
		for _, e := range c.Entries {
			sum += e.Weight * x[e.Index]
		}
		if sum > c.Upper {
			t.Fatalf("%s: %+v cuts off %v", name, c, x)
		}
	}
}
