package tree

import (
	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/model"
	"qpbf/core/internal/model/signed"
	"qpbf/internal/exact"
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
	// Only labelings below Goal are of interest, so no bound need be higher. Their values differ from it by multiples of Step.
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

// Abandoned is the outcome of a job that was stopped before it had begun. next must know nothing of any graph.
func (j *Job) Abandoned(next Relaxation) Outcome {
	least, _ := j.Graph.Range()
	return Outcome{Bound: least, Multipliers: make([]Multiplier, len(j.Rows)), Branch: signed.Tie{0, model.LiteralOf(1, 0)}, Next: next}
}

// An Outcome holds for the feasible labelings whose values are below the goal.
type Outcome struct {
	Bound exact.Wide
	// Multipliers has one for each of the model's rows: those that gave the bound. It is nil if the rows entered in another way.
	Multipliers []Multiplier
	// Ties hold in all of them.
	Ties []signed.Tie
	// Branch joins two nodes, and is the likelier of its two cases.
	Branch signed.Tie
	// Guess is a labeling that the relaxation suggests, or nil.
	Guess core.Labeling
	Next  Relaxation
}

// Shrinks reports whether the ties take so much from g that it should be bounded again before any branch.
func (o *Outcome) Shrinks(g *signed.Graph) bool { return shrinkingParts*len(o.Ties) > g.N }

// A Multiplier is a row's Lagrange multiplier. It is in the graph's units of value, and
// for the sum and the sides of the integer row, as [SpinForm] got it.
//
// Add each row's term below to the model's graph. No term is positive where its row holds, and yet no
// labeling, feasible or not, then has a value below the outcome's bound, but for rounding.
type Multiplier struct {
	// Linear is the shadow price: the bound falls at about this rate as both sides move up. It
	// is positive where the upper side binds, and negative where the lower does.
	// Unless Quadratic is set, the row's term is Linear·(sum - that side).
	Linear float64
	// Quadratic is not negative. If it is set, the row's term is Quadratic·(sum - lower)·(sum - upper).
	Quadratic float64
}

// Restrictions say which labelings of a tree's graph are feasible. Each method takes the way from that graph to a contraction.
type Restrictions interface {
	Allows(x core.Labeling) bool
	// Implied has ties, in the tree's graph, that all feasible labelings of the contraction have.
	Implied(into model.Substitution, b *budget.Budget) (ties []signed.Tie, feasible bool)
	// Minimum is the best feasible labeling by enumeration, or nil if there is none.
	Minimum(into model.Substitution, b *budget.Budget) (x core.Labeling, finished bool)
}
