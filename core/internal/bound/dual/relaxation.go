package dual

import (
	"math"

	"qpbf/core"
	"qpbf/core/internal/bound/tree"
	"qpbf/core/internal/model"
	"qpbf/core/internal/model/matching"
	"qpbf/core/internal/model/signed"
	"qpbf/internal/exact"
)

// Passes come in rounds. They end when the gain of the last, times the patience, would miss the target.
const nodePasses, nodePatience, rootPasses, rootPatience = 6, 8, 16, 1000

// A Relaxation is the dual as a [tree.Relaxation]. It only ever fixes variables, so each node of its tree is a matching with fewer labels.
type Relaxation struct {
	model *matching.Model
	// value restates a bound of the dual in the units of the tree's graphs.
	value func(bound float64) exact.Wide
	// literals has that of each of the model's variables in the graph that the relaxation knows.
	literals model.Substitution
	// dual is nil before the first job.
	dual *Dual
}

// NewRelaxation takes the literal of each of the model's variables in the tree's graph, and a function that rounds down.
func NewRelaxation(m *matching.Model, literals model.Substitution, value func(bound float64) exact.Wide) *Relaxation {
	return &Relaxation{model: m, value: value, literals: literals}
}

// Bytes is about the memory that it holds.
func (r *Relaxation) Bytes() int {
	if r.dual == nil {
		return 0
	}
	return 4*len(r.literals) + r.dual.Bytes()
}

// Tighten goes on from the parent's shifts, and fixes the variables whose labels cannot reach the goal.
func (r *Relaxation) Tighten(job *tree.Job) tree.Outcome {
	next := &Relaxation{r.model, r.value, r.literals.Then(job.From), r.dual}
	hopeless := func(bound float64) bool { return !math.IsInf(bound, -1) && !r.value(bound).Less(job.Target()) }
	solved := tree.Outcome{Bound: job.Target(), Branch: signed.Tie{0, model.LiteralOf(1, 0)}, Next: next}
	if next.dual == nil {
		if next.dual = New(r.model, job.Budget); next.dual == nil {
			return job.Abandoned(next)
		}
	}
	d, empty := next.dual.restricted(next.allowed(), job.Budget)
	if empty {
		return solved
	} else if d == nil {
		return job.Abandoned(next)
	}
	for rising := true; rising && !job.Over(); {
		rising = r.round(d, job)
		rest := d.Pruned(hopeless, job.Budget)
		if rest == nil {
			return solved
		}
		d = rest
	}
	next.dual = d
	outcome := job.Abandoned(next)
	if outcome.Multipliers = nil; !math.IsInf(d.bound, -1) {
		outcome.Bound = outcome.Bound.Max(r.value(d.bound))
	}
	outcome.Ties, outcome.Guess = next.ties(), next.guess(job)
	if u := d.branchingVariable(job.Budget); u != matching.None && next.literals[u].Variable() != 0 {
		outcome.Branch = signed.Tie{next.literals[u], model.LiteralOf(0, 1)}
	}
	return outcome
}

// round reports whether another would pay.
func (r *Relaxation) round(d *Dual, job *tree.Job) (rising bool) {
	passes, patience := nodePasses, float64(nodePatience)
	if job.Raised != nil {
		passes, patience = rootPasses, rootPatience
	}
	before := d.bound
	for k := 0; k < passes && !job.Over() && d.Pass(job.Budget); k++ {
		if job.Raised != nil {
			job.Raised(r.value(d.bound).Min(job.Goal))
		}
	}
	if math.IsInf(before, -1) {
		return true
	}
	now := r.value(d.bound)
	return patience*now.Sub(r.value(before)).Float() > job.Target().Sub(now).Float()
}

// allowed tells the labels that the fixed variables leave.
func (r *Relaxation) allowed() func(label int32) bool {
	m, d := r.model, r.dual
	// chosen has 1 more than the variable of each point that is fixed at 1.
	chosen := make([]int32, m.Points())
	for a, u := range m.Variable {
		if u != matching.None && r.literals[u] == model.LiteralOf(0, 1) {
			chosen[m.Left[a]] = u + 1
		}
	}
	return func(label int32) bool {
		u := d.Variable[label]
		if own := chosen[d.Left[label]]; own > 0 {
			return u == own-1
		}
		return u == matching.None || r.literals[u] != model.LiteralOf(0, 0)
	}
}

// ties fix at 0 the variables whose labels are gone, and at 1 those that are their point's last.
func (r *Relaxation) ties() (ties []signed.Tie) {
	// labels counts those of each variable's point, or is 0 if its own is gone.
	d, labels := r.dual, make([]int, len(r.literals))
	for a, u := range d.Variable {
		if u != matching.None {
			labels[u] = d.count(d.Left[a])
		}
	}
	for u, l := range r.literals {
		if l.Variable() != 0 && labels[u] <= 1 {
			ties = append(ties, signed.Tie{l, model.LiteralOf(0, uint8(labels[u]))})
		}
	}
	return ties
}

func (r *Relaxation) guess(job *tree.Job) core.Labeling {
	x := r.dual.Greedy(&job.Effort)
	if x == nil {
		return nil
	}
	guess := make(core.Labeling, job.Graph.N)
	for u, value := range r.model.Labeling(x) {
		if l := r.literals[u]; l.Variable() != 0 {
			guess[l.Variable()] = value ^ l.Opposite()
		}
	}
	return guess
}
