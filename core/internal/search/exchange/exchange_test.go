package exchange

import (
	"cmp"
	"math"
	"testing"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/random"
	"qpbf/core/internal/model"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/presolve/structure"
	"qpbf/core/internal/testkit/families"
)

func structureOf(p *core.Problem) *structure.Structure {
	g := view.Of(p.Function)
	if len(p.Constraints)+len(p.Source.Hidden) == 0 {
		return cmp.Or(structure.RecoverWalls(g, budget.Never), structure.Recover(g, budget.Never))
	}
	var rows []model.Row
	for _, c := range p.Constraints {
		rows = append(rows, model.RowOf(c))
	}
	s := structure.Of(g, budget.Never)
	s.Rows = rows
	for k, h := range p.Source.Hidden {
		gadget := structure.Gadget{Output: model.LiteralOf(int32(g.N()-len(p.Source.Hidden)+k), 0), Least: h.Least}
		for _, a := range h.Factors {
			gadget.Inputs = append(gadget.Inputs, model.Holding(a))
		}
		if h.Weight > 0 && h.Least == len(h.Factors) {
			s.Gadgets = append(s.Gadgets, gadget)
		} else {
			s.Hinges = append(s.Hinges, gadget.Output.Variable())
		}
	}
	return s
}

func problems() map[string]*core.Problem {
	all := map[string]*core.Problem{"products": {Function: families.Disguised(families.Products(30, 60, 4, 100, 1), 1, 1)}}
	all["clauses"], all["shared products"], all["network"] = families.Clauses(30, 200, 5, 1), families.Clauses(8, 900, 4, 1), families.Network(20, 3, 30, 1)
	// A row on the output of a gadget keeps them all from being unfolded.
	tied := families.Clauses(8, 900, 4, 2)
	tied.Constraints, all["products in a row"] = []core.Constraint{core.AtMost(0, core.Term{Variable: 8, Weight: 1})}, tied
	for name, m := range map[string]*families.Model{
		"assignment": families.Assignment(8, 1), "tour": families.Tour(12, 1), "knapsacks": families.Knapsack(40, 3, 1),
		"jobs": families.Jobs(15, 4, 1), "dispersion": families.Dispersion(8, 20, 1), "covering": families.Covering(80, 20, false, 1),
		"depots": families.Depots(20, 6, 1), "cube": families.Cube(5, 1),
	} {
		all[name], all[name+", penalised"] = m.Stated(), &core.Problem{Function: families.Disguised(m.Penalised(1), 1, 1)}
	}
	all["jobs, unbalanced"] = &core.Problem{Function: families.Disguised(families.Jobs(30, 4, 1).Unbalanced(1, 0.25), 1, 1)}
	all["tour, walled"] = &core.Problem{Function: families.Disguised(families.Walled(families.Tour(12, 1).Penalised(2), 12, 12, 3000), 1, 1)}
	return all
}

// Walkers update their energies flip by flip, so any slip shows as a difference from the true one.
func TestEveryMoveKeepsTheTrueScore(t *testing.T) {
	for name, p := range problems() {
		effort := &budget.Effort{Rand: random.New(1, 1), Budget: budget.Until(budget.Never)}
		a, first := New(structureOf(p), budget.Never).Calibrate(effort)
		x, score := first.Best()
		offset, hot := p.Function.Energy(x)-score.Energy/a.perUnit, 4*a.LikelyTemperature()
		spliced := a.Anneal(hot, 1e4, effort)
		spliced.Splice(x)
		for move, w := range map[string]*Walker{
			"anneal":         a.Anneal(hot, 1e5, effort),
			"neighbourhoods": a.SearchNeighbourhoods(x, hot, 1e5, effort), "tabu": a.Tabu(x, hot, 1e5, effort), "splice": spliced,
		} {
			x, score := w.Best()
			if got, want := score.Energy/a.perUnit+offset, p.Function.Energy(x); math.Abs(got-want) > 1e-2 || score.Broken != len(p.Broken(x)) {
				t.Errorf("%s, %s: the walker has %v and %d broken rows, want %v and %d", name, move, got, score.Broken, want, len(p.Broken(x)))
			}
		}
	}
}

func TestALongMoveCostsWhatItsFlipsDo(t *testing.T) {
	effort := &budget.Effort{Rand: random.New(1, 1), Budget: budget.Until(budget.Never)}
	w := New(structure.Of(view.Of(families.Grid(20, 1)), budget.Never), budget.Never).NewWalker(effort)
	w.Set(random.Labeling(int(w.n), effort.Rand))
	for range 2 {
		w.flips = w.flips[:0]
		for _, u := range effort.Rand.Perm(int(w.n))[:3*longMove] {
			w.flips = append(w.flips, int32(u))
		}
		cost, before := w.objectiveCost(), w.energy
		if w.commit(&metropolis{}, cost); math.Abs(w.energy-before-cost) > 1e-9*math.Abs(cost) {
			t.Errorf("the move was to cost %v, and cost %v", cost, w.energy-before)
		}
	}
}

func TestRowsAreSortedIntoKinds(t *testing.T) {
	all := problems()
	for name, want := range map[string]string{
		"tour, penalised":      "1 permutation of 12×12, 1 sequence, a dense objective",
		"tour, walled":         "12 domain walls, 1 permutation of 12×12, 1 sequence, a dense objective",
		"assignment":           "1 permutation of 8×8, a dense objective",
		"jobs, penalised":      "15 one-hot groups, 4 weighted rows, 24 slack bits, a sparse objective",
		"depots":               "20 one-hot groups, 120 conflicting pairs, a sparse objective",
		"products":             "120 product gadgets, a sparse objective",
		"dispersion":           "1 cardinality, a dense objective",
		"knapsacks, penalised": "3 weighted rows, 27 slack bits, a sparse objective",
	} {
		if got := New(structureOf(all[name]), budget.Never).String(); got != want {
			t.Errorf("%s: got %q, want %q", name, got, want)
		}
	}
}

func TestHopsGoToTheMostRepelled(t *testing.T) {
	const side = 12
	m := New(structureOf(families.Dispersion(side, 40, 1).Stated()), budget.Never)
	middle := int32(side*side/2 + side/2)
	hops := m.hops.At(middle)
	for _, hop := range hops {
		if across, down := hop.index%side-middle%side, hop.index/side-middle/side; across*across > 1 || down*down > 1 {
			t.Errorf("a hop goes %d across and %d down", across, down)
		}
	}
	if len(hops) != 8 {
		t.Errorf("got %d hops, want one to each neighbour", len(hops))
	}
}

func TestGadgetsAreUnfoldedUnlessARowNeedsThem(t *testing.T) {
	all := problems()
	for name, want := range map[string]bool{"products": true, "shared products": true, "products in a row": false} {
		if m := New(structureOf(all[name]), budget.Never); len(m.unfolded) > 0 != want || len(m.gadgets) > 0 == want {
			t.Errorf("%s: %d gadgets are unfolded, and %d are not", name, len(m.unfolded), len(m.gadgets))
		}
	}
}
