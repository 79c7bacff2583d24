package search

import (
	"fmt"
	"math"
	"time"

	"qpbf/core"
)

// A ledger shares a part's work among the moves. Each has a floor, so that it is
// tried now and then, and earns more while it improves the champion.
type ledger [moveCount]account

type account struct {
	floor float64
	// success is a running mean of whether the move's tasks gained.
	success float64
	// clock advances by work over share. The move whose next task would end first goes next.
	clock float64
	// cost is the work of its last task.
	cost int64
}

func (a *account) share() float64 { return a.floor + a.success }

// newLedger sets the floors by what pays on dense and on sparse functions.
func newLedger(f *core.Function, u *furnace, runCost int64) ledger {
	cutCost := int64(4*f.M() + 150*min(f.M()+f.N(), windowTerms))
	if u.dense() {
		return ledger{
			anneal:    {floor: 0.25, cost: runCost},
			cross:     {floor: 0.5, cost: runCost},
			tabu:      {floor: 0.25, cost: runCost},
			merge:     {floor: 0.03, cost: runCost + 30*int64(f.M())},
			randomCut: {floor: 0.02, cost: cutCost},
			guidedCut: {floor: 0.02, cost: cutCost},
		}
	}
	return ledger{
		merge:     {floor: 0.9, cost: runCost},
		randomCut: {floor: 0.05, cost: cutCost},
		guidedCut: {floor: 0.02, cost: cutCost},
	}
}

// choose books the next task at the cost of the move's last one.
func (l *ledger) choose() (next move, estimate int64) {
	soonest := math.Inf(1)
	for m, a := range l {
		if end := a.clock + float64(a.cost)/a.share(); a.floor > 0 && end < soonest {
			next, soonest = move(m), end
		}
	}
	l[next].clock, estimate = soonest, l[next].cost
	return next, estimate
}

// settle corrects the booking of a finished task.
func (l *ledger) settle(t *task, gained bool) {
	a := &l[t.move]
	if a.floor == 0 {
		return
	}
	a.clock += float64(t.Work-t.estimate) / a.share()
	a.cost = t.Work + 1
	if a.success *= 0.75; gained {
		a.success += 0.25
	}
}

// A Report says what each kind of move gained and cost.
type Report [moveCount]struct {
	tasks, wins int
	gain        float64
	work        int64
	elapsed     time.Duration
}

func (r *Report) add(t *task, gain float64) {
	row := &r[t.move]
	row.tasks++
	row.gain += gain
	row.work += t.Work
	row.elapsed += t.elapsed
	if gain > 0 {
		row.wins++
	}
}

// Lines has one line for each kind of move that was tried.
func (r *Report) Lines() (lines []string) {
	for m, row := range r {
		if row.tasks > 0 {
			lines = append(lines, fmt.Sprintf("%-10s %5d tried, %3d gained %-12.6g in %.3fs (work %.3g)",
				moves[m].name, row.tasks, row.wins, row.gain, row.elapsed.Seconds(), float64(row.work)))
		}
	}
	return lines
}
