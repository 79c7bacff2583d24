package structure

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/base/random"
	"qpbf/core/internal/model"
	"qpbf/core/internal/model/view"
)

const (
	// Taking out one layer of penalties can lay bare another of the same kind, so each search has some rounds.
	slackRounds, gadgetRounds, groupRounds, denseRounds = 3, 8, 2, 2
	// Nothing is recovered unless one of coveredParts of the variables is in a row or a gadget.
	coveredParts = 8
	// sampledMinima is how many local minima judge a row.
	sampledMinima = 8
	// A pair that is penaltiesApart times lighter than every penalty found belongs to the objective.
	penaltiesApart = 32
	// noiseShare is how far the objective may move a penalty's coupling.
	noiseShare = 0.25
)

// Recover takes the penalties out of a function. It returns nil if it finds
// none. If it is stopped, it returns those that it has. It looks only at the sizes of the couplings and at the
// signs of their cycles, which neither scaling nor exchanging 0 and 1 changes.
// Most functions without penalties are told from a sample of their rows.
func Recover(g *view.Graph, stopped func() bool) *Structure {
	if !suspect(g, stopped) {
		return nil
	}
	given := quadraticOf(g, stopped)
	if given == nil {
		return nil
	}
	r := &recovery{Structure: Structure{Objective: given}, stopped: stopped, rng: random.New(0, 0)}
	r.repeat(r.findSlackRows, slackRounds)
	r.repeat(r.findGadgets, gadgetRounds)
	r.findEqualities()
	r.repeat(r.findConflicts, 1)
	if coveredParts*r.covered() < g.N() {
		return nil
	}
	slices.Reverse(r.Gadgets)
	return &r.Structure
}

// A recovery moves penalties from its objective into its rows and gadgets.
type recovery struct {
	Structure
	// groups are stated, and hold in the sampled minima.
	groups  []model.Row
	sampled []core.Labeling
	// leastCoupling is so far below the penalties found that a pair must belong to the objective.
	leastCoupling float64
	rng           *rand.Rand
	stopped       func() bool
}

// repeat runs a search until it finds no more, and reports whether it found anything.
func (r *recovery) repeat(find func(), rounds int) (found bool) {
	for round := 0; round < rounds && !r.stopped(); round++ {
		before := r.found()
		find()
		if r.found() <= before {
			break
		}
		found = true
	}
	return found
}

// findEqualities keeps the shortest of up to three explanations. Groups and weighted rows compete for the same pairs, and the like
// weights of a row pass for groups. So the second looks for weighted rows first, and the third after the heaviest groups, which would hide them.
func (r *recovery) findEqualities() {
	before := *r
	r.findGroups()
	groups := slices.Clone(r.Rows[len(before.Rows):])
	r.findSquares()
	if len(groups) == 0 {
		return
	}
	top := slices.MaxFunc(groups, func(a, b model.Row) int { return cmp.Compare(a.Penalty, b.Penalty) }).Penalty
	starts := [][]model.Row{nil}
	if heavy := slices.DeleteFunc(slices.Clone(groups), func(row model.Row) bool { return !near(row.Penalty, top, noiseShare) }); len(heavy) < len(groups) {
		starts = append(starts, heavy)
	}
	for _, start := range starts {
		rival := before
		rival.Rows, rival.rng = slices.Clone(before.Rows), random.New(0, 1)
		rival.takeOut(start, nil)
		if !rival.findSquares() {
			continue
		}
		rival.findGroups()
		if unit := precision * before.Objective.heaviestBelow(math.Inf(1)); rival.length(unit) < r.length(unit) {
			*r = rival
		}
	}
}

// findSquares finds weighted rows without slack, and reports whether there are any.
func (r *recovery) findSquares() bool {
	apart := r.repeat(r.findDenseRows, denseRounds)
	return r.repeat(r.findLowRank, 1) || apart
}

// minima are local minima of the objective so far. What a penalty enforces holds in most of them.
func (r *recovery) minima() []core.Labeling {
	for len(r.sampled) < sampledMinima {
		r.sampled = append(r.sampled, r.Objective.localMinimum(r.groups, r.rng, r.stopped))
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

// takeOut subtracts the squares of the equalities among the rows, and the products. It leaves out an equality that lengthens the description.
func (r *recovery) takeOut(rows []model.Row, products []product) {
	if len(rows)+len(products) == 0 {
		return
	}
	equalities := slices.DeleteFunc(slices.Clone(rows), func(row model.Row) bool { return row.Lower != row.Upper })
	rest := r.Objective.minus(equalities, products, r.stopped)
	if rest == nil {
		return
	}
	kept := slices.DeleteFunc(slices.Clone(rows), func(row model.Row) bool { return row.Lower == row.Upper && rest.lengthens(row) })
	if len(kept) < len(rows) {
		r.takeOut(kept, products)
		return
	}
	r.Objective, r.Rows, r.sampled = rest, append(r.Rows, rows...), nil
	for _, row := range equalities {
		if least := row.Penalty / penaltiesApart; r.leastCoupling == 0 || least < r.leastCoupling {
			r.leastCoupling = least
		}
	}
}
