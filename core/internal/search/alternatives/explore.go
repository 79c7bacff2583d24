package alternatives

import (
	"cmp"
	"context"
	"slices"
	"time"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/presolve/structure"
	"qpbf/core/internal/search/exchange"
)

const (
	// A kind of search is given up when so many in a row have failed. Fenced ones may fail once more for each listPerFailure
	// labelings, up to mostFurther, since the few that a long list lacks are hard to hit.
	mostFailures, listPerFailure, mostFurther = 2, 8, 6
	// A further valley gets valleyShare of the effort of a pass. That doubles with each pass, up to mostEffort.
	valleyShare, mostEffort = 0.25, 1 << 20
	// In a hurry, the time that is left is shared among at most so many searches.
	mostSlices = 8
)

// A Search finds valleys.
type Search struct {
	// Solve improves a problem's labeling. Effort is that of the search for the best one.
	Solve  func(ctx context.Context, p *core.Problem, s core.Settings, effort float64) error
	Effort float64
	// Persist makes it go on until the time is out.
	Persist bool
	// Hurry is for a limit that is too short for the usual effort. Without it the work
	// is the same under any limit, which only ends it, so that a longer run finds all that a shorter one does.
	Hurry bool
}

type explorer struct {
	*finder
	Search
	ctx      context.Context
	follows  func(u int) bool
	searches int
}

func (f *finder) explore(ctx context.Context, s Search) error {
	if f.wanted == 1 {
		return nil
	}
	f.widen()
	e := explorer{finder: f, Search: s, ctx: ctx, follows: f.followers()}
	for {
		if err := e.pass(); err != nil || !s.Persist || f.budget.Stopped() {
			return err
		}
		e.Effort = min(2*e.Effort, mostEffort)
		for _, c := range f.found {
			c.visits = 0
		}
		if err := e.improveBest(); err != nil {
			return err
		}
	}
}

// pass alternates between small steps from what it has, and searches for
// further valleys. A search from scratch is the stronger, until it keeps coming
// back to the same ones. A fenced search must keep away from them.
func (e *explorer) pass() error {
	var fromScratch, fenced int
	for round := 1; len(e.found) > 0; round++ {
		e.widen()
		if fenced > mostFailures+min(e.wanted/listPerFailure, mostFurther) || round > 4*e.wanted+8 || e.budget.Stopped() {
			break
		}
		q, failures := e.question, &fromScratch
		if fromScratch >= mostFailures || round%2 == 0 {
			ranked := e.ranked()
			q.Constraints, q.Labeling, failures = slices.Concat(q.Constraints, e.fences(fenced > 0)), ranked[round%len(ranked)].Labeling, &fenced
		}
		c, err := e.search(&q, valleyShare*e.Effort)
		if err != nil {
			return err
		}
		if *failures++; slices.Contains(e.ranked(), c) {
			*failures = 0
		}
	}
	return nil
}

// improveBest goes on with the first search, unless that has been proven right.
func (e *explorer) improveBest() error {
	q := e.question
	if len(e.found) > 0 {
		if q.Labeling = e.found[0].Labeling; e.found[0].Energy <= e.bound {
			return nil
		}
	}
	_, err := e.search(&q, e.Effort)
	return err
}

// search returns nil unless it has added a labeling.
func (e *explorer) search(q *core.Problem, effort float64) (*candidate, error) {
	e.searches++
	s := core.Settings{Seed: e.Seed + uint64(e.searches), Threads: e.Threads}
	if left, _ := e.left(); e.Hurry {
		s.Time = max(1, left/time.Duration(max(2, min(mostSlices, e.wanted-e.searches))))
	}
	ctx, cancel := budget.WithStop(e.ctx, e.late)
	defer cancel()
	if err := e.Solve(ctx, q, s, effort); err != nil {
		return nil, err
	}
	// With more time the search would have moved on from here, and the list would lack this labeling.
	if !e.Hurry && ctx.Err() != nil && len(e.found) > 0 && q.Energy(q.Labeling) >= e.found[0].Energy {
		return nil, nil
	}
	return e.add(q.Labeling, nil), nil
}

// followers tells the variables of penalties that the search sets by the others, and so cannot fence.
func (f *finder) followers() func(u int) bool {
	if found := structure.Recover(f.graph, f.budget.Stopped); found != nil {
		if model := exchange.New(found, f.budget.Stopped); model != nil {
			return model.Follows
		}
	}
	return func(int) bool { return false }
}

// fences are constraints that keep a labeling the distance away from each valley's centre, and off its neighbours if flips have ranked those.
func (e *explorer) fences(strict bool) (rows []core.Constraint) {
	radius := map[*candidate]int{}
	var centres []*candidate
	for _, c := range e.ranked() {
		if radius[c.centre] == 0 {
			centres = append(centres, c.centre)
		}
		if radius[c.centre] = cmp.Or(radius[c.centre], e.distance); c != c.centre {
			radius[c.centre] = 2
		}
	}
	for _, c := range centres {
		terms, constant := differences(e.question.Source, c.Labeling, e.follows, strict && e.distance > 1)
		rows = append(rows, e.apart(radius[c], terms, constant))
	}
	return rows
}

// apart is the row that a count of differences is at least the radius, and so is that from the mirror image if that matters.
func (f *finder) apart(radius int, terms []core.Term, constant float64) core.Constraint {
	row := core.AtLeast(float64(radius)-constant, terms...)
	if f.spread.Mirrored {
		row.Upper = float64(f.graph.N()-radius) - constant
	}
	return row
}

// differences is a linear function that counts the source's variables in which a
// labeling differs from x. For an integer it counts bits, which may be more, or if it is strict only the lowest, which may be fewer.
func differences(source core.Source, x core.Labeling, follows func(u int) bool, strict bool) (terms []core.Term, constant float64) {
	count := func(u int) {
		terms, constant = append(terms, core.Term{Variable: u, Weight: 1 - 2*float64(x[u])}), constant+float64(x[u])
	}
	for _, v := range source.Encoding {
		for k, bit := range v.Bits {
			if v.OneHot() && x[bit.Variable] == 1 || !v.OneHot() && (k == 0 || !strict) {
				count(bit.Variable)
			}
		}
	}
	for u := 0; u < source.Own(len(x)) && len(source.Encoding) == 0; u++ {
		if !follows(u) {
			count(u)
		}
	}
	return terms, constant
}
