package prove

import (
	"context"

	"qpbf/core"
	"qpbf/core/internal/search/alternatives"
)

// lacksRanking reports whether p has a list of solutions that is not proven, though its best one is.
func lacksRanking(p *core.Problem) bool {
	return p.Ranking != nil && !p.Ranking.Proven && (p.Optimal() || p.Infeasible)
}

func completeRanking(ctx context.Context, p *core.Problem, o Options) error {
	return alternatives.Complete(ctx, p, o.Settings, func(ctx context.Context, q *core.Problem, cutoff float64) error {
		// Most cells have no labeling below the cutoff, so a search for one would be wasted.
		q.Stages = []core.Stage{{Name: "essp"}}
		q.Labeling = make(core.Labeling, q.Function.N())
		return o.solvePart(ctx, q, func(now Progress) bool { return now.Bound >= cutoff })
	})
}
