package alternatives

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"sort"
	"time"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/random"
	"qpbf/core/internal/model"
	"qpbf/core/internal/model/view"
)

// Writing the ranking out counts against the time limit. It takes about so long for each label, or each value of a model.
const labelTime, valueTime = 10 * time.Nanosecond, 100 * time.Nanosecond

// A finder holds the labelings that a request has led to. It only ever drops one for a better.
type finder struct {
	request
	// question has none of the problem's proofs but bound, which is at most every energy.
	question core.Problem
	bound    float64
	graph    *view.Graph
	rng      *rand.Rand
	// budget ends within limit, in time to write out what has been found, which takes writing for each labeling.
	limit, budget *budget.Budget
	writing       time.Duration
	// chosen has the start of the ranking as far as that is proven one by one, and spread the same.
	chosen []core.Labeling
	spread *core.Spread
	// found has all that could still be ranked, best first. known has all that it ever had.
	found []*candidate
	known *core.Spread
	// regions is nil until it is needed.
	regions *regions
}

type candidate struct {
	core.Solution
	// centre is the labeling from which single flips led here.
	centre *candidate
	// flooded is set once its flips have been tried, and visits counts the regions around it.
	flooded bool
	visits  int
}

func newFinder(ctx context.Context, p *core.Problem, r request) *finder {
	f := &finder{
		request: r, question: *model.Question(p), bound: math.Inf(-1), graph: view.Of(p.Function), rng: random.New(r.Seed, 0),
		limit: budget.New(ctx, r.Time), writing: labelTime * time.Duration(p.Function.N()), known: p.Spread(1), spread: p.Spread(r.distance),
	}
	if p.LowerBound != nil {
		f.bound = *p.LowerBound
	}
	if p.Model != nil {
		f.writing += valueTime * time.Duration(p.Model.N())
	}
	f.budget = budget.Until(func() bool { return f.late() || ctx.Err() != nil })
	return f
}

// left is the time that is left for the search, if there is a limit.
func (f *finder) left() (time.Duration, bool) {
	left, limited := f.limit.TimeLeft()
	return left - f.writing*time.Duration(len(f.chosen)+len(f.found)), limited
}

func (f *finder) late() bool {
	left, limited := f.left()
	return limited && left <= 0
}

// addEarlier returns the labelings of a ranking, which may be nil, that it had no time for.
func (f *finder) addEarlier(earlier *core.Ranking) (unread []core.Labeling) {
	if earlier == nil {
		return nil
	}
	for k, x := range earlier.Labelings {
		if f.budget.Stopped() {
			return earlier.Labelings[k:]
		}
		f.add(x, nil)
	}
	return nil
}

// add returns nil unless x is feasible and new. Without a centre it is its own.
func (f *finder) add(x core.Labeling, centre *candidate) *candidate {
	if x == nil {
		return nil
	}
	x = f.question.Settle(x)
	if !f.known.Admits(x) {
		return nil
	}
	c := &candidate{Solution: core.Solution{Labeling: x, Energy: f.question.Energy(x)}}
	if math.IsInf(c.Energy, 1) {
		return nil
	}
	c.centre = cmp.Or(centre, c)
	f.known.Add(x)
	at := sort.Search(len(f.found), func(k int) bool { return f.found[k].Energy > c.Energy })
	f.found = slices.Insert(f.found, at, c)
	if f.distance == 1 {
		f.found = f.found[:min(len(f.found), f.wanted)]
	}
	return c
}

func (f *finder) ranked() (ranked []*candidate) {
	if f.distance == 1 {
		return f.found
	}
	spread := f.question.Spread(f.distance)
	for _, c := range f.found {
		if len(ranked) < f.wanted && spread.Admits(c.Labeling) {
			ranked = append(ranked, c)
			spread.Add(c.Labeling)
		}
	}
	return ranked
}

// next is the best that is far enough from all that are chosen, or nil.
func (f *finder) next() *candidate {
	if k := slices.IndexFunc(f.found, func(c *candidate) bool { return f.spread.Admits(c.Labeling) }); k >= 0 {
		return f.found[k]
	}
	return nil
}

func (f *finder) choose(x core.Labeling) {
	f.chosen = append(f.chosen, x)
	f.spread.Add(x)
}

// cutoff is the energy that a labeling must beat to be ranked. At a distance, that is for the place after those that are chosen.
func (f *finder) cutoff() float64 {
	cutoff := math.Inf(1)
	if ceiling := f.question.Source.Ceiling; ceiling != nil {
		cutoff = *ceiling
	}
	if f.distance == 1 && len(f.found) == f.wanted {
		return min(cutoff, f.found[f.wanted-1].Energy)
	}
	if f.distance > 1 {
		if c := f.next(); c != nil {
			return min(cutoff, c.Energy)
		}
	}
	return cutoff
}

// unproven has the ranked and the chosen labelings, with a best one first.
func (f *finder) unproven() (labelings []core.Labeling) {
	if f.distance == 1 {
		labelings = f.chosen
	} else if f.chosen != nil {
		f.add(f.chosen[0], nil)
	}
	for _, c := range f.ranked() {
		if f.chosen == nil || f.distance > 1 || f.spread.Admits(c.Labeling) {
			labelings = append(labelings, c.Labeling)
		}
	}
	if f.distance == 1 {
		return labelings
	}
	// Which of two ties comes first decides the rest, so those that were found keep their places.
	return append(labelings, f.chosen...)
}
