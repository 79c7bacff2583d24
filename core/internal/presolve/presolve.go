// Package presolve chooses the exact reductions that will pay on a run's
// problem, runs them from one budget, and records what they prove.
package presolve

import (
	"errors"
	"time"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/exact/enumeration"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/presolve/flipping"
	"qpbf/core/internal/presolve/reduce"
	"qpbf/core/internal/presolve/roof"
	"qpbf/core/internal/run"
)

const (
	// ShareOfTime is what all reductions together get of a time limit.
	ShareOfTime = 0.3
	// solvingShareOfTime is for a cut or an enumeration that solves the whole problem, after which nothing else is needed.
	solvingShareOfTime = 2.0 / 3
	// The reductions get baseWork, and workPerTerm for each variable and pair. A round of merging costs mergeWork for each.
	baseWork, workPerTerm, mergeWork = 6e7, 60, 16
	// Roof duality is likely to label something where the indicator edges have strongGuidance of the weight.
	strongGuidance = 0.2
	// A sparse graph has fewPairs for each variable, or one for each densityParts of the variables, up to mostPairs.
	fewPairs, densityParts, mostPairs = 4, 50, 32
	// There it is still tried down to weakGuidance.
	weakGuidance = 0.01
	// From fewestToSample variables that needs flowTimePerTerm of a limit, and a sample of which it labels leastSampled.
	fewestToSample, flowTimePerTerm, leastSampled = 2048, 200 * time.Nanosecond, 0.25
	// A sample's border stays open. If so much of it is labelled even so, the flow will all but solve the problem.
	solvingSample = 0.5
)

// DefaultWork is the reductions' budget, in arcs scanned and steps of enumeration.
// A flow that needs more than half of it is a hard one, and the search would do better.
func DefaultWork(g *view.Graph) int64 { return baseWork + workPerTerm*int64(g.N()+g.M()) }

// A Reducer shrinks the problem of a run. Its methods return [budget.ErrSpent] once the run has stopped.
type Reducer struct {
	// Free is what is left.
	Free *reduce.Reduction
	// Submodular is set once Cut has found that some flipping makes the function so.
	Submodular bool

	run    *run.Run
	budget *budget.Budget
}

// New starts the clock of the reductions, and allows them so much work.
func New(r *run.Run, free *reduce.Reduction, work int64) *Reducer {
	return &Reducer{Free: free, run: r, budget: r.Budget.Share(ShareOfTime).Allowing(work)}
}

// Shrink runs each reduction that fixes or merges variables, where it is likely to pay.
func (p *Reducer) Shrink() error {
	for _, reduction := range []func() error{p.Cut, p.mergeDominant, p.roofDuality} {
		if err := reduction(); err != nil {
			return err
		}
	}
	return nil
}

// Split takes what is left apart.
func (p *Reducer) Split() (*reduce.Split, error) {
	optional := p.budget
	if p.Free.N() <= enumeration.Largest {
		optional = optional.Allowing(0) // Enumeration is sure to finish what branch and bound might not.
	}
	split, err := p.Free.Split(optional, p.run.Stopped)
	if err != nil {
		return nil, err
	}
	p.run.Logf("reductions left %d of %d variables, in %d parts", split.N(), p.run.Problem.Function.N(), len(split.Parts))
	if len(split.Parts) > 0 || !split.Exact() {
		Enumerate(p.run)
	}
	if p.run.Optimal() {
		return nil, budget.ErrSpent
	}
	return split, nil
}

// Enumerate solves the run's problem, constraints and all, if few variables are free.
func Enumerate(r *run.Run) {
	p := r.Problem
	if p.Function.N()-len(p.Evidence)-len(p.Fixed)-len(p.Merged) > enumeration.Largest {
		return
	}
	x, finished := enumeration.Minimum(p, r.Budget.Share(solvingShareOfTime))
	switch {
	case x != nil && finished:
		r.OfferMinimum(x)
	case x != nil:
		r.Offer(x)
	case finished:
		r.ProveInfeasible()
	}
}

// Cut solves a function without rows if some flipping makes it submodular. Otherwise it does nothing, usually at once.
func (p *Reducer) Cut() error { return p.CutWithin(p.run.Budget.Share(solvingShareOfTime)) }

// CutWithin is Cut with a budget of its own.
func (p *Reducer) CutWithin(b *budget.Budget) error {
	p.Submodular = p.Free.Rows == nil && flipping.Exact(p.Free.Graph, b.Stopped) != nil
	if !p.Submodular {
		return nil
	}
	p.descendFirst()
	return p.adopt(roof.Settle(p.Free, p.run, b))
}

// descendFirst gives a limit something to fall back on, since a flow shows nothing until it ends.
func (p *Reducer) descendFirst() {
	if p.run.Timed() {
		p.run.Descend(p.Free)
	}
}

// mergeDominant repeats, since a merge can make another edge dominant.
func (p *Reducer) mergeDominant() error {
	for before := p.Free.N(); !p.budget.Stopped(); before = p.Free.N() {
		ties := p.Free.Dominant(p.budget.Stopped)
		if ties.Count() == 0 {
			break
		}
		p.budget.Spend(mergeWork * int64(p.Free.Graph.N()+p.Free.Graph.M()))
		if err := p.adopt(p.Free.Findings().With(p.Free, ties), nil); err != nil {
			return err
		}
		p.run.Logf("dominant edges removed %d variables", before-p.Free.N())
	}
	return nil
}

// roofDuality runs QPBO, or probing, where it is likely to label anything.
func (p *Reducer) roofDuality() error {
	g := p.Free.Graph
	profile := g.Profile(p.run.Stopped)
	switch {
	case profile == nil:
		return budget.ErrSpent
	case p.Submodular || p.budget.Stopped():
		return nil
	case p.Free.Rows != nil:
		if 2*p.Free.Covered > g.N() || profile.Guidance() < strongGuidance && flipping.Exact(g, p.budget.Stopped) == nil {
			return nil
		}
		defer p.logRemoved("roof duality beside the rows", g.N())
		return p.adopt(roof.BesideRows(p.Free, p.budget.Allowing(p.budget.Left()/2)), nil)
	case profile.Guidance() >= strongGuidance:
		return p.Settle()
	case profile.Supermodular*g.N() < 2*g.M():
		// With fewer negative edges than one variable has edges, a probe labels nearly all.
		return p.Probe(p.budget.Left() / 2)
	case sparse(g) && profile.Guidance() >= weakGuidance:
		return p.settleIfPromising()
	}
	return nil
}

func sparse(g *view.Graph) bool {
	return g.M() <= g.N()*min(mostPairs, max(fewPairs, g.N()/densityParts))
}

// settleIfPromising asks a sample first, where the flow itself would cost much.
func (p *Reducer) settleIfPromising() error {
	g := p.Free.Graph
	if g.N() < fewestToSample {
		return p.Settle()
	}
	if !p.run.Budget.Affords(time.Duration(g.N()+g.M()) * flowTimePerTerm) {
		return nil
	}
	share := roof.Sampled(g, p.budget)
	p.run.Logf("roof duality labels %.0f%% of a sample", 100*share)
	if share >= solvingSample {
		p.budget = p.run.Budget.Share(solvingShareOfTime).Allowing(p.budget.Left())
	}
	if share < leastSampled {
		return nil
	}
	return p.Settle()
}

// Settle runs roof duality, on at most half of the work that is left.
func (p *Reducer) Settle() error {
	p.descendFirst()
	defer p.logRemoved("roof duality", p.Free.N())
	return p.adopt(roof.Settle(p.Free, p.run, p.budget.Allowing(p.budget.Left()/2)))
}

// Probe runs roof duality, and so much work of probing.
func (p *Reducer) Probe(work int64) error {
	p.descendFirst()
	defer p.logRemoved("probing", p.Free.N())
	found, _, err := roof.Probe(p.Free, p.run, p.budget, work)
	return p.adopt(found, err)
}

func (p *Reducer) logRemoved(reduction string, before int) {
	if !p.run.Stopped() {
		p.run.Logf("%s removed %d variables", reduction, before-p.Free.N())
	}
}

// adopt records the findings. If there is no time to substitute them, what was free stays so.
func (p *Reducer) adopt(found reduce.Findings, err error) error {
	if err == nil {
		err = p.run.Adopt(found)
	}
	if err != nil {
		return err
	}
	if p.run.Stopped() {
		return budget.ErrSpent
	}
	rest, err := found.Rest(p.run.Budget)
	if err == nil {
		p.Free = rest
	} else if !errors.Is(err, budget.ErrSpent) {
		return err
	}
	return nil
}
