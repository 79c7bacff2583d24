package programs

import (
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/search"
	"qpbf/core/internal/search/weighting"
)

// A walk has so many times its share while no solution is known.
const urgency = 3

var styles = []struct {
	name  string
	share float64
	weighting.Style
}{
	{"weighting", 0.08, weighting.Style{Rows: 1, Sample: 100, Tenure: 1, Memory: 1e5, B: 1}},
	{"weighting", 0.05, weighting.Style{Rows: 10, Sample: 100, Tenure: 3, Memory: 1e4}},
	{"weighting", 0.04, weighting.Style{Rows: 2, Sample: 12, Tenure: 2, Memory: 300}},
	{"compound moves", 0.05, weighting.Style{Rows: 1, Sample: 100, Tenure: 3, Memory: 1000, Chain: 20, A: 0.02}},
	{"compound moves", 0.03, weighting.Style{Rows: 1, Sample: 100, Tenure: 3, Memory: 100, Chain: 200, A: 0.1}},
}

func (t *task) effort(work int64) *budget.Effort {
	return &budget.Effort{Budget: t.Allowing(work), Rand: t.Rand}
}

// A walk is one walker, which stays on the core while there is one.
type walk struct {
	style  weighting.Style
	scope  *scope
	walker *weighting.Walker
	// seen is the count of the part's gains after its last task.
	seen int
}

func (f *family) walks() (moves []search.Move) {
	for k, style := range styles {
		w := &walk{style: style.Style}
		share := func() float64 {
			if k > 0 && f.relaxation.awaited {
				return 0
			}
			if f.state.Incumbent.Broken > 0 {
				return urgency * f.share(style.share, style.share/2)
			}
			return f.share(style.share, style.share/8)
		}
		moves = append(moves, f.serial(style.name, share, func(t *task) search.Job {
			scope, behind := f.narrowest(), w.seen != f.state.Gains
			return search.Job{Run: func() { w.run(t, scope, behind) }, Learn: func() { w.seen = f.state.Gains }}
		}))
	}
	return moves
}

// run starts from the incumbent now and then, if others have improved that.
func (w *walk) run(t *task, s *scope, behind bool) {
	e := t.effort(t.length(s.Program))
	if w.scope != s {
		w.scope, w.walker = s, weighting.NewWalker(s.layout, s.Project(t.best.values), w.style, e)
	} else if behind && (t.best.feasible && (w.style.Chain > 0 || t.Rand.IntN(2) == 0) || !t.best.feasible && 2*t.Incumbent.Broken < w.walker.Fewest()) {
		w.walker.MoveTo(s.Project(t.best.values), e)
	}
	if x := w.walker.Search(t.cutoff(), e); x != nil {
		t.propose(s.Expand(x))
	}
	// A walker that has nothing left to try must not take every turn.
	t.Spend(max(0, e.Left()))
}
