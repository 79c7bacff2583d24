// Package programs has the moves on the values of an integer program: a search that weighs broken rows, neighbourhoods that are
// solved exactly, and branch and cut. Where the variables far outnumber the rows, they work on a core that a relaxation chooses.
package programs

import (
	"math"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/model"
	"qpbf/core/internal/model/program"
	"qpbf/core/internal/search"
	"qpbf/core/internal/search/weighting"
)

const (
	// A task has leastWork, workPerTerm for each term of what it works on, and one part in growthParts of the work done, up to mostGrowth.
	leastWork, workPerTerm, growthParts, mostGrowth = 1e6, 100, 100, 3e7
	// The first descent has descentWork for each term.
	descentWork = 300
	// A search that proves nothing asks for a gain of leastGain of the objective, if the objective was rounded. Less is within the relaxation's noise.
	leastGain = 1e-7
)

// A Portfolio is these moves as a [search.Portfolio].
type Portfolio struct {
	Model *Model
	// Proving gives most of the work to the bound.
	Proving bool
	// Memory is that of [linear.Options].
	Memory int
	// Nodes, unless it is nil, counts those that the relaxation has bounded on the way to a proof. It changes under the search's lock.
	Nodes *int64
}

// A family is the moves on one part.
type family struct {
	Portfolio
	state *search.State
	// whole is the reduced program. core is a part of it, or is nil.
	whole, core *scope
	relaxation  relaxation
	credit      credit
	// exhausted is set once a tree has ended. If that was no proof, no further work can give one.
	exhausted bool
	// best is the incumbent as values, for the labeling bestFor.
	best    solution
	bestFor core.Labeling
}

// A scope is a program to search, which leads back to the model. It is read-only.
type scope struct {
	*program.Reduction
	layout *weighting.Layout
}

func newScope(r *program.Reduction, t *search.Task) *scope {
	t.Spend(int64(30 * r.Size()))
	return &scope{r, weighting.NewLayout(r.Program)}
}

// A solution has a value for each of the model's variables. It may break rows.
type solution struct {
	values    []int64
	objective int64
	feasible  bool
}

// Opening has no moves.
func (Portfolio) Opening(*search.State) []search.Move { return nil }

// Prepare reduces the program, and makes a first descent.
func (p Portfolio) Prepare(s *search.State, given *search.Task) []search.Move {
	f := &family{Portfolio: p, state: s}
	t := f.newTask(given)
	t.Serial = true
	whole := reduce(p.Model.Program, given)
	if whole == nil {
		// The rows cannot be met. What breaks least is still wanted.
		t.Infeasible, whole = p.Model.Relaxed == p.Model.Program, program.Whole(p.Model.Program)
	}
	if t.Stopped() {
		return nil
	}
	f.whole = newScope(whole, given)
	b := t.effort(descentWork * int64(whole.Size()))
	t.propose(whole.Expand(weighting.NewWalker(f.whole.layout, whole.Project(t.best.values), weighting.Style{}, b).Descend(b)))
	if t.Infeasible || s.Config.Infeasible {
		return f.credited(f.walks())
	}
	if p.Model.Relaxed == p.Model.Program {
		t.Bound = p.Model.Scale.Bound(whole.ObjectiveReach(whole.Domains).Lower)
	}
	moves := slices.Concat(f.relaxing(), f.credited(f.walks()), f.trees(), f.credited(f.neighbourhoods()), f.onBits(), f.annealing())
	for k, m := range moves {
		moves[k].Share = func() float64 { return m.Share() * f.share(1, float64(model.Bit(!f.exhausted))) }
	}
	return moves
}

// reduce makes the program linear if that takes no further variables. It is nil if the rows cannot be met.
func reduce(p *program.Program, t *search.Task) *program.Reduction {
	r := p.Linearised(0)
	if r == nil {
		r = program.Whole(p)
	}
	return r.Then(program.NewPropagator(r.Program, t.Budget).Reduce())
}

// A task has the best solution that it knows of.
type task struct {
	*search.Task
	model *Model
	best  solution
	// stalled is the work since the last gain.
	stalled int64
}

func (f *family) newTask(t *search.Task) *task {
	if x := t.Incumbent.X; f.best.values == nil || !slices.Equal(x, f.bestFor) {
		f.best, f.bestFor = solution{values: f.Model.Decode(x), feasible: t.Incumbent.Broken == 0}, x
		f.best.objective = f.Model.Sums(f.best.values)[f.Model.M()]
	}
	return &task{t, f.Model, f.best, f.state.Work - f.state.GainedAt}
}

// length is the work of a task on a program.
func (t *task) length(p *program.Program) int64 {
	return leastWork + workPerTerm*int64(p.Size()) + min(t.WorkDone/growthParts, mostGrowth)
}

// propose reports whether the values meet the rows.
func (t *task) propose(values []int64) (feasible bool) {
	s := t.Score(t.model.Encode(values))
	if t.Challenge(s); s.Broken > 0 {
		return false
	}
	if objective := t.model.Sums(values)[t.model.M()]; !t.best.feasible || objective <= t.best.objective {
		t.best = solution{values, objective, true}
	}
	t.Spend(int64(2 * t.model.Size()))
	return true
}

// cutoff is the greatest objective that would be a gain.
func (t *task) cutoff() int64 {
	switch {
	case !t.best.feasible:
		return program.Infinite
	case t.model.Scale.Exact():
		return t.best.objective - 1
	}
	return t.best.objective - 1 - int64(leastGain*math.Abs(float64(t.best.objective)))
}
