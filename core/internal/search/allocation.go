package search

import "math"

// An allocation shares a part's work among the moves. Each has a floor, so that
// it is tried now and then, and earns more while it improves the incumbent.
type allocation [moveCount]account

type account struct {
	// tasks counts those that have been planned, and settled those that have ended.
	tasks, settled int
	// success is a running mean of whether the move's tasks gained.
	success float64
	// clock advances by work over share. The move whose next task would end first goes next.
	clock float64
	// cost is the work of its last task, or a guess before the first.
	cost int64
	// spent is the work of all its tasks.
	spent int64
}

// A booking is the work and the share for which a task was planned.
type booking struct {
	estimate int64
	share    float64
}

// choose books the next task of p at the cost of the move's last one.
func (l *allocation) choose(p *part) (next move, booked booking) {
	soonest := math.Inf(1)
	for m, a := range l {
		floor := p.floor(move(m))
		if floor > 0 && a.tasks == 0 && p.overdue(a.cost) {
			next, soonest, booked = move(m), float64(a.cost)/floor, booking{a.cost, floor}
			break
		}
		if end := a.clock + float64(a.cost)/(floor+a.success); floor > 0 && end < soonest {
			next, soonest, booked = move(m), end, booking{a.cost, floor + a.success}
		}
	}
	l[next].clock = soonest
	l[next].tasks++
	return next, booked
}

// settle corrects the booking of a finished task.
func (l *allocation) settle(t *task, gained bool) {
	if t.share == 0 {
		return
	}
	a := &l[t.move]
	a.settled++
	a.clock += float64(t.Spent()-t.estimate) / t.share
	a.cost, a.spent = t.Spent()+1, a.spent+t.Spent()
	a.success *= 0.75
	if gained {
		a.success += 0.25
	}
}
