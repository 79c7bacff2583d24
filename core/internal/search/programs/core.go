package programs

import (
	"math"
	"math/rand/v2"
	"slices"

	"qpbf/core/internal/base/lists"
	"qpbf/core/internal/bound/firstorder"
	"qpbf/core/internal/model"
	"qpbf/core/internal/model/program"
	"qpbf/core/internal/search"
)

const (
	// A first core is chosen after roughIterations, and another after enoughIterations. The relaxation has relaxingShare until then, and refiningShare after.
	roughIterations, enoughIterations, mostIterations = 400, 2000, 20000
	relaxingShare, refiningShare                      = 2, 0.05
	// A core is for programs with at least so many variables for each row, and has at most one in coreParts of them.
	variablesPerRow, coreParts = 4, 2
	// The first has inRow variables of each row, and in all leastCore and so many for each equation. One without a better solution grows by coreGrowth.
	inRow, leastCore, forEquation, coreGrowth = 5, 50, 3, 2
	// It grows by stallGrowth when the search has gained nothing for stallFactor times the work before, and for leastStall.
	stallGrowth, stallFactor, leastStall = 1.3, 0.7, 6e8
	// A value within settled of a bound is at it.
	settled = 0.01
)

// A relaxation is what the first-order method has found of the whole program. Its lists are never changed.
type relaxation struct {
	x           []float64
	certificate *program.Certificate
	iterations  int
	ended       bool
	// awaited is set from the first task until it is known whether there will be a core.
	awaited bool
	// size is that of the core, beside the first, and was set at the work sizedAt. outgrown is set once the core has no better solution.
	size     float64
	sizedAt  int64
	outgrown bool
}

// narrowest is the core, or without one the whole.
func (f *family) narrowest() *scope {
	if f.core != nil {
		return f.core
	}
	return f.whole
}

// rounded takes each value to one of the two nearest integers, most often the nearer.
func rounded(relaxed []float64, rng *rand.Rand) []int64 {
	x := make([]int64, len(relaxed))
	for u, value := range relaxed {
		x[u] = int64(math.Floor(value + 0.25 + rng.Float64()/2))
	}
	return x
}

func (f *family) relaxing() []search.Move {
	p, r := f.whole.Program, &f.relaxation
	if !p.Linear() || p.M() == 0 || p.Indifferent() {
		return nil
	}
	wide := p.N() >= variablesPerRow*p.M() && p.N() >= coreParts*leastCore
	var method *firstorder.Relaxation
	share := func() float64 {
		switch {
		case r.ended:
			return 0
		case r.iterations < roughIterations || f.core != nil && r.iterations < enoughIterations:
			return relaxingShare
		}
		return refiningShare
	}
	moves := []search.Move{f.serial("linear relaxation", share, func(t *task) search.Job {
		whole := f.whole
		r.awaited = r.awaited || wide && t.Number == 0
		return search.Job{Run: func() {
			b := t.Allowing(t.length(p))
			if method == nil {
				method = firstorder.New(p, t.Budget)
			}
			if method.Improve(b); t.model.Relaxed == t.model.Program {
				// Where the rows cannot be met, the bound rises past every objective.
				if t.Infeasible = method.Best.Least() > p.ObjectiveReach(p.Domains).Upper; !t.Infeasible {
					t.Bound = t.model.Scale.Bound(method.Best.Least())
				}
			}
			t.propose(whole.Expand(rounded(method.X, t.Rand)))
		}, Learn: func() {
			ended := method.Solved || method.Iterations >= mostIterations
			passes := func(count int) bool { return r.iterations < count && (ended || method.Iterations >= count) }
			if r.size <= 1 && (passes(roughIterations) || passes(enoughIterations)) {
				r.size, r.outgrown = 0, true
			}
			r.x, r.certificate, r.iterations, r.ended = slices.Clone(method.X), method.Best.Clone(), method.Iterations, ended
		}}
	})}
	if wide {
		moves = append(moves, f.choosingCore())
	}
	return moves
}

func (f *family) choosingCore() search.Move {
	r, full := &f.relaxation, false
	share := func() float64 {
		since := max(f.state.GainedAt, r.sizedAt)
		if full || !r.outgrown && (f.core == nil || f.state.Work-since < max(leastStall, int64(stallFactor*float64(since)))) {
			return 0
		}
		return relaxingShare
	}
	return f.serial("linear relaxation", share, func(t *task) search.Job {
		growth := stallGrowth
		if r.outgrown {
			growth = coreGrowth
		}
		r.size, r.outgrown = max(1, growth*r.size), false
		known, whole := *r, f.whole
		var chosen *scope
		var count int
		return search.Job{Run: func() { chosen, count = known.chooseCore(whole, t) }, Learn: func() {
			full, r.awaited = coreParts*count > whole.N(), false
			f.core, r.sizedAt, r.outgrown = chosen, f.state.Work, r.outgrown || chosen == nil
		}}
	})
}

// chooseCore frees so many variables: those whose reduced costs are the smallest, and those that the relaxation or the best solution moves.
// The core is nil if they are too many, or cannot meet the rows.
func (r *relaxation) chooseCore(whole *scope, t *task) (_ *scope, count int) {
	p := whole.Program
	ranks, ranked, free := make([]float32, p.N()), make([]lists.Ranked, p.N()), make([]bool, p.N())
	for u, w := range r.certificate.Reduced {
		ranks[u] = float32(math.Abs(w))
		ranked[u] = lists.Ranked{Item: int32(u), Rank: ranks[u]}
	}
	least := leastCore
	for _, sides := range p.Sides {
		least += forEquation * int(model.Bit(program.Fixed(sides)))
	}
	for _, u := range slices.Concat(p.LowestInRows(ranks, int(inRow*r.size), t.Budget), lists.Lowest(ranked, int(float64(least)*r.size))) {
		free[u] = true
	}
	domains, best := program.NewPropagator(p, t.Budget), whole.Project(t.best.values)
	for u, d := range p.Domains {
		end := d.Lower
		if r.certificate.Reduced[u] < 0 {
			end = d.Upper
		}
		if free[u] || math.Abs(r.x[u]-float64(end)) > settled || t.best.feasible && best[u] != end {
			count++
		} else {
			domains.Narrow(int32(u), program.Only(end))
		}
	}
	t.Spend(int64(40 * p.N()))
	core := whole.Then(domains.Reduce())
	if core == nil || coreParts*count > p.N() {
		return nil, count
	}
	t.Logf("the core has %d of %d variables", core.N(), p.N())
	return newScope(core, t.Task), count
}
