package search

import (
	"fmt"
	"slices"
	"time"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/model"
)

// A Solution is a labeling and its exact score. The labeling is shared, and never changed.
type Solution struct {
	X core.Labeling
	model.Score
}

// A Task is one turn of a move: its inputs, fixed when it was planned, and its results.
type Task struct {
	budget.Effort
	Part *Part
	// Number counts the part's earlier tasks of this move, and WorkDone is the work of all its tasks.
	Number   int
	WorkDone int64
	// These are as they were in the part's [State].
	Incumbent Solution
	RunnersUp []core.Labeling
	Quorate   bool

	// Best is the best that was proposed, and NearMiss the best that would have won but for the rows. Either may be nil.
	Best, NearMiss *Solution
	// Serial is set by a preparation whose moves each build on the last result, so that few should be under way at once.
	Serial bool
	// Proof is what the task has shown of the part.
	Proof
	// Improved is set for [Job.Learn] if Best has beaten the incumbent, and Gain is by how much energy.
	Improved bool
	Gain     float64
	// Paid says that the move deserves more work. It starts as Improved, and Learn may set it.
	Paid bool

	// The rest is the scheduler's.
	booking
	name    string
	job     Job
	state   *State
	lines   []string
	elapsed time.Duration
	done    bool
}

// A Proof is what is certain of a part.
type Proof struct {
	// Bound is at most every exact value of the function on a feasible labeling.
	Bound float64
	// Proven is set if the best labeling is a minimum, and Infeasible if none meets the rows.
	Proven, Infeasible bool
}

// Propose scores x exactly, as a challenger to the incumbent. x may be nil.
func (t *Task) Propose(x core.Labeling) {
	if x == nil || slices.Equal(x, t.Incumbent.X) || t.Best != nil && slices.Equal(x, t.Best.X) {
		return
	}
	t.Challenge(t.Score(x))
}

// Score is [Part.Score], at the task's cost.
func (t *Task) Score(x core.Labeling) Solution {
	t.Spend(int64(2 * t.Part.size()))
	return t.Part.Score(x)
}

// Challenge is Propose for a labeling whose exact score is known.
func (t *Task) Challenge(s Solution) {
	if s.Broken > 0 && s.Energy < t.Incumbent.Energy && (t.NearMiss == nil || s.Energy < t.NearMiss.Energy) {
		t.NearMiss = &s
	}
	if t.Best == nil || !t.Best.Beats(s.Score) {
		t.Best = &s
	}
}

// Logf keeps a line for the log, until the task is absorbed.
func (t *Task) Logf(format string, args ...any) {
	t.lines = append(t.lines, fmt.Sprintf(format, args...))
}
