package structure

import (
	"math"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/base/random"
	"qpbf/core/internal/model"
	"qpbf/core/internal/model/view"
)

// At most one in mostUnstable of the chains may break at a gain, in a local minimum of the labels.
const mostUnstable = 4

// Walls are chains of variables that each stand for a label. A far label is many flips away, and the penalties
// between labels are spread over many pairs, so the moves work on the same function in one-hot groups.
type Walls struct {
	// Labelled has a stated group for each chain, and whatever else is recovered there.
	Labelled *Structure
	// chains ends with one of a single literal for each other variable. That has no group, and no variable for the label 0.
	chains []chain
	// first has the labelled variable at which each chain begins, and the end.
	first []int32
	bits  int
}

// RecoverWalls is [Recover] for a function in the domain-wall encoding. It returns nil for any other, or if it was stopped.
func RecoverWalls(g *view.Graph, stopped func() bool) *Structure {
	chains := findChains(g, stopped)
	if chains == nil {
		return nil
	}
	given := quadraticOf(g, stopped)
	if given == nil {
		return nil
	}
	w := newWalls(chains, g.N())
	labelled := &recovery{Structure: Structure{Objective: w.objective(given, stopped)}, stopped: stopped, rng: random.New(0, 0)}
	if labelled.Objective == nil {
		return nil
	}
	s := &Structure{Walls: w}
	var penalties []product
	for k, c := range chains {
		group := core.Exactly(1)
		for u := w.first[k]; u < w.first[k+1]; u++ {
			group.Terms = append(group.Terms, core.Term{Variable: int(u), Weight: 1})
		}
		rows, products := c.rows()
		labelled.Rows, s.Rows, penalties = append(labelled.Rows, model.RowOf(group)), append(s.Rows, rows...), append(penalties, products...)
	}
	labelled.groups = slices.Clone(labelled.Rows)
	if x := w.Encode(labelled.minima()[0]); mostUnstable*given.unstable(chains, x) > len(chains) {
		return nil
	}
	labelled.repeat(labelled.findSlackRows, slackRounds)
	labelled.findDistinctLabels()
	labelled.repeat(labelled.findDenseRows, denseRounds)
	if w.Labelled, s.Objective = &labelled.Structure, given.minus(nil, penalties, stopped); s.Objective == nil {
		return nil
	}
	return s
}

func newWalls(chains []chain, bits int) *Walls {
	w, chained := &Walls{chains: slices.Clone(chains), first: []int32{0}, bits: bits}, make([]bool, bits)
	for _, c := range chains {
		for _, l := range c.literals {
			chained[l.Variable()] = true
		}
	}
	for u := range int32(bits) {
		if !chained[u] {
			w.chains = append(w.chains, chain{literals: []model.Literal{model.LiteralOf(u, 0)}})
		}
	}
	for k, c := range w.chains {
		w.first = append(w.first, w.first[k]+int32(len(c.literals)+1-c.lowest()))
	}
	return w
}

// lowest is the first label that has a variable.
func (c chain) lowest() int { return bit(len(c.literals) == 1) }

// unstable counts the chains in which some flip away from the wall gains.
func (q *Quadratic) unstable(chains []chain, x core.Labeling) (count int) {
	for _, c := range chains {
		count += bit(slices.ContainsFunc(c.literals, func(l model.Literal) bool {
			return q.field(l.Variable(), x)*(1-2*float64(x[l.Variable()])) < -1e-6*c.penalty
		}))
	}
	return count
}

// Count is the number of chains.
func (w *Walls) Count() (count int) {
	for _, c := range w.chains {
		count += 1 - c.lowest()
	}
	return count
}

// Encode turns a labeling of the labelled structure into one of the function.
func (w *Walls) Encode(y core.Labeling) core.Labeling {
	x := make(core.Labeling, w.bits)
	for k, c := range w.chains {
		label := slices.Index(y[w.first[k]:w.first[k+1]], 1) + c.lowest()
		for place, l := range c.literals {
			x[l.Variable()] = model.Bit(place < label) ^ l.Opposite()
		}
	}
	return x
}

// Decode goes the other way. A chain with several walls gets the label with as many literals at 1.
func (w *Walls) Decode(x core.Labeling) core.Labeling {
	y := make(core.Labeling, w.first[len(w.chains)])
	for k, c := range w.chains {
		label := 0
		for _, l := range c.literals {
			label += int(l.At(x))
		}
		if label >= c.lowest() {
			y[int(w.first[k])+label-c.lowest()] = 1
		}
	}
	return y
}

// rows forbid each link's 0 before 1, and products are their penalties.
func (c chain) rows() (rows []model.Row, products []product) {
	for k, l := range c.literals[1:] {
		before := c.literals[k].Not()
		rows = append(rows, model.Row{Constraint: model.Counting(math.Inf(-1), 1, before, l), Penalty: c.penalty})
		products = append(products, product{before, l, c.penalty})
	}
	return rows, products
}
