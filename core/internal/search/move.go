package search

// A Move is one way to look for a better labeling of one part. It owns whatever it
// learns. Share and Plan are called under the search's lock, and may read the part's [State].
type Move struct {
	Name string
	// Share is the least share of the work that the move should get now, and 0 while it does not apply.
	Share func() float64
	// FirstCost is a guess at the work of its first task. A higher one puts that task off.
	FirstCost int64
	// Plan copies what a task will need of the move's own state.
	Plan func(*Task) Job
}

// A Job is the steps of a task.
type Job struct {
	// Run is outside the lock, so it reads only its task and what was copied for it.
	Run func()
	// Merge, unless it is nil, is under the lock. The task's Incumbent is then the latest, to which it can add what Run has gained.
	Merge func()
	// Learn, unless it is nil, is under the lock, once the state has the task's results.
	Learn func()
}

// Always is the share of a move that always applies.
func Always(share float64) func() float64 { return func() float64 { return share } }

// Stateless is the plan of a move that needs nothing but its task.
func Stateless(run func(*Task)) func(*Task) Job {
	return func(t *Task) Job { return Job{Run: func() { run(t) }} }
}

// Deferred is a preparation that waits for its turn like a move, and has only one. The moves that it makes then join the others.
func Deferred(share float64, cost int64, prepare func(*Task) []Move) Move {
	return Move{Name: "prepare", Share: func() float64 { return share }, FirstCost: cost, Plan: func(t *Task) Job {
		var moves []Move
		now := t.account.clock
		share = 0
		return Job{
			Run:   func() { moves = prepare(t) },
			Learn: func() { t.state.allocation = t.state.allocation.with(moves, now) },
		}
	}}
}
