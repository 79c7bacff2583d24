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
)

// A Run is one method at work on one problem. Only Stopped may be called from
// several goroutines at once.
type Run struct {
	Problem  *core.Problem
	Settings core.Settings // with Threads at least 1
	// Note goes into the stage's record.
	Note string

	ctx    context.Context
	cancel context.CancelCauseFunc
	began  time.Time
	energy float64
	trace  []core.Point
}

// ErrTooLate ends a search whose next step would overrun the time limit. It is no failure.
var ErrTooLate = errors.New("too little time is left")

var (
	errTarget  = errors.New("target met")
	errOptimal = errors.New("minimum proven")
)

// Method validates p, calls search, and appends the stage to p. The reason that
// search gives is recorded unless the run was stopped.
func Method(ctx context.Context, p *core.Problem, name string, s core.Settings, search func(*Run) (core.Stop, error)) error {
	r := &Run{Problem: p, Settings: s, began: time.Now(), energy: math.Inf(1)}
	if err := p.Validate(); err != nil {
		return err
	}
	if s.Threads < 0 || s.Time < 0 {
		return errors.New("threads and time cannot be negative")
	}
	if s.Threads == 0 {
		r.Settings.Threads = runtime.GOMAXPROCS(0)
	}
	if s.Time > 0 {
		var release context.CancelFunc
		ctx, release = context.WithDeadline(ctx, r.began.Add(s.Time))
		defer release()
	}
	r.ctx, r.cancel = context.WithCancelCause(ctx)
	defer r.cancel(nil)

	if p.Labeling != nil {
		r.record(p.Energy(p.Labeling))
	}
	stop, err := search(r)
	if errors.Is(err, ErrTooLate) {
		stop = core.StopTime
	} else if err != nil {
		return err
	}
	p.Stages = append(p.Stages, core.Stage{
		Name: name, Seconds: time.Since(r.began).Seconds(), Energy: r.energy, Stop: r.reason(stop), Note: r.Note, Trace: r.trace,
	})
	return nil
}

func (r *Run) reason(given core.Stop) core.Stop {
	switch cause := context.Cause(r.ctx); {
	case r.Optimal():
		return core.StopOptimal
	case cause == nil:
		return given
	case errors.Is(cause, errTarget):
		return core.StopTarget
	case errors.Is(cause, context.DeadlineExceeded):
		return core.StopTime
	}
	return core.StopInterrupted
}

// Stopped reports whether to wrap up: time is out, the caller cancelled, the
// target is met or the minimum is proven. It costs a few nanoseconds.
func (r *Run) Stopped() bool { return r.ctx.Err() != nil }

// Timed reports whether effort is counted in seconds and not in work.
func (r *Run) Timed() bool { return r.Settings.Time > 0 }

// Left is the time until the deadline, or forever without one.
func (r *Run) Left() time.Duration {
	if deadline, ok := r.ctx.Deadline(); ok {
		return time.Until(deadline)
	}
	return math.MaxInt64
}

// Briefly calls step with the run stopping once a share of the time left has
// passed. Without a time limit it only calls step.
func (r *Run) Briefly(share float64, step func() error) error {
	if !r.Timed() {
		return step()
	}
	whole := r.ctx
	part, release := context.WithTimeout(whole, time.Duration(share*float64(r.Left())))
	r.ctx = part
	defer func() { r.ctx = whole; release() }()
	return step()
}

// Energy is the problem's energy, +Inf without a feasible labeling.
func (r *Run) Energy() float64 { return r.energy }

// Optimal reports whether the bound has met the energy.
func (r *Run) Optimal() bool {
	return r.Problem.LowerBound != nil && *r.Problem.LowerBound == r.energy
}

// Offer scores x exactly and keeps a copy unless it is worse than the problem's
// labeling. It reports whether the energy fell.
func (r *Run) Offer(x core.Labeling) bool {
	energy := r.Problem.Energy(x)
	if energy > r.energy {
		return false
	}
	r.Problem.Labeling = append(core.Labeling{}, x...)
	return r.record(energy)
}

func (r *Run) record(energy float64) bool {
	if energy >= r.energy {
		return false
	}
	r.energy = energy
	r.trace = append(thin(r.trace), core.Point{Seconds: time.Since(r.began).Seconds(), Energy: energy})
	if r.Settings.Progress != nil {
		r.Settings.Progress(energy)
	}
	if r.Optimal() {
		r.cancel(errOptimal)
	} else if r.MeetsTarget(energy) {
		r.cancel(errTarget)
	}
	return true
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
	if r.Optimal() {
		r.cancel(errOptimal)
	}
}

// OfferMinimum offers x, which the caller has proven to be a global minimum.
func (r *Run) OfferMinimum(x core.Labeling) {
	r.Offer(x)
	r.RaiseBound(r.energy)
}

// Rand returns the stream of random numbers that the seed and the given number pick.
func (r *Run) Rand(stream uint64) *rand.Rand { return NewRand(r.Settings.Seed, stream) }

// NewRand returns a generator. Nearby seeds and streams give unrelated numbers.
func NewRand(seed, stream uint64) *rand.Rand {
	const goldenRatio = 0x9e3779b97f4a7c15
	mixer := rand.NewPCG(seed*goldenRatio, stream*goldenRatio)
	return rand.New(rand.NewPCG(mixer.Uint64(), mixer.Uint64()))
}

// RandomLabeling draws n fair labels.
func RandomLabeling(n int, rng *rand.Rand) core.Labeling {
	x := make(core.Labeling, n)
	for u := range x {
		x[u] = uint8(rng.Uint64() >> 63)
	}
	return x
}

// Logf tells the caller's log, if there is one, what the method did.
func (r *Run) Logf(format string, args ...any) {
	if r.Settings.Log != nil {
		r.Settings.Log(fmt.Sprintf(format, args...))
	}
}
