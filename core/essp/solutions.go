package essp

import (
	"cmp"
	"context"
	"time"

	"qpbf/core"
	"qpbf/core/internal/search/alternatives"
)

// The further answers are sought in a hurry unless the time that is left for them is so many times what the first took.
const ampleTime = 4

// solveSeveral gives the best answer the effort that it has without a limit, and at most half of the time.
// A search that used up its half would leave the others less time than they get by default.
func solveSeveral(ctx context.Context, p *core.Problem, o Options) error {
	// Further answers are sought on the pairs, so a model that has too many is refused before any search.
	if err := p.Lower(); err != nil {
		return err
	}
	one := Options{Settings: o.Settings, Paper: o.Paper, Effort: o.Effort}
	if o.Solutions > 1 && o.Target == nil {
		one.Effort = cmp.Or(o.Effort, 1)
	}
	one.Time -= o.Time / 2
	if err := Solve(ctx, p, one); err != nil {
		return err
	}
	rest, took := o.Settings, time.Duration(p.Stages[len(p.Stages)-1].Seconds*float64(time.Second))
	if o.Time > 0 {
		rest.Time = max(1, o.Time-took)
	}
	return alternatives.Rank(ctx, p, o.Solutions, max(1, o.Distance), rest, alternatives.Search{
		Effort: cmp.Or(o.Effort, 1), Persist: o.Time > 0 && o.Effort == 0 && o.Target == nil, Hurry: o.Time > 0 && rest.Time < ampleTime*took,
		Solve: func(ctx context.Context, q *core.Problem, s core.Settings, effort float64) error {
			return Solve(ctx, q, Options{Settings: s, Effort: effort})
		},
	})
}
