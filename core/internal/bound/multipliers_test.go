package bound

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"qpbf/core"
	"qpbf/core/internal/base/random"
	"qpbf/core/internal/bound/tree"
	"qpbf/core/internal/model"
	"qpbf/core/internal/model/signed"
	"qpbf/core/internal/testkit/brute"
	"qpbf/internal/exact"
)

// relax bounds the root of a graph under rows on its nodes from 1, without any labeling to beat.
func relax(r relaxation, g *signed.Graph, rows []model.IntegerRow, seed uint64) tree.Outcome {
	var spins []tree.SpinRow
	for _, row := range rows {
		spin := tree.SpinForm(row, exact.Wide{})
		spin.Terms = signed.MapTerms(model.Identity(g.N), nil, spin.Terms, make([]int64, g.N))
		spins = append(spins, spin)
	}
	root := tree.New(g, spins, nothingFeasible{}, tree.Config{Seed: seed, Threads: 1})
	return root.Relax(r.start(), math.MaxInt64, allowing(math.MaxInt64), func() bool { return false })
}

type nothingFeasible struct{ tree.Restrictions }

func (nothingFeasible) Allows(core.Labeling) bool { return false }

func sumOf(terms []model.Term, x core.Labeling) (sum int64) {
	for _, t := range terms {
		sum += t.Weight * int64(x[t.Variable])
	}
	return sum
}

// lagrangian is the least value of any labeling, with the rows' terms as [tree.Multiplier] defines them.
func lagrangian(g *signed.Graph, rows []model.IntegerRow, multipliers []tree.Multiplier) float64 {
	least := math.Inf(1)
	for x := range brute.Labelings(g.N - 1) {
		value := g.Value(append(core.Labeling{0}, x...)).Float()
		for k, m := range multipliers {
			sum := sumOf(rows[k].Terms, x)
			aboveLower, aboveUpper := float64(sum-rows[k].Possible.Lower), float64(sum-rows[k].Possible.Upper)
			if m.Quadratic != 0 {
				value += m.Quadratic * aboveLower * aboveUpper
			} else {
				value += min(m.Linear*aboveLower, m.Linear*aboveUpper)
			}
		}
		least = min(least, value)
	}
	return least
}

func TestTheMultipliersGiveTheBound(t *testing.T) {
	const graphs, rounding = 60, 1e-3
	for _, r := range relaxations {
		raised := 0
		for seed := range uint64(graphs) {
			rng := rand.New(rand.NewPCG(seed, 5))
			g := brute.Signed(rng, 9, 25)
			var rows []model.IntegerRow
			for hidden := random.Labeling(g.N-1, rng); len(rows) < 3; {
				rows = append(rows, model.Integer(brute.Row(rng, hidden)))
			}
			feasible := math.Inf(1)
			for x := range brute.Labelings(g.N - 1) {
				if !slices.ContainsFunc(rows, func(row model.IntegerRow) bool { return !row.Possible.Has(sumOf(row.Terms, x)) }) {
					feasible = min(feasible, g.Value(append(core.Labeling{0}, x...)).Float())
				}
			}
			outcome := relax(r, g, rows, seed)
			bound, dual := outcome.Bound.Float(), lagrangian(g, rows, outcome.Multipliers)
			if len(outcome.Multipliers) != len(rows) || dual < bound-rounding || dual > feasible+rounding {
				t.Fatalf("%s, seed %d: %v give %v, for a bound of %v and a minimum of %v", r.name, seed, outcome.Multipliers, dual, bound, feasible)
			}
			raised += int(model.Bit(bound > brute.MinimumCut(g).Float()))
		}
		if raised < graphs/4 {
			t.Errorf("%s: only %d bounds needed the rows", r.name, raised)
		}
	}
}

// With equal gains and a row that counts, one more variable is worth just its gain.
func TestTheShadowPriceOfARowThatBinds(t *testing.T) {
	const n, gain = 12, 1 << 20
	b := signed.NewBuilder(n+1, n)
	var terms []model.Term
	for u := range n {
		b.Add(0, model.LiteralOf(int32(u+1), 0), exact.Floor(-gain))
		terms = append(terms, model.Term{Variable: u, Weight: 1})
	}
	g := b.Build()
	atMost, loose := model.NewIntegerRow(terms, model.Range{Upper: 5}), model.NewIntegerRow(terms, model.Range{Upper: 9})
	for _, r := range relaxations {
		for seed := range uint64(5) {
			for want, row := range map[float64]model.IntegerRow{gain: atMost, -gain: atMost.Negated()} {
				got := relax(r, g, []model.IntegerRow{loose, row}, seed).Multipliers
				if math.Abs(got[0].Linear) > 0.05*gain || math.Abs(got[1].Linear-want) > 0.05*gain {
					t.Errorf("%s, seed %d: got %v, want 0 and %v", r.name, seed, got, want)
				}
			}
		}
	}
}
