// Package budget measures time and work as they are spent. A step gets a part
// of its caller's budget, and polls it.
package budget

import (
	"context"
	"errors"
	"iter"
	"math"
	"math/rand/v2"
	"time"
)

// pollWork is spent between two looks of [Budget.Poll], and paceWork between two of [Paced].
const pollWork, paceWork = 1 << 16, 1 << 19

// ErrSpent ends a step that has nothing to show when its budget runs out. It is no failure.
var ErrSpent = errors.New("the budget is spent")

// A Budget runs out when it is cancelled, its deadline passes or its work is
// spent, and stays so. Work is counted in steps, weighted so that one is about a
// nanosecond, and is the same on every machine. Only Spend and Poll need a goroutine to themselves.
type Budget struct {
	cancelled func() bool
	now       func() time.Time
	// deadline is zero without a time limit. The clock then decides nothing, so results repeat.
	deadline     time.Time
	spent, limit int64
	parent       *Budget
	// polledAt is the work at the last poll, and ended is its answer.
	polledAt int64
	ended    bool
}

// An Effort is one task's budget and random numbers.
type Effort struct {
	*Budget
	Rand *rand.Rand
}

type clockKey struct{}

// WithClock makes the budgets under ctx read the time from now, for tests.
func WithClock(ctx context.Context, now func() time.Time) context.Context {
	return context.WithValue(ctx, clockKey{}, now)
}

type stopKey struct{}

// WithStop is a context that the budgets under it cancel, at the first poll at which stopped reports true.
// Unlike a deadline, it changes nothing before that. Several goroutines may call stopped at once.
func WithStop(ctx context.Context, stopped func() bool) (context.Context, context.CancelFunc) {
	outer, _ := ctx.Value(stopKey{}).(func() bool)
	ctx, cancel := context.WithCancel(ctx)
	return context.WithValue(ctx, stopKey{}, func() bool {
		if outer != nil && outer() || stopped() {
			cancel()
		}
		return ctx.Err() != nil
	}), cancel
}

// New allows any work until ctx ends or, unless it is 0, the limit has passed.
func New(ctx context.Context, limit time.Duration) *Budget {
	b := &Budget{cancelled: func() bool { return ctx.Err() != nil }, now: time.Now, limit: math.MaxInt64}
	if now, injected := ctx.Value(clockKey{}).(func() time.Time); injected {
		b.now = now
	}
	if stopped, given := ctx.Value(stopKey{}).(func() bool); given {
		b.cancelled = func() bool { return stopped() || ctx.Err() != nil }
	}
	b.deadline, _ = ctx.Deadline()
	if own := b.now().Add(limit); limit > 0 && (b.deadline.IsZero() || own.Before(b.deadline)) {
		b.deadline = own
	}
	return b
}

// Until allows any work until stopped reports true.
func Until(stopped func() bool) *Budget {
	return &Budget{cancelled: stopped, now: time.Now, limit: math.MaxInt64}
}

// Never is the stop signal of work that must finish.
func Never() bool { return false }

// Paced is [Budget.Poll] for a pass that counts no work against a budget. Tell it the work of each
// step: it asks stopped only after some has been done, and keeps to a true answer.
func Paced(stopped func() bool) func(work int) bool {
	var since int
	var ended bool
	return func(work int) bool {
		if since += work; since >= paceWork && !ended {
			since, ended = 0, stopped()
		}
		return ended
	}
}

// Now reads the budget's clock.
func (b *Budget) Now() time.Time { return b.now() }

// Stopped reports whether the budget has run out. It may read the clock, so
// poll it after some microseconds of work and not in an inner loop.
func (b *Budget) Stopped() bool {
	return b.Left() < 0 || b.cancelled() || b.Late()
}

// Poll is Stopped for inner loops: it looks only after some work has been spent.
func (b *Budget) Poll() bool {
	if b.spent-b.polledAt >= pollWork {
		b.polledAt, b.ended = b.spent, b.Stopped()
	}
	return b.ended
}

// Ended reports whether a poll has found the budget spent.
func (b *Budget) Ended() bool { return b.ended }

// Late reports whether the deadline has passed.
func (b *Budget) Late() bool { return !b.deadline.IsZero() && !b.now().Before(b.deadline) }

// Spend counts work against b and all that it is a part of.
func (b *Budget) Spend(work int64) {
	for part := b; part != nil; part = part.parent {
		part.spent += work
	}
}

// Spent is the work counted so far.
func (b *Budget) Spent() int64 { return b.spent }

// Left is the work that may still be spent.
func (b *Budget) Left() int64 {
	if b.parent == nil {
		return b.limit - b.spent
	}
	return min(b.limit-b.spent, b.parent.Left())
}

// Allowing is a part of b that allows so much work.
func (b *Budget) Allowing(limit int64) *Budget {
	return &Budget{cancelled: b.cancelled, now: b.now, deadline: b.deadline, limit: limit, parent: b}
}

// Apart has b's stop signal and deadline, and counts its own work, so it suits another goroutine.
func (b *Budget) Apart() *Budget {
	return &Budget{cancelled: b.cancelled, now: b.now, deadline: b.deadline, limit: math.MaxInt64}
}

// Extended is [Budget.Apart] with a deadline that is so much later, if there is one.
func (b *Budget) Extended(by time.Duration) *Budget {
	later := b.Apart()
	if !later.deadline.IsZero() {
		later.deadline = later.deadline.Add(by)
	}
	return later
}

// Share is a part of b that ends after a share of the time that is left.
func (b *Budget) Share(share float64) *Budget {
	return b.ending(func(left time.Duration) time.Duration { return time.Duration(share * float64(left)) })
}

// Sparing is a part of b that ends in time for a last step of the given length,
// but gives that step at most a quarter of the time that is left.
func (b *Budget) Sparing(last time.Duration) *Budget {
	return b.ending(func(left time.Duration) time.Duration { return left - min(last, left/4) })
}

func (b *Budget) ending(after func(left time.Duration) time.Duration) *Budget {
	part := b.Allowing(math.MaxInt64)
	if !b.deadline.IsZero() {
		now := b.now()
		part.deadline = now.Add(after(max(0, b.deadline.Sub(now))))
	}
	return part
}

// TimeLeft is that until the deadline, if there is one.
func (b *Budget) TimeLeft() (left time.Duration, limited bool) {
	if b.deadline.IsZero() {
		return 0, false
	}
	return max(0, b.deadline.Sub(b.now())), true
}

// Affords reports whether so much time is left, as it always is without a deadline.
func (b *Budget) Affords(needed time.Duration) bool {
	left, limited := b.TimeLeft()
	return !limited || left >= needed
}

// Schedule yields how far a process of so many steps has come at each, from 0 to below 1.
// Where the time is too short for them all, it goes by the clock, and so still comes to its end. It reads that at each step, so tiny ones need [Budget.Steps].
func (b *Budget) Schedule(steps int) iter.Seq[float64] {
	return func(yield func(progress float64) bool) {
		allowed, limited := b.TimeLeft()
		for k := 0; k < steps && !b.Stopped(); k++ {
			progress := float64(k) / float64(steps)
			if left, _ := b.TimeLeft(); limited && k > 0 {
				progress = max(progress, 1-float64(left)/float64(allowed+1))
			}
			if !yield(progress) {
				return
			}
		}
	}
}

// Pace gives a process that spends from b a share of the time that is left. Its result tells, from 0 to 1, how much of that has
// passed. It reads the clock only after a poll has looked, so steps may be tiny, and a short process never reads it.
func (b *Budget) Pace(share float64) func() float64 {
	var first time.Duration
	looked, passed := b.polledAt, 0.0
	return func() float64 {
		if !b.deadline.IsZero() && b.polledAt != looked {
			left, _ := b.TimeLeft()
			first, looked = max(first, left), b.polledAt
			passed = min(1, float64(first-left)/(share*float64(first+1)))
		}
		return passed
	}
}

// Steps yields the numbers of so many steps, and polls. Where they fall behind [Budget.Pace] it skips some, and so still comes to its end.
func (b *Budget) Steps(steps int, share float64) iter.Seq[int] {
	return func(yield func(step int) bool) {
		passed := b.Pace(share)
		for k := 0; k < steps && !b.Poll(); k = max(k+1, int(passed()*float64(steps))) {
			if !yield(k) {
				return
			}
		}
	}
}
