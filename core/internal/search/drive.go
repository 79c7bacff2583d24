package search

import (
	"math"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/model"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/presolve/reduce"
	"qpbf/core/internal/run"
	"qpbf/core/internal/search/descent"
)

const (
	// The default work has workPerVariable and workPerPair, and on top smallWorkPerVariable up to mostSmallWork.
	workPerVariable, workPerPair, smallWorkPerVariable, mostSmallWork = 3000, 100, 4e5, 2e8
	// A task that is cut short quenches and scores its labeling, and the run scores it again. That takes so many passes.
	wrappingUp = 8
	// With up to sparsePairs for each variable, so many more passes are spared for a last descent among the rows.
	sparsePairs, swapping = 32, 16
	// Between two reports the search does the work of so many scorings.
	scoringsApart = 16
)

// DefaultWork is the effort without a time limit: a fifth of a second on the
// paper's problems, less on small ones, and linear in the size of large ones.
func DefaultWork(g *view.Graph) int64 { return WorkFor(int64(g.N()), int64(g.M())) }

// WorkFor is that for n variables and m pairs.
func WorkFor(n, m int64) int64 {
	return 1 + min(mostSmallWork, smallWorkPerVariable*n) + workPerVariable*n + workPerPair*m
}

// Drive searches the parts of a split, for a run that has a labeling. c needs only its moves and its
// work. In the end, unless the run was stopped, no single flip outside the rows improves the problem's labeling.
func Drive(r *run.Run, split *reduce.Split, parts []Part, c Config) core.Stop {
	f := r.Problem.Function
	sparse := f.M() <= sparsePairs*f.N()
	limit := r.SparingDescent(wrappingUp + swapping*int(model.Bit(sparse && r.Constrained())))
	c.Threads, c.Seed, c.Limit, c.Logf = r.Settings.Threads, r.Settings.Seed, limit, r.Logf
	reporter := &reporter{run: r, split: split, parts: parts, offset: math.NaN(), pending: true, pause: scoringsApart * int64(2*f.M()+10*f.N())}
	reporter.heardAt = -reporter.pause
	patience := patience{Config: &c, time: r.Budget.Share(c.Patience)}
	c.Progress = func(now Progress) {
		reporter.progress(now)
		if patience.over(now) {
			r.EndIfRowIsBroken()
		}
	}

	result := Minimize(parts, c)
	for _, line := range result.Report.Lines() {
		r.Logf("%s", line)
	}
	switch {
	case result.Proven && split.Exact():
		r.OfferMinimum(split.Expand(slices.Concat(result.Best...)))
	// After a proof or a target, what other threads found meanwhile is left out, so that the result repeats.
	case reporter.pending && !r.Concluded():
		r.Offer(reporter.expand(result.Best))
	}
	r.RaiseBound(split.Bound(result.Bounds))
	if result.Infeasible && split.ExactRows() {
		r.ProveInfeasible()
	}
	if free := split.Reduction(); sparse {
		// A recombination that is cut short may use up the time that was spared, and leave no local minimum.
		r.InOvertime(func() {
			r.Polish(free)
			r.PolishAmongRows(free)
		})
	} else {
		r.Polish(free)
	}
	if limit.Late() {
		return core.StopTime
	}
	return core.StopDone
}

// patience lasts for its share of the time and the work, or until the search has
// done its usual work and gained nothing in the later half.
type patience struct {
	*Config
	time     *budget.Budget
	gainedAt int64
}

func (p *patience) over(now Progress) bool {
	if now.Improved {
		p.gainedAt = now.Work
	}
	return p.time.Late() || p.Work > 0 && float64(now.Work) >= p.Patience*float64(p.Work) || now.Work >= max(p.Usual, 2*p.gainedAt)
}

// A reporter tells the run of gains, but only so often that scoring stays a small share of the work.
type reporter struct {
	run   *run.Run
	split *reduce.Split
	parts []Part
	// pause is the least work between two reports.
	pause int64
	// The last report was at the work heardAt. offset turned the search's energy into the run's.
	offset  float64
	heardAt int64
	pending bool
}

func (p *reporter) progress(now Progress) {
	p.pending = p.pending || now.Improved
	if !p.pending || p.run.Stopped() || now.Work-p.heardAt < p.pause && !p.mayEndRun(now.Energy) {
		return
	}
	p.offset = p.run.Offer(p.expand(now.Best)) - now.Energy
	p.heardAt, p.pending = now.Work, false
}

// expand turns the parts' labelings into one of the problem. Where penalties were lowered, a descent meets them again.
func (p *reporter) expand(best []core.Labeling) core.Labeling {
	best = slices.Clone(best)
	for k, part := range p.parts {
		if part.Firm != nil {
			best[k] = slices.Clone(best[k])
			descent.Descent{Graph: part.Firm}.Run(best[k], budget.Never)
		}
	}
	return p.split.Expand(slices.Concat(best...))
}

// mayEndRun allows for rounding, so that near the target the exact energy decides.
func (p *reporter) mayEndRun(energy float64) bool {
	estimate, bound := energy+p.offset, p.run.Problem.LowerBound
	return p.run.MeetsTarget(estimate-1e-9*(math.Abs(energy)+math.Abs(p.offset))) || bound != nil && estimate <= *bound
}
