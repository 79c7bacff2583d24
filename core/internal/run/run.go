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
	"qpbf/core/internal/model"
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
	// rows and forbidden restate the problem's: see [Run.Question].
	rows      []core.Constraint
	forbidden []core.Combination
	// parent is the run of which this one solves a relaxation, or nil.
	parent *Run
	// breaksParent is set while the labeling is infeasible there.
	breaksParent bool
	// free is nil until it is asked for.
	free *reduce.Reduction
	// whole is the view of the problem's own function.
	whole *view.Graph
	// rescue, if it is set, is called when the run is cut short.
	rescue       func()
	hasDescended bool
}

var (
	errTarget  = errors.New("target met")
	errOptimal = errors.New("minimum proven")
	errRelaxed = errors.New("a row that was left out is broken")
)

// Method validates p, calls search, and appends the stage to p. The reason that
// search gives is recorded unless the run was stopped. [budget.ErrSpent] is no failure.
func Method(ctx context.Context, p *core.Problem, name string, s core.Settings, search func(*Run) (core.Stop, error)) error {
	if err := p.Lower(); err != nil {
		return err
	}
	return (&Run{Problem: p, Settings: s}).perform(ctx, name, search)
}

func (r *Run) perform(ctx context.Context, name string, search func(*Run) (core.Stop, error)) error {
	p, s := r.Problem, r.Settings
	r.energy = math.Inf(1)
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
	r.restate()
	if p.Labeling != nil {
		r.record(r.score(p.Labeling))
		r.handUp()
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

// Concluded reports whether the run has ended by what it found, and not from outside.
func (r *Run) Concluded() bool {
	cause := context.Cause(r.ctx)
	return errors.Is(cause, errTarget) || errors.Is(cause, errOptimal) || errors.Is(cause, errRelaxed)
}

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
	energy := r.energy
	if r.Problem.Labeling == nil || !slices.Equal(x, r.Problem.Labeling) {
		energy = r.score(x)
		if energy <= r.energy && !(math.IsInf(energy, 1) && r.breaksMore(x)) {
			r.Problem.Labeling = append(core.Labeling{}, x...)
			r.record(energy)
			r.handUp()
		}
	}
	return energy
}

// breaksMore compares two infeasible labelings. Without constraints the newer is kept.
func (r *Run) breaksMore(x core.Labeling) bool {
	p := r.Problem
	return p.Labeling != nil && len(p.Constraints) > 0 && model.ViolationOf(p, p.Labeling).Less(model.ViolationOf(p, x))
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
	} else if r.parent == nil && r.MeetsTarget(energy) {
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
	if r.parent != nil {
		return r.parent.MeetsTarget(energy)
	}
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
	if r.parent != nil {
		r.parent.RaiseBound(bound)
	}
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
	if !found.Answers(r.Question()) {
		return errors.New("the findings are about another question")
	}
	r.Problem.Fixed, r.Problem.Merged = found.Fixings()
	r.free = nil
	r.RaiseBound(found.Bound)
	return nil
}

// ProveInfeasible records that no labeling meets the constraints. The run goes
// on, since the labeling that breaks least is still wanted.
func (r *Run) ProveInfeasible() { r.Problem.Infeasible, r.free = true, nil }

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

// Warn tells the caller what a user should know, and notes it in the stage.
func (r *Run) Warn(line string) {
	r.Note = line
	if r.Settings.Warn != nil {
		r.Settings.Warn(line)
	}
}
