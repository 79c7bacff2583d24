package programs

import (
	"qpbf/core/internal/model"
	"qpbf/core/internal/model/program"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/presolve/structure"
	"qpbf/core/internal/search"
	"qpbf/core/internal/search/structured"
)

const (
	// Annealing is laid out when its share has come to layingOutWork for each term, and to leastLayingOut.
	layingOutShare, layingOutWork, leastLayingOut = 0.3, 1000, 1e7
	// annealingShare is that of each of its moves.
	annealingShare = 0.06
	// The bits may have mostPairs.
	mostPairs = 1 << 20
)

// annealing adds the moves on bits that keep the structure of the rows. They do best where a relaxation says little and the rows are easy to meet:
// on a quadratic objective, and on a linear one of bits.
func (f *family) annealing() []search.Move {
	p := f.Model.Program
	size := bitsOf(p)
	if f.Proving || p.Indifferent() || size.joints > 0 || size.pairs > mostPairs || size.pairs == 0 && size.own > p.N() {
		return nil
	}
	terms := int64(p.Size() + size.pairs)
	return []search.Move{search.Deferred(layingOutShare, leastLayingOut+layingOutWork*terms, func(t *search.Task) []search.Move {
		q, _ := lowered(p, program.Whole(p).Project(make([]int64, p.N())))
		if t.Spend(100 * terms); q == nil {
			return nil
		}
		s := structure.Of(view.Of(q.Function), t.Stopped)
		if s == nil {
			return nil
		}
		for _, row := range q.Constraints {
			if t.Spend(int64(30 * (4 + len(row.Terms)))); t.Poll() {
				return nil
			}
			s.Rows = append(s.Rows, model.RowOf(row))
		}
		f.state.Structure = s // No task has read it so far.
		moves := structured.Prepare(f.state, t).Moves(nil)
		for k := range moves {
			moves[k].Share = search.Always(annealingShare)
		}
		return f.credited(moves)
	})}
}
