// Package run is what every method does around its search: it keeps the time,
// the target, the best labeling and the trace, and records the stage.
package run

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"time"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/random"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/presolve/reduce"
)

// A Run is one method at work on one problem, and the only thing that writes to
// it. Only Stopped may be called from several goroutines at once.
type Run struct {
	Problem  *core.Problem
	Settings core.Settings // with Threads at least 1
	// Budget runs out when it is time to wrap up: the time is out, the caller
	// cancelled, the target is met or the minimum is proven.
	Budget *budget.Budget
	// Note goes into the stage's record.
	Note string

	ctx    context.Context
	cancel context.CancelCauseFunc
	began  time.Time
	energy float64
	trace  []core.Point
	// bounds is nil unless they are traced.
	bounds []core.Point
	// scoring is how long the last exact energy took.
	scoring time.Duration
	// restated, if it is set, asks the problem's question in other words.
	restated *core.Problem
	// whole is the view of the problem's own function.
	whole *view.Graph
	// rescue, if it is set, is called when the run is cut short.
	rescue       func()
	hasDescended bool
}

var (
	errTarget  = errors.New("target met")
	errOptimal = errors.New("minimum proven")
)

// Method validates p, calls search, and appends the stage to p. The reason that
// search gives is recorded unless the run was stopped. [budget.ErrSpent] is no failure.
func Method(ctx context.Context, p *core.Problem, name string, s core.Settings, search func(*Run) (core.Stop, error)) error {
	r := &Run{Problem: p, Settings: s, energy: math.Inf(1)}
	r.ctx, r.cancel = context.WithCancelCause(ctx)
	defer r.cancel(nil)
	r.Budget = budget.New(r.ctx, s.Time)
	r.began = r.Budget.Now()
	if err := p.Validate(); err != nil {
		return err
	}
	if s.Threads < 0 || s.Time < 0 {
		return errors.New("threads and time cannot be negative")
	}
	if s.Threads == 0 {
		r.Settings.Threads = runtime.GOMAXPROCS(0)
	}
	p.Refresh()
	defer p.Refresh()
	r.whole = view.Of(p.Function)
	if p.Labeling != nil {
		r.record(r.score(p.Labeling))
	}
	stop, err := search(r)
	if errors.Is(err, budget.ErrSpent) {
		stop = core.StopTime
	} else if err != nil {
		return err
	}
	if cut := r.reason(stop); r.rescue != nil && (cut == core.StopTime || cut == core.StopInterrupted) {
		r.rescue()
	}
	p.Stages = append(p.Stages, core.Stage{
		Name: name, Seconds: r.seconds(), Energy: r.energy, Stop: r.reason(stop), Note: r.Note, Trace: r.trace, Bounds: r.bounds,
	})
	return nil
}

func (r *Run) seconds() float64 { return r.Budget.Now().Sub(r.began).Seconds() }

func (r *Run) reason(given core.Stop) core.Stop {
	switch cause := context.Cause(r.ctx); {
	case r.Optimal():
		return core.StopOptimal
	case r.Problem.Infeasible && cause == nil:
		return core.StopInfeasible
	case errors.Is(cause, errTarget):
		return core.StopTarget
	case cause != nil && !errors.Is(cause, context.DeadlineExceeded):
		return core.StopInterrupted
	case cause != nil || r.Budget.Late():
		return core.StopTime
	}
	return given
}

// Stopped reports whether the budget has run out.
func (r *Run) Stopped() bool { return r.Budget.Stopped() }

// Timed reports whether there is a time limit.
func (r *Run) Timed() bool { return r.Settings.Time > 0 }

// Sparing is the run's budget, less the time for so many passes over the
// problem's terms, going by the last exact energy.
func (r *Run) Sparing(passes int) *budget.Budget {
	return r.Budget.Sparing(time.Duration(passes) * r.scoring)
}

// Labeling is the problem's best, or nil. It is never changed in place.
func (r *Run) Labeling() core.Labeling { return r.Problem.Labeling }

// Energy is the problem's energy, +Inf without a feasible labeling.
func (r *Run) Energy() float64 { return r.energy }

// Optimal reports whether the bound has met the energy.
func (r *Run) Optimal() bool {
	return r.Problem.LowerBound != nil && *r.Problem.LowerBound == r.energy
}

// Offer settles x, scores it exactly and keeps a copy unless it is worse than the
// problem's labeling. It returns that energy.
func (r *Run) Offer(x core.Labeling) float64 {
	if len(x) == r.Problem.Function.N() {
		x = r.Problem.Settle(x)
	}
	if r.Problem.Labeling != nil && slices.Equal(x, r.Problem.Labeling) {
		return r.energy
	}
	energy := r.score(x)
	if energy <= r.energy && !(math.IsInf(energy, 1) && r.breaksMore(x)) {
		r.Problem.Labeling = append(core.Labeling{}, x...)
		r.record(energy)
	}
	return energy
}

func (r *Run) score(x core.Labeling) float64 {
	began := r.Budget.Now()
	energy := r.Problem.Energy(x)
	r.scoring = r.Budget.Now().Sub(began)
	return energy
}

func (r *Run) record(energy float64) {
	if energy >= r.energy {
		return
	}
	r.energy = energy
	r.trace = append(thin(r.trace), core.Point{Seconds: r.seconds(), Energy: energy})
	if r.Settings.Progress != nil {
		r.Settings.Progress(energy)
	}
	if r.Optimal() {
		r.cancel(errOptimal)
	} else if r.MeetsTarget(energy) {
		r.cancel(errTarget)
	}
}

// thin drops every other point of a long trace, so that records stay small.
func thin(trace []core.Point) []core.Point {
	const longest = 1024
	if len(trace) < longest {
		return trace
	}
	for i := range longest / 2 {
		trace[i] = trace[2*i]
	}
	return slices.Clip(trace[:longest/2])
}

// MeetsTarget reports whether a labeling of this energy would end the run.
func (r *Run) MeetsTarget(energy float64) bool {
	target, source := r.Settings.Target, r.Problem.Source
	if target == nil {
		return false
	}
	if source.Maximize {
		return source.Objective(energy) >= *target
	}
	return source.Objective(energy) <= *target
}

// RaiseBound records a proven lower bound, unless a higher one is known.
func (r *Run) RaiseBound(bound float64) {
	if known := r.Problem.LowerBound; math.IsInf(bound, 0) || known != nil && *known >= bound {
		return
	}
	r.Problem.LowerBound = &bound
	if r.bounds != nil {
		r.bounds = append(thin(r.bounds), core.Point{Seconds: r.seconds(), Energy: bound})
	}
	if r.Optimal() {
		r.cancel(errOptimal)
	}
}

// TraceBounds makes the stage record how the bound rises.
func (r *Run) TraceBounds() {
	r.bounds = []core.Point{}
	if known := r.Problem.LowerBound; known != nil {
		r.bounds = append(r.bounds, core.Point{Energy: *known})
	}
}

// Adopt records findings in the problem. Those about another question, such as
// a node of a search tree, are refused.
func (r *Run) Adopt(found reduce.Findings) error {
	if !found.Answers(r.question()) {
		return errors.New("the findings are about another question")
	}
	r.Problem.Fixed, r.Problem.Merged = found.Fixings()
	r.RaiseBound(found.Bound)
	return nil
}

// ProveInfeasible records that no labeling meets the constraints. The run goes
// on, since the labeling that breaks least is still wanted.
func (r *Run) ProveInfeasible() { r.Problem.Infeasible = true }

// Restate makes reductions work on a question with the same feasible labelings as the problem.
func (r *Run) Restate(q *core.Problem) { r.restated = q }

func (r *Run) question() *core.Problem {
	if r.restated == nil {
		return r.Problem
	}
	r.restated.Fixed, r.restated.Merged = r.Problem.Fixed, r.Problem.Merged
	return r.restated
}

// Constrained reports whether there are constraints that reductions do not know of.
func (r *Run) Constrained() bool { return len(r.question().Constraints) > 0 }

// OfferMinimum offers x, which the caller has proven to be a global minimum, at least without the constraints.
func (r *Run) OfferMinimum(x core.Labeling) {
	energy := r.Offer(x)
	if math.IsInf(energy, 1) {
		energy = r.Problem.Function.Energy(x)
	}
	r.RaiseBound(energy)
}

// Rand returns the stream of random numbers that the seed and the given number pick.
func (r *Run) Rand(stream uint64) *rand.Rand { return random.New(r.Settings.Seed, stream) }

// Logf tells the caller's log, if there is one, what the method did.
func (r *Run) Logf(format string, args ...any) {
	if r.Settings.Log != nil {
		r.Settings.Log(fmt.Sprintf(format, args...))
	}
}
