// Package prove says how good a labeling is. It raises a lower bound, and
// improves the labeling, until the two meet.
//
// After the exact reductions it takes the problem apart, and chooses for each
// part. A small or narrow one is solved outright. The others get branch and
// bound, on a semidefinite relaxation or on cycle inequalities, whichever is the
// tighter at the root. Constraints enter both, whether stated or written as penalties.
//
// Every bound holds under rounding, and a proof has no tolerance. The time for a
// proof can be exponential, so set Settings.Time or Options.Gap for a large problem.
package prove

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sync/atomic"
	"time"

	"qpbf/core"
	"qpbf/core/essp"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/bound/tree"
	"qpbf/core/internal/exact/enumeration"
	"qpbf/core/internal/presolve"
	"qpbf/core/internal/run"
)

// Options are the settings of [Solve].
type Options struct {
	core.Settings
	// Gap ends the search once the bound is within so many percent of the energy.
	Gap float64
	// Memory is the bytes that the open subproblems of each part may hold. Past it the search goes depth first. 0 means 1 GiB.
	Memory int
	// Report, if set, hears of each step forward.
	Report func(Progress)
}

// Progress is the state of a proof.
type Progress struct {
	// Energy is +Inf without a feasible labeling, and Bound is -Inf without a bound.
	Energy, Bound float64
	// Nodes counts the subproblems that were bounded.
	Nodes int64
}

// Gap is in percent of the energy, and so of the source's objective. It is +Inf where that has no meaning.
func (p Progress) Gap() float64 {
	if p.Energy == p.Bound {
		return 0
	}
	if gap := 100 * (p.Energy - p.Bound) / math.Abs(p.Energy); !math.IsNaN(gap) {
		return gap
	}
	return math.Inf(1)
}

// Solve works on p until its labeling is proven optimal, it is proven infeasible, or a limit is met.
func Solve(ctx context.Context, p *core.Problem, o Options) error {
	return solve(ctx, p, o, everyMeans)
}

// means are the ways in which a proof may go. Tests take some away, so that they cannot hide the others.
type means struct {
	search, reduce, cycles, semidefinite bool
	tree.Config
}

var everyMeans = means{true, true, true, true, tree.Config{Batch: 16, Leaf: 20, Narrow: 1e6, Outright: math.MaxInt64 - 1}}

// A prover is one call of [Solve].
type prover struct {
	*run.Run
	means
	ctx     context.Context
	options Options
	// limit ends in time for the last bound to be added up.
	limit    *budget.Budget
	began    time.Time
	searches uint64
	nodes    int64
	// gapClosed stops a relaxation at the root, from any thread.
	gapClosed atomic.Bool
}

func solve(ctx context.Context, p *core.Problem, o Options, allowed means) error {
	if !(o.Gap >= 0) || math.IsInf(o.Gap, 1) || o.Memory < 0 {
		return fmt.Errorf("the gap %v or the memory %v is negative or not a number", o.Gap, o.Memory)
	}
	return run.Method(ctx, p, "prove", o.Settings, func(r *run.Run) (core.Stop, error) {
		allowed.Seed, allowed.Threads, allowed.Memory = o.Seed, r.Settings.Threads, cmp.Or(o.Memory, 1<<30)
		if r.Timed() {
			allowed.Batch = max(allowed.Batch, 4*allowed.Threads)
		}
		r.TraceBounds()
		pr := &prover{Run: r, means: allowed, ctx: ctx, options: o, began: r.Budget.Now(), limit: r.Budget}
		err := pr.prove()
		r.Note = pr.summary()
		if err == nil && pr.withinGap() {
			return core.StopGap, nil
		}
		if pr.limit.Late() {
			return core.StopTime, err
		}
		return core.StopDone, err
	})
}

func (p *prover) summary() string {
	if p.nodes == 0 {
		return ""
	}
	nodes := fmt.Sprintf("%d nodes", p.nodes)
	if p.nodes == 1 {
		nodes = "1 node"
	}
	if gap := p.progress().Gap(); gap > 0 && !math.IsInf(gap, 1) {
		// The figure is a promise, so it is rounded up.
		digits := math.Pow10(2 - int(math.Floor(math.Log10(gap))))
		return fmt.Sprintf("within %.3g%% after %s", math.Ceil(gap*digits)/digits, nodes)
	}
	return nodes
}

func (p *prover) prove() error {
	if err := p.start(); err != nil || p.over() {
		return err
	}
	const wrappingUp = 60
	p.limit = p.Sparing(wrappingUp)
	split := p.takeApart
	if p.Constrained() {
		split = p.keepWhole
	}
	f, err := split()
	if f == nil || err != nil {
		return err
	}
	if err := f.grow(); err != nil || p.over() || f.exact.Whole() {
		return err
	}
	// The weights were too far apart for the trees, which have left a tiny gap.
	x, finished := enumeration.Minimum(p.Problem, p.Budget)
	if finished && x != nil {
		p.OfferMinimum(x)
	} else if !p.Stopped() {
		p.Warn("the weights span more than 120 bits, so the last of the gap cannot be closed")
	}
	return nil
}

// start gives the problem a good labeling, unless the default search has been at it.
func (p *prover) start() error {
	const shareOfTime = 0.25
	free, err := p.Free()
	if err != nil {
		return err
	}
	searched := p.Labeling() != nil && slices.ContainsFunc(p.Problem.Stages, func(s core.Stage) bool { return s.Name == "essp" })
	if searched {
		p.Offer(free.Nearest(p.Labeling()))
	} else {
		p.Construct(free)
	}
	p.RaiseBound(presolve.TermwiseBound(p.Problem, p.Stopped))
	if searched || p.over() {
		return nil
	}
	// A small problem is often proven in less time than a full search takes, and gets more searches if it is not.
	const small = 300
	if free.N() <= small {
		return p.searchFor(0.1, shareOfTime)
	}
	return p.searchFor(1, shareOfTime)
}

// searchFor runs the default search with the given effort, for at most a share of the time that is left.
func (p *prover) searchFor(effort, share float64) error {
	if !p.search {
		return nil
	}
	q := *p.Problem
	q.Stages = nil
	s := core.Settings{Seed: p.Settings.Seed + p.searches, Threads: p.Settings.Threads, Target: p.Settings.Target}
	if p.Timed() {
		s.Time = max(1, time.Duration(share*float64(p.Settings.Time-p.Budget.Now().Sub(p.began))))
	}
	p.searches++
	if err := essp.Solve(p.ctx, &q, essp.Options{Settings: s, Effort: effort}); err != nil {
		return err
	}
	p.Offer(q.Labeling)
	if q.LowerBound != nil {
		p.RaiseBound(*q.LowerBound)
	}
	if q.Infeasible {
		p.ProveInfeasible()
	}
	p.report()
	return nil
}

func (p *prover) bound() float64 {
	if p.Problem.LowerBound == nil {
		return math.Inf(-1)
	}
	return *p.Problem.LowerBound
}

func (p *prover) progress() Progress { return Progress{p.Energy(), p.bound(), p.nodes} }

func (p *prover) report() {
	p.gapClosed.Store(p.withinGap())
	if p.options.Report != nil {
		p.options.Report(p.progress())
	}
}

// tolerance is the gap that the caller accepts, as an energy.
func (p *prover) tolerance() float64 {
	if p.options.Gap == 0 || math.IsInf(p.Energy(), 1) {
		return 0
	}
	return p.options.Gap / 100 * math.Abs(p.Energy())
}

func (p *prover) withinGap() bool { return p.options.Gap > 0 && p.Energy()-p.bound() <= p.tolerance() }

func (p *prover) over() bool {
	return p.Optimal() || p.Problem.Infeasible || p.withinGap() || p.limit.Stopped()
}
