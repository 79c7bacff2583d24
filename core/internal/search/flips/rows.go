package flips

import (
	"qpbf/core"
	"qpbf/core/internal/lower/penalty"
	"qpbf/core/internal/model"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/search"
)

const (
	// Rows that cover more than this share of the variables leave single flips nothing to find, unless they are few.
	mostCovered, fewRows = 0.5, 4
	// One recombination or cut in so many may change the variables of the rows.
	freeingTurns = 4
	// The family keeps a small share beside structure, because a weak penalty may be worth breaking. Hinges put no walls in its way.
	besideWalls, besideHinges = 0.05, 0.15
	// Its share falls so fast with the share of the variables that stand in rows.
	denseCoverCost, sparseCoverCost = 50, 2
	// creditWeight turns its share of the recent gains into a share of the work.
	creditWeight = 2
)

// A record is how the family fares beside structure.
type record struct {
	// credit was its share of the recent gains, when the part had had so many.
	credit float64
	gains  int
	// feasible is the share of its recent results that met the rows.
	feasible float64
	// nearMiss is the last labeling that would have been the best but for the rows, until it is taken.
	nearMiss core.Labeling
}

// admit turns the rows that suit it into penalties. It is false if the rows are too many.
func (l *layout) admit(rows []core.Constraint) bool {
	if l.graph.M() == 0 || l.covered >= mostCovered && len(rows) > fewRows {
		return false
	}
	guide, rest := penalty.Guide(l.graph.Function, rows)
	l.graph = view.Of(guide)
	l.inRows, _ = model.Mentioned(guide.N(), rest)
	return true
}

// held marks the variables that a recombination or a cut should leave as they
// are, so that the rows stay met. Now and then it is nil, so that they can move too.
func (t *task) held() []bool {
	if t.inRows == nil || t.covered > mostCovered || t.Rand.IntN(freeingTurns) == 0 {
		return nil
	}
	return t.inRows
}

func (f *Family) noteFeasibility(t *task) {
	if t.Part.Rows == nil {
		return
	}
	f.feasible *= 1 - search.Recency
	if t.NearMiss != nil {
		f.nearMiss = t.NearMiss.X
	} else if model.ViolationOf(t.Part.Problem(), t.found[0].X).Broken == 0 {
		f.feasible += search.Recency
	}
}

// HasNearMiss reports whether a labeling waits for repair.
func (f *Family) HasNearMiss() bool { return f.nearMiss != nil }

// TakeNearMiss hands that over.
func (f *Family) TakeNearMiss() (x core.Labeling) {
	x, f.nearMiss = f.nearMiss, nil
	return x
}

// Credit counts the part's last gain as the family's.
func (f *Family) Credit() { f.credit = f.recentCredit() + search.Recency }

func (f *Family) recentCredit() float64 {
	for ; f.gains < f.state.Gains; f.gains++ {
		f.credit *= 1 - search.Recency
	}
	return f.credit
}

// discount is what is left of the moves' shares.
func (f *Family) discount() float64 {
	if f.state.Structure == nil {
		return 1
	}
	return f.BesideStructure() + float64(creditWeight*f.recentCredit())
}

// BesideStructure is how much flips are worth on a part that has structure, from 0 to 1.
func (f *Family) BesideStructure() float64 {
	switch s := f.state; {
	case len(s.Structure.Rows) > len(s.Rows) || len(s.Structure.Gadgets) > 0:
		return besideWalls
	case s.Rows != nil && f.Dense():
		return max(besideWalls, 1-float64(denseCoverCost*f.covered), f.feasible)
	case s.Rows != nil:
		return max(besideWalls, 1-float64(sparseCoverCost*f.covered), f.feasible)
	}
	return besideHinges
}
