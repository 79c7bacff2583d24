package tree

import (
	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/exact"
	"qpbf/core/internal/model"
	"qpbf/core/internal/model/signed"
)

// A Relaxation is what one way of bounding knows about a graph. It is
// read-only, and is the warm start for the contractions of that graph.
type Relaxation interface {
	Tighten(*Job) Outcome
	// Bytes is about the memory that it holds.
	Bytes() int
}

// A Job asks for a bound on the feasible labelings of a model.
type Job struct {
	Model
	// From maps the graph that the relaxation knows to this one.
	From model.Substitution
	// Only labelings below Goal are of interest, so no bound need be higher. Their values are a whole number of Steps from it.
	Goal, Step exact.Wide
	// Raised is set at the root, which is worth more patience. It hears each bound on the way.
	Raised  func(exact.Wide)
	Threads int
	budget.Effort
	// The job should wrap up once its work passes Allowed.
	Allowed int64
}

// Target is the least bound that leaves no labeling of interest.
func (j *Job) Target() exact.Wide { return j.Goal.Sub(j.Step).AddInt(1) }

// Over reports whether the job should wrap up.
func (j *Job) Over() bool { return j.Spent() > j.Allowed || j.Stopped() }

// An Outcome holds for the feasible labelings whose values are below the goal.
type Outcome struct {
	Bound exact.Wide
	// Ties hold in all of them.
	Ties []signed.Tie
	// Branch joins two nodes, and is the likelier of its two cases.
	Branch signed.Tie
	// Guess is a labeling that the relaxation suggests, or nil.
	Guess core.Labeling
	Next  Relaxation
}

// Restrictions say which labelings of a tree's graph are feasible. Each method takes the way from that graph to a contraction.
type Restrictions interface {
	Allows(x core.Labeling) bool
	// Implied has ties, in the tree's graph, that all feasible labelings of the contraction have.
	Implied(into model.Substitution, stopped func() bool) (ties []signed.Tie, feasible bool)
	// Minimum is the best feasible labeling by enumeration, or nil if there is none.
	Minimum(into model.Substitution, stopped func() bool) (x core.Labeling, finished bool)
}
