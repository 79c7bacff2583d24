// Package matchings has the moves for graph matching. They keep to each point's candidates, and every
// matching that they find is fused with the best so far, after Hutschenreiter and others (2021).
package matchings

import (
	"qpbf/core"
	"qpbf/core/internal/model/matching"
	"qpbf/core/internal/search"
)

const (
	annealingShare = 0.5
	// Annealing starts from at most temperatureRange times above or below the gap.
	temperatureRange = 64
	// The first guess is as good as what so many tasks would have learned.
	headStart = 10
	// A run has leastSweeps, and one in growthParts of the work done.
	leastSweeps, growthParts = 60, 8
)

// A family is these moves on one part.
type family struct {
	*annealer
	state *search.State
	// start is a local minimum, which is feasible if any matching is.
	start       matching.Matching
	temperature search.Tuned
}

// Prepare gives a part, of which m is the model, a first matching and its moves.
func Prepare(m *matching.Model, s *search.State, t *search.Task) []search.Move {
	a, w := calibrate(m, m.Matching(t.Incumbent.X), &t.Effort)
	t.Propose(m.Labeling(w.x))
	t.Infeasible = !a.feasible(w) && !t.Ended()
	t.Logf("structure: a matching of %d points with %d, by %d candidates", m.Points(), len(m.MustBeTaken), m.Function().N())
	f := &family{a, s, w.x, search.Tuned{Value: a.likelyTemperature(w.x, &t.Effort), Least: a.gap / temperatureRange, Most: a.gap * temperatureRange}}
	// The first cost puts the dual first: its bound is wanted even where the runs soon agree.
	return []search.Move{{Name: "matching annealing", Share: search.Always(annealingShare), FirstCost: 2 * leastSweeps * f.sweepWork(), Plan: f.planAnnealing}, f.dualAscent()}
}

// planAnnealing runs once above and once below the temperature, to learn which is better.
func (f *family) planAnnealing(t *search.Task) search.Job {
	middle, start := f.temperature.Value, f.start
	var winner float64
	var best search.Solution
	return search.Job{
		Run: func() {
			u, work := f.newFuser(t), f.sweepWork()*leastSweeps+t.WorkDone/growthParts
			for run := range int64(2) {
				from := search.Around(middle, t.Number+headStart, run)
				w := f.anneal(start, from, work, &t.Effort)
				if own := t.Score(f.Labeling(w.x)); best.X == nil || own.Beats(best.Score) {
					best, winner = own, from
				}
				u.add(w)
			}
			t.Challenge(best)
			u.propose()
		},
		Learn: func() {
			f.temperature.Approach(winner, t.Number)
			if best.Broken == 0 && !f.state.Incumbent.Beats(best.Score) {
				f.state.Vote(best.X, search.PopulationVotes)
			}
		},
	}
}

// sweepWork is that of a sweep in which a quarter of the points change.
func (f *family) sweepWork() int64 {
	points, labels := int64(f.Points()), int64(len(f.Left))
	return 40*points + 4*labels + int64(f.Entries())/labels*points/2
}

// A fuser gathers the gains of a task's matchings in one.
type fuser struct {
	*annealer
	task *search.Task
	// x is nil until some matching is feasible.
	x matching.Matching
}

// newFuser starts from the incumbent, and from the results that lost to it but may be better in places.
func (f *family) newFuser(t *search.Task) *fuser {
	u := &fuser{annealer: f.annealer, task: t}
	for _, y := range append([]core.Labeling{t.Incumbent.X}, t.RunnersUp...) {
		x := f.Matching(y)
		u.add(&walker{Model: f.Model, x: x, owner: owners(f.Model, x)})
	}
	return u
}

func (u *fuser) add(w *walker) {
	switch {
	case !u.feasible(w):
	case u.x == nil:
		u.x = w.x
	default:
		u.x = fuse(u.Model, u.x, w.x, &u.task.Effort)
	}
}

func (u *fuser) propose() {
	if u.x != nil {
		w := newWalker(u.Model, u.x, &u.task.Effort)
		u.settle(w)
		u.task.Propose(u.Labeling(w.x))
	}
}
