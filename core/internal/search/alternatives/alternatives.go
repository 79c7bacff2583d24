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
)

// A Solver runs a short search on a problem, within the time that is given.
type Solver func(p *core.Problem, s core.Settings) error

type finder struct {
	// question has none of the problem's proofs.
	question         core.Problem
	wanted, distance int
	budget           *budget.Budget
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
	f := &finder{
		question: *model.Question(p),
		wanted:   wanted, distance: distance, budget: budget.New(ctx, s.Time), known: p.Spread(1),
	}
	began := f.budget.Now()
	ranking := &core.Ranking{Wanted: wanted, Distance: distance, Proven: p.Infeasible}
	earlier, _ := p.Solutions()
	f.add(p.Labeling, nil)
	for _, solution := range earlier {
		f.add(solution.Labeling, nil)
	}
	switch {
	case p.Infeasible:
	case p.Function.N()-len(p.Evidence) <= enumeration.Largest:
		ranking.Labelings, ranking.Proven = f.enumerate(p.Labeling)
	default:
		err := f.explore(func(q *core.Problem, round int) error {
			own := core.Settings{Seed: s.Seed + uint64(round), Threads: s.Threads}
			if s.Time > 0 {
				own.Time = max(1, (s.Time-f.budget.Now().Sub(began))/time.Duration(max(2, min(8, wanted-round))))
			}
			return solve(q, own)
		})
		if err != nil {
			return err
		}
	}
	if !ranking.Proven {
		for _, x := range ranking.Labelings {
			f.add(x, nil)
		}
		ranking.Labelings = nil
		for _, c := range f.ranked() {
			ranking.Labelings = append(ranking.Labelings, c.Labeling)
		}
	}
	record(ctx, p, ranking, core.Stage{Name: "solutions", Seconds: f.budget.Now().Sub(began).Seconds(), Stop: core.StopDone}, f.budget)
	return nil
}

func record(ctx context.Context, p *core.Problem, ranking *core.Ranking, stage core.Stage, b *budget.Budget) {
	if len(ranking.Labelings) > 0 && p.Energy(ranking.Labelings[0]) <= p.Energy(p.Labeling) {
		p.Labeling = ranking.Labelings[0]
	}
	switch {
	case ranking.Proven:
	case b.Late():
		stage.Stop = core.StopTime
	case ctx.Err() != nil:
		stage.Stop = core.StopInterrupted
	}
	stage.Energy = p.Energy(p.Labeling)
	p.Ranking, p.Stages = ranking, append(p.Stages, stage)
	p.Refresh()
}

// enumerate takes the best that are far enough from those chosen, as many as are
// missing. Some of those may be too near each other, and then it goes round again.
func (f *finder) enumerate(best core.Labeling) (chosen []core.Labeling, proven bool) {
	q, spread := f.question, f.question.Spread(f.distance)
	q.Labeling = best
	admits := func(x core.Labeling) bool { return spread.Admits(x) && slices.Equal(q.Settle(x), x) }
	for len(chosen) < f.wanted {
		missing := f.wanted - len(chosen)
		lowest, finished := enumeration.Lowest(&q, missing, admits, f.budget)
		for _, x := range lowest {
			if spread.Admits(x) {
				chosen = append(chosen, x)
				spread.Add(x)
			}
		}
		if !finished || len(lowest) < missing {
			return chosen, finished
		}
	}
	return chosen, true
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
