package essp

import (
	"cmp"
	"context"
	"time"

	"qpbf/core"
	"qpbf/core/internal/search/alternatives"
)

// solveSeveral leaves half of a time limit for the further answers, each of which gets a quarter of the effort.
func solveSeveral(ctx context.Context, p *core.Problem, o Options) error {
	// Further answers are sought on the pairs, so a model that has too many is refused before any search.
	if err := p.Lower(); err != nil {
		return err
	}
	one := Options{Settings: o.Settings, Paper: o.Paper, Effort: o.Effort}
	one.Time -= o.Time / 2
	if err := Solve(ctx, p, one); err != nil {
		return err
	}
	rest := o.Settings
	if o.Time > 0 {
		rest.Time = max(1, o.Time-time.Duration(p.Stages[len(p.Stages)-1].Seconds*float64(time.Second)))
	}
	return alternatives.Rank(ctx, p, o.Solutions, max(1, o.Distance), rest, func(q *core.Problem, s core.Settings) error {
		short := Options{Settings: s, Effort: cmp.Or(o.Effort, 1) / 4}
		if o.Time > 0 && o.Effort == 0 && o.Solutions <= 8 {
			short.Effort = 0 // A few answers can use all the time.
		}
		return Solve(ctx, q, short)
	})
}
