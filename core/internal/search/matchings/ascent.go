package matchings

import (
	"math"

	"qpbf/core"
	"qpbf/core/internal/bound/dual"
	"qpbf/core/internal/search"
	"qpbf/internal/exact"
)

const (
	// The dual has risingShare, and stalledShare once a round closes less than one of stalledParts of the gap.
	risingShare, stalledShare, stalledParts = 0.45, 0.02, 200
	// A round has so many passes, and then one proposal.
	passes = 16
	// A task starts no round after one in usualParts of the usual work, or one in doneParts of the work done if that is more.
	usualParts, doneParts = 8, 4
)

// An ascent owns the dual, on which one task works at a time.
type ascent struct {
	*family
	// dual is nil before the first task. It lacks the labels that cannot beat the incumbent.
	dual  *dual.Dual
	share float64
}

// dualAscent raises the bound, and fuses greedy matchings on the costs that the dual has shifted. Where the bound is tight, those are the minimum.
func (f *family) dualAscent() search.Move {
	a := &ascent{family: f, share: risingShare}
	return search.Move{Name: "dual ascent", Share: func() float64 { return a.share }, Plan: a.plan}
}

func (a *ascent) plan(t *search.Task) search.Job {
	rising, work := true, max(a.state.Config.Usual/usualParts, t.WorkDone/doneParts)
	a.share = 0
	return search.Job{
		Run: func() {
			if a.dual == nil {
				a.dual = dual.New(a.Model, t.Budget)
			}
			for u := a.newFuser(t); a.dual != nil && !t.Stopped(); {
				if rising = a.round(t, u); !rising || t.Proven || t.Spent() > work {
					break
				}
			}
		},
		Learn: func() {
			if a.share = stalledShare; rising {
				a.share = risingShare
			}
		},
	}
}

func (a *ascent) round(t *search.Task, u *fuser) (rising bool) {
	before := a.dual.Bound()
	for k := 0; k < passes && a.dual.Pass(t.Budget); k++ {
	}
	if x := a.dual.Greedy(&t.Effort); x != nil {
		w := newWalker(a.Model, x, &t.Effort)
		a.settle(w)
		u.add(w)
		u.propose()
	}
	best := t.Incumbent
	if t.Best != nil && t.Best.Beats(best.Score) {
		best = *t.Best
	}
	a.prove(t, best)
	return best.Broken == 0 && stalledParts*(a.dual.Bound()-before) > best.Energy-t.Bound
}

// prove gives the task the bound, and drops the labels that cannot beat a labeling.
func (a *ascent) prove(t *search.Task, best search.Solution) {
	f := a.Function()
	if best.Broken == 0 {
		limit := lastHope(f, best.Energy)
		rest := a.dual.Pruned(func(bound float64) bool { return bound > limit }, t.Budget)
		if rest == nil {
			t.Proven = true
		} else if a.dual = rest; rest.Decided() {
			// No other matching can be better.
			if x := rest.Greedy(&t.Effort); x != nil {
				t.Propose(a.Labeling(x))
				t.Proven = true
			}
		}
	}
	if bound := a.dual.Bound(); !math.IsInf(bound, -1) {
		// What was dropped is no better than the labeling, whose exact value may be just below its energy.
		t.Bound = exact.SumBelow(roundedUp(f, bound), f.Constant())
		if best.Broken == 0 {
			t.Bound = min(t.Bound, math.Nextafter(best.Energy, math.Inf(-1)))
		}
	}
}

// grainOf is a number of which all the function's values are multiples, if no sum of its terms can round. Otherwise it is 0.
func grainOf(f *core.Function) float64 {
	var extent exact.Extent
	_, total, grain := f.PairSizes()
	extent.Add(f.Constant())
	extent.Add(f.Linear()...)
	if f.M() > 0 {
		extent.Add(grain)
		extent.Total += total
	}
	if extent.Bits() > 51 {
		return 0
	}
	return math.Ldexp(1, extent.Grain())
}

func roundedUp(f *core.Function, bound float64) float64 {
	if grain := grainOf(f); grain > 0 && math.Abs(bound) < grain*(1<<52) {
		return float64(math.Ceil(bound/grain) * grain)
	}
	return bound
}

// lastHope is a value, without the constant, above which no labeling is better than one of the given energy.
func lastHope(f *core.Function, energy float64) float64 {
	if grain := grainOf(f); grain > 0 {
		return energy - f.Constant() - grain
	}
	return -exact.SumBelow(f.Constant(), -math.Nextafter(energy, math.Inf(1)))
}
