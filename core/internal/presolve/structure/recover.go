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
	sampled []core.Labeling
	// leastCoupling is so far below the penalties found that a pair must belong to the objective.
	leastCoupling float64
	rng           *rand.Rand
	stopped       func() bool
}

// repeat runs a search until it finds no more, and returns the rows of the last round that found anything.
func (r *recovery) repeat(find func(), rounds int) (lastLayer []model.Row) {
	for round := 0; round < rounds && !r.stopped(); round++ {
		before, rows := r.found(), len(r.Rows)
		find()
		if r.found() <= before {
			break
		}
		lastLayer = r.Rows[rows:]
	}
	return lastLayer
}

// findEqualities keeps the shorter of two explanations, where the first is in doubt. Groups and weighted
// rows compete for the same pairs, and the like weights of a row pass for groups, so the second looks
// for weighted rows first. It also draws other cliques, in case many that overlap were covering for one that was missed.
func (r *recovery) findEqualities() {
	given, rival := r.Objective, *r
	rival.Rows, rival.rng = slices.Clone(r.Rows), random.New(0, 1)
	groups := r.findGroups()
	patched := len(rival.Rows)+len(groups) < len(r.Rows) && overlap(groups)
	r.repeat(r.findDenseRows, denseRounds)
	if groups == nil || rival.repeat(rival.findDenseRows, denseRounds) == nil && !patched {
		return
	}
	rival.findGroups()
	if unit := precision * given.heaviestBelow(math.Inf(1)); rival.length(unit) < r.length(unit) {
		*r = rival
	}
}

// overlap reports whether the rows' variables stand in more than two of them on average.
func overlap(rows []model.Row) bool {
	terms, variables := 0, map[int]bool{}
	for _, row := range rows {
		for _, t := range row.Terms {
			terms, variables[t.Variable] = terms+1, true
		}
	}
	return terms > 2*len(variables)
}

// minima are local minima of the objective so far. What a penalty enforces holds in most of them.
func (r *recovery) minima() []core.Labeling {
	for len(r.sampled) < sampledMinima {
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

func bit(set bool) int {
	if set {
		return 1
	}
	return 0
}
