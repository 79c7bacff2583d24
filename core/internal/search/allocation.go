package search

import (
	"math"
	"slices"
)

// Recency is the weight of the last outcome in a running mean.
const Recency = 0.25

// An allocation shares a part's work among the moves, by weighted fair queueing. Each has
// its own share, so that it is tried now and then, and earns more while it pays.
type allocation []*account

type account struct {
	Move
	// planned and settled count its tasks.
	planned, settled int
	// success is a running mean of whether they paid.
	success float64
	// clock advances by work over share. The move whose next task would end first goes next.
	clock float64
	// cost is the work of its last task, or a guess before the first.
	cost int64
}

// with adds moves, whose clocks start at now.
func (l allocation) with(moves []Move, now float64) allocation {
	for _, m := range moves {
		l = append(l, &account{Move: m, cost: m.FirstCost, clock: now})
	}
	return l
}

// A booking is the work and the share for which a task was planned.
type booking struct {
	account  *account
	estimate int64
	share    float64
}

// idle reports whether no move applies.
func (l allocation) idle() bool {
	return !slices.ContainsFunc(l, func(a *account) bool { return a.Share() > 0 })
}

// choose books the next task at the cost of its move's last one. Some move must apply.
func (l allocation) choose(overdue func(cost int64) bool) (next booking) {
	soonest := math.Inf(1)
	for _, a := range l {
		share := a.Share()
		if share > 0 && a.planned == 0 && overdue(a.cost) {
			next, soonest = booking{a, a.cost, share}, float64(a.cost)/share
			break
		}
		if end := a.clock + float64(a.cost)/(share+a.success); share > 0 && end < soonest {
			next, soonest = booking{a, a.cost, share + a.success}, end
		}
	}
	next.account.clock = soonest
	next.account.planned++
	return next
}

// settle corrects the booking of a finished task, if it had one.
func (b booking) settle(spent int64, paid bool) {
	a := b.account
	if a == nil {
		return
	}
	a.settled++
	a.clock += float64(spent-b.estimate) / b.share
	a.cost = spent + 1
	a.success = float64(a.success * (1 - Recency))
	if paid {
		a.success += Recency
	}
}
