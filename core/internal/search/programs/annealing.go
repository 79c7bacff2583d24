package programs

import (
	"slices"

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
)

// annealing gives a linear program of bits the moves that keep the structure of its rows. They do best where a relaxation says little and the rows are easy to meet.
func (f *family) annealing() []search.Move {
	p := f.Model.Program
	if f.Proving || !p.Linear() || p.Indifferent() || slices.ContainsFunc(p.Domains, func(d model.Range) bool { return d.Upper-d.Lower > 1 }) {
		return nil
	}
	return []search.Move{search.Deferred(layingOutShare, leastLayingOut+layingOutWork*int64(p.Size()), func(t *search.Task) []search.Move {
		// Its bits are those of the model's labelings.
		q, _ := lowered(p, program.Whole(p).Project(make([]int64, p.N())))
		if t.Spend(int64(100 * p.Size())); q == nil {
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
