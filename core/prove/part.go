package prove

import (
	"context"
	"strings"

	"qpbf/core"
)

// solvePart is the prover on a subproblem, which ends early once enough is known. Only ctx limits its time.
func (o Options) solvePart(ctx context.Context, q *core.Problem, enough func(Progress) bool) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	return route(ctx, q, Options{Settings: core.Settings{Seed: o.Seed, Threads: o.Threads}, Memory: o.Memory, Report: func(now Progress) {
		if enough(now) {
			cancel()
		}
	}})
}

// fold makes the last stage a part of the one before it, whose reason stands unless the last was cut short.
func fold(p *core.Problem) {
	last := len(p.Stages) - 1
	whole, sequel := &p.Stages[last-1], p.Stages[last]
	whole.Seconds, whole.Note = whole.Seconds+sequel.Seconds, strings.Trim(whole.Note+"; "+sequel.Note, "; ")
	if sequel.Stop != core.StopDone {
		whole.Stop = sequel.Stop
	}
	p.Stages = p.Stages[:last]
}
