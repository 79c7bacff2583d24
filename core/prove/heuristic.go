package prove

import (
	"context"
	"time"

	"qpbf/core"
	"qpbf/core/essp"
	"qpbf/core/internal/bound"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/run"
	"qpbf/core/internal/search"
)

const (
	// shareOfTime is the most that one search gets of the time that is left.
	shareOfTime = 0.25
	// A problem of up to small variables is often proven in less time than a full search takes, and gets more searches if it is not.
	small, effortForSmall = 300, 0.1
)

func firstEffort(variables int) float64 {
	if variables <= small {
		return effortForSmall
	}
	return 1
}

// defaultSearch supplies a proof with labelings. Each search has a seed of its own.
func defaultSearch(ctx context.Context, r *run.Run) *bound.Heuristic {
	began, seed := r.Budget.Now(), r.Settings.Seed
	return &bound.Heuristic{Work: search.DefaultWork(view.Of(r.Problem.Function)), Search: func(p *core.Problem, effort float64) error {
		s := core.Settings{Seed: seed, Threads: r.Settings.Threads}
		if r.Stated() == r {
			s.Target = r.Settings.Target
		}
		if r.Timed() {
			s.Time = max(1, time.Duration(shareOfTime*float64(r.Settings.Time-r.Budget.Now().Sub(began))))
		}
		seed++
		return essp.Solve(ctx, p, essp.Options{Settings: s, Effort: effort})
	}}
}
