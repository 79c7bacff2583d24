// Package alternatives finds the next best labelings of a problem that has been
// solved. It looks at the question alone, since fixings keep only one minimum.
package alternatives

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sort"
	"time"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/exact/enumeration"
	"qpbf/core/internal/model"
	"qpbf/internal/stated"
)

const (
	// Enumeration asks for firstRound labelings, and then for roundGrowth times those that it has.
	firstRound, roundGrowth = 1024, 3
	// lookWork is for telling a labeling from another, beside the work for each label.
	lookWork = 20
	// Writing the ranking out counts against the time limit. It takes about so long for each label, or each value of a model.
	labelTime, valueTime = 10 * time.Nanosecond, 100 * time.Nanosecond
)

// A Solver runs a short search on a problem, within the time that is given.
type Solver func(p *core.Problem, s core.Settings) error

type finder struct {
	// question has none of the problem's proofs.
	question         core.Problem
	wanted, distance int
	// budget ends in time to write out what has been found, which takes writing for each labeling.
	budget  *budget.Budget
	writing time.Duration
	// chosen has what enumeration has found, in order, and spread the same.
	chosen []core.Labeling
	spread *core.Spread
	// found has all that could still be ranked, best first.
	found []*candidate
	known *core.Spread
}

type candidate struct {
	core.Solution
	// centre is the solver's answer from which single flips led here.
	centre   *candidate
	expanded bool
}

// Rank gives p a ranking, and a stage for it. A small problem is enumerated. Otherwise solve is called for each further valley.
func Rank(ctx context.Context, p *core.Problem, wanted, distance int, s core.Settings, solve Solver) error {
	limit := budget.New(ctx, s.Time)
	began := limit.Now()
	surrogate, err := stated.SurrogateOf(p, limit.Stopped)
	if err != nil {
		return err
	}
	if surrogate == nil {
		return rank(ctx, p, wanted, distance, s, solve)
	}
	if s.Time > 0 {
		s.Time = max(1, s.Time-limit.Now().Sub(began))
	}
	q := surrogate.Problem
	if q.Infeasible = p.Infeasible; p.Ranking != nil {
		q.Ranking = &core.Ranking{Wanted: p.Ranking.Wanted, Distance: p.Ranking.Distance}
		for _, x := range p.Ranking.Labelings {
			q.Ranking.Labelings = append(q.Ranking.Labelings, surrogate.Forth(x))
		}
	}
	if err := rank(ctx, q, wanted, distance, s, solve); err != nil {
		return err
	}
	ranking, proven := q.Ranking, p.Optimal()
	ranking.Proven = ranking.Proven && surrogate.Ranks(ranking.Labelings)
	for k, y := range ranking.Labelings {
		ranking.Labelings[k] = p.Settle(surrogate.Back(y))
	}
	best := p.Labeling
	if record(p, ranking, q.Stages[0]); proven {
		p.Labeling = best // One whose energy rounds alike may be worse.
	}
	return nil
}

func rank(ctx context.Context, p *core.Problem, wanted, distance int, s core.Settings, solve Solver) error {
	limit := budget.New(ctx, s.Time)
	began := limit.Now()
	f := &finder{
		question: *model.Question(p), wanted: wanted, distance: distance,
		writing: labelTime * time.Duration(p.Function.N()), known: p.Spread(1), spread: p.Spread(distance),
	}
	if p.Model != nil {
		f.writing += valueTime * time.Duration(p.Model.N())
	}
	left := func() time.Duration {
		return s.Time - limit.Now().Sub(began) - f.writing*time.Duration(len(f.chosen)+len(f.found))
	}
	late := func() bool { return limit.Late() || s.Time > 0 && left() <= 0 }
	f.budget = budget.Until(func() bool { return ctx.Err() != nil || late() })
	ranking := &core.Ranking{Wanted: wanted, Distance: distance, Proven: p.Infeasible}
	f.add(p.Labeling, nil)
	unread := f.addEarlier(p.Ranking)
	switch {
	case p.Infeasible:
	case p.Function.N()-len(p.Evidence) <= enumeration.Largest:
		ranking.Proven = f.enumerate(p.Labeling)
		ranking.Labelings = f.chosen
	default:
		err := f.explore(func(q *core.Problem, round int) error {
			own := core.Settings{Seed: s.Seed + uint64(round), Threads: s.Threads}
			if s.Time > 0 {
				own.Time = max(1, left()/time.Duration(max(2, min(8, wanted-round))))
			}
			return solve(q, own)
		})
		if err != nil {
			return err
		}
	}
	if !ranking.Proven {
		// Scoring and merging these lists would take long, and [core.Problem.Solutions] does it for whoever reads them.
		ranking.Labelings = slices.Concat(f.chosen, f.unchosen(), unread)
	}
	stage := core.Stage{Name: "solutions", Seconds: limit.Now().Sub(began).Seconds(), Stop: core.StopDone}
	switch {
	case ranking.Proven:
	case late():
		stage.Stop = core.StopTime
	case ctx.Err() != nil:
		stage.Stop = core.StopInterrupted
	}
	record(p, ranking, stage)
	return nil
}

func (f *finder) unchosen() (labelings []core.Labeling) {
	for _, c := range f.ranked() {
		if f.chosen == nil || f.distance > 1 || f.spread.Admits(c.Labeling) {
			labelings = append(labelings, c.Labeling)
		}
	}
	return labelings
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

func record(p *core.Problem, ranking *core.Ranking, stage core.Stage) {
	stage.Energy = p.Energy(p.Labeling)
	if len(ranking.Labelings) > 0 && !slices.Equal(ranking.Labelings[0], p.Labeling) {
		if energy := p.Energy(ranking.Labelings[0]); energy <= stage.Energy {
			p.Labeling, stage.Energy = ranking.Labelings[0], energy
		}
	}
	p.Ranking, p.Stages = ranking, append(p.Stages, stage)
	p.Refresh()
}

// enumerate takes the best that are far enough from those chosen, and goes round again until none are
// missing. The rounds grow, so that one that is cut short can be dropped, and still leaves the best so many.
func (f *finder) enumerate(best core.Labeling) (proven bool) {
	q := f.question
	q.Labeling = best
	far := func(x core.Labeling) bool {
		compared := 1
		if f.distance > 1 {
			compared += len(f.chosen)
		}
		f.budget.Spend(int64(compared * (lookWork + len(x))))
		return f.spread.Admits(x)
	}
	admits := func(x core.Labeling) bool { return far(x) && slices.Equal(q.Settle(x), x) }
	for len(f.chosen) < f.wanted {
		missing := min(f.wanted-len(f.chosen), max(firstRound, roundGrowth*len(f.chosen)))
		lowest, finished := enumeration.Lowest(&q, missing, admits, f.budget)
		if !finished && len(f.chosen) > 0 {
			return false
		}
		for k, x := range lowest {
			if (k >= firstRound || f.distance > 1 && k > 0) && f.budget.Poll() {
				return false
			}
			if far(x) {
				f.chosen = append(f.chosen, x)
				f.spread.Add(x)
			}
		}
		if !finished || len(lowest) < missing {
			return finished
		}
	}
	return true
}

// add returns nil unless x is feasible and new. Without a centre it is its own.
func (f *finder) add(x core.Labeling, centre *candidate) *candidate {
	x = f.question.Settle(x)
	if !f.known.Admits(x) {
		return nil
	}
	c := &candidate{Solution: core.Solution{Labeling: x, Energy: f.question.Energy(x)}, centre: centre}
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
