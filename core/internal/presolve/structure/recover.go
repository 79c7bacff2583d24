package structure

import (
	"math"
	"math/rand/v2"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/base/random"
	"qpbf/core/internal/model"
	"qpbf/core/internal/model/view"
)

// Recover takes the penalties out of a function. It returns nil if it finds
// none. If it is stopped, it returns those that it has. It looks only at the sizes of the couplings and at the
// signs of their cycles, which neither scaling nor exchanging 0 and 1 changes.
// Most functions without penalties are told from a sample of their rows.
func Recover(g *view.Graph, stopped func() bool) *Structure {
	if !suspect(g, stopped) {
		return nil
	}
	whole := quadraticOf(g, stopped)
	if whole == nil {
		return nil
	}
	r := &recovery{Structure: Structure{Objective: whole}, stopped: stopped, rng: random.New(0, 0)}
	// Taking out one layer of penalties can lay bare another of the same kind.
	for _, step := range []struct {
		find   func()
		rounds int
	}{{r.findSlackRows, 3}, {r.findGadgets, 8}, {r.findGroups, 2}, {r.findDenseRows, 2}, {r.findConflicts, 1}} {
		for round, before := 0, -1; round < step.rounds && before < r.found() && !stopped(); round++ {
			before = r.found()
			step.find()
		}
	}
	if 8*r.covered() < g.N() {
		return nil
	}
	slices.Reverse(r.Gadgets)
	return &r.Structure
}

// A recovery moves penalties from its objective into its rows and gadgets.
type recovery struct {
	Structure
	sampled []core.Labeling
	// leastCoupling is so far below the penalties found that a pair must belong to the objective.
	leastCoupling float64
	rng           *rand.Rand
	stopped       func() bool
}

// minima are local minima of the objective so far. What a penalty enforces holds in most of them.
func (r *recovery) minima() []core.Labeling {
	const count = 8
	for len(r.sampled) < count {
		r.sampled = append(r.sampled, r.Objective.localMinimum(r.rng, r.stopped))
	}
	return r.sampled
}

func (r *recovery) found() int { return len(r.Rows) + len(r.Gadgets) }

// covered counts the variables that are in some row or gadget.
func (r *recovery) covered() (count int) {
	seen := make([]bool, r.Objective.N())
	cover := func(u int) { count, seen[u] = count+bit(!seen[u]), true }
	for _, row := range r.Rows {
		for _, t := range row.Terms {
			cover(t.Variable)
		}
	}
	for _, g := range r.Gadgets {
		cover(int(g.Output.Variable()))
	}
	return count
}

// takeOut subtracts the squares of the equalities among the rows, and the products.
func (r *recovery) takeOut(rows []model.Row, products []product) {
	if len(rows)+len(products) == 0 {
		return
	}
	equalities := slices.DeleteFunc(slices.Clone(rows), func(row model.Row) bool { return row.Lower != row.Upper })
	if rest := r.Objective.minus(equalities, products, r.stopped); rest != nil {
		r.Objective, r.Rows, r.sampled = rest, append(r.Rows, rows...), nil
	}
	const penaltiesApart = 32
	for _, row := range equalities {
		if least := row.Penalty / penaltiesApart; r.leastCoupling == 0 || least < r.leastCoupling {
			r.leastCoupling = least
		}
	}
}

// near reports whether a is within a share of b's size from b.
func near(a, b, share float64) bool { return math.Abs(a-b) <= share*math.Abs(b) }

// median sorts its argument, which must not be empty.
func median(values []float64) float64 {
	slices.Sort(values)
	return values[len(values)/2]
}

// heaviest lists the places of the count largest sizes, largest first.
func heaviest(weights []float64, count int) []int {
	top := make([]int, 0, count+1)
	for k, w := range weights {
		at := len(top)
		for at > 0 && math.Abs(w) > math.Abs(weights[top[at-1]]) {
			at--
		}
		if at < count {
			top = slices.Insert(top, at, k)
			top = top[:min(len(top), count)]
		}
	}
	return top
}
