package run

import (
	"fmt"
	"strings"

	"qpbf/core"
	"qpbf/internal/stated"
)

// withoutProofs is for a problem with a bound that was only assumed. A search may prove what it likes within those bounds, and so
// end, but none of that is about the model. The function that it returns takes it all back, once the stage has been recorded,
// unless the answer has shown that the bounds cannot matter.
func (r *Run) withoutProofs() (takeBack func()) {
	p := r.Problem
	before := *p
	return func() {
		if stated.Weakest(p) != stated.Assumed {
			return
		}
		p.LowerBound, p.Infeasible, p.Fixed, p.Merged = before.LowerBound, before.Infeasible, before.Fixed, before.Merged
		if p.Ranking != nil && p.Ranking != before.Ranking {
			p.Ranking.Proven = false
		}
		if len(p.Stages) > len(before.Stages) && !r.Optimal() && !p.Infeasible {
			r.explainAssumed(&p.Stages[len(p.Stages)-1])
		}
	}
}

// explainAssumed restates how the stage ended.
func (r *Run) explainAssumed(stage *core.Stage) {
	outcome := "nothing is proven"
	switch stage.Stop {
	case core.StopOptimal:
		outcome, stage.Stop = "nothing within the bounds is better, but no optimum is claimed", core.StopDone
	case core.StopInfeasible:
		outcome, stage.Stop = "nothing within the bounds is feasible, but the model is not called infeasible", core.StopDone
	case core.StopGap:
		stage.Stop = core.StopDone
	}
	stage.Bounds, stage.Note = nil, outcome+", since "+stated.WhyAssumed(r.Problem)
	reached := stated.AtAssumedBounds(r.Problem)
	if len(reached) == 0 || r.Settings.Warn == nil {
		return
	}
	const shown = 3
	names := strings.Join(reached[:min(shown, len(reached))], ", ")
	if len(reached) > shown {
		names += fmt.Sprintf(" and %d more", len(reached)-shown)
	}
	r.Settings.Warn("the answer is at a bound that was only assumed, with " + names + ": a better one may lie beyond it, or the model may be unbounded")
}
