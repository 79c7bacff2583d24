package reduce

import (
	"time"

	"qpbf/core"
	"qpbf/core/internal/run"
)

// Free is [Condition] on a run's problem. Substituting cannot be interrupted, so
// if it would overrun the time limit, Free only gives the problem a labeling and
// returns [run.ErrTooLate].
func Free(r *run.Run) (*Reduction, error) {
	free, err := substitute(r.Problem)
	if err != nil {
		return nil, err
	}
	if free.Function == nil && !InTime(r, r.Problem) {
		r.Offer(free.Expand(free.Start(r.Rand(0))))
		return nil, run.ErrTooLate
	}
	return free, free.build()
}

// InTime reports whether p can be conditioned before the run's deadline, or only a little after it.
func InTime(r *run.Run, p *core.Problem) bool {
	const perTerm, perConstraint, grace = 40 * time.Nanosecond, time.Microsecond, 20 * time.Millisecond
	return time.Duration(p.Function.N()+p.Function.M())*perTerm+time.Duration(len(p.Forbidden))*perConstraint-grace <= r.Left()
}
