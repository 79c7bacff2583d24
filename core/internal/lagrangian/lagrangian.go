// Package lagrangian minimises a submodular function under a few rows, such as a volume.
//
// A multiplier moves each row into the linear terms, and one cut then gives a labeling and a lower bound. The best multipliers
// are found by cutting planes, on one flow. Their cuts miss the rows by whole regions, so the search chooses among the regions
// in which the cuts differ. Cuts that also pay for their distance from the best labeling then smooth it, and add smaller regions.
package lagrangian

import (
	"math"
	"math/rand/v2"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/exact/enumeration"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/presolve/flipping"
	"qpbf/core/internal/presolve/reduce"
	"qpbf/core/internal/run"
	"qpbf/core/internal/search/annealing"
)

const (
	// MostRows is how many it takes on.
	MostRows = 8
	// It gets baseWork, and workPerTerm for each variable and pair.
	baseWork, workPerTerm = 3e8, 2500
	// Its first labeling comes after about so much for each.
	firstWorkPerTerm = 250
	// It may take these shares of the time. On a dense function the search does better, and only the bound is wanted.
	sparseShare, denseShare = 0.9, 0.1
	// Of that, the multipliers may take this share.
	boundShare = 0.7
	// A gap of this share of the weight of all pairs is slight.
	slightGap = 1e-5
	// A row is long if it has more than one variable in longParts.
	longParts = 16
	// It gives up after so many rounds for each row without a gain, and as many more as it took to reach the last.
	patience = 6
)

// Options steer [Improve].
type Options struct {
	// Work caps it, unless that is 0.
	Work int64
	// Converge lets it end the run once the gap is slight.
	Converge bool
	// Solve is the default solver, with a cap on its work, for the choice among regions.
	Solve func(r *run.Run, work int64) (core.Stop, error)
}

type search struct {
	Options
	*relaxation
	run  *run.Run
	free *reduce.Reduction
	rng  *rand.Rand
	// multipliers are the best for the bound, and near has the cuts that led to them, the best last.
	multipliers []float64
	near        []cut
	// edges is nil until it is needed.
	edges *view.Adjacency
}

// DefaultWork is enough for the bound and some tens of rounds.
func DefaultWork(g *view.Graph) int64 { return baseWork + workPerTerm*int64(g.N()+g.M()) }

// InTime reports whether a limit leaves time for the multipliers and a first labeling.
func InTime(g *view.Graph, b *budget.Budget) bool {
	left, limited := b.TimeLeft()
	return !limited || int64(left) >= firstWorkPerTerm*int64(g.N()+g.M())
}

// Improve raises the run's bound and offers it labelings, if what is free is submodular, as it
// is or after flips, and has from one to [MostRows] rows. Otherwise it does nothing, usually at once. It returns a reason if the run should end.
func Improve(r *run.Run, free *reduce.Reduction, o Options) (core.Stop, error) {
	g := free.Graph
	if len(free.Rows) == 0 || len(free.Rows) > MostRows || g.N() <= enumeration.Largest || g.M() == 0 {
		return "", nil
	}
	flips := flipping.Exact(g, r.Stopped)
	if flips == nil {
		return "", nil
	}
	b, dense := r.Budget.Share(sparseShare), annealing.Dense(g)
	if dense {
		b = r.Budget.Share(denseShare)
	}
	if o.Work != 0 {
		b = b.Allowing(o.Work)
	}
	s := &search{Options: o, run: r, free: free, rng: r.Rand(1), relaxation: newRelaxation(g, flips, free.Rows, r.Settings.Threads, b)}
	if s.relaxation == nil {
		return "", nil
	}
	s.budget = b.Share(boundShare)
	// Where no row binds, row generation has a proof for one more cut.
	if s.raiseBound(); len(s.near) == 0 || len(s.near) == 1 && s.excess(s.near[0].sums) == 0 {
		return "", nil
	}
	s.budget = b
	if err := s.round(dense); err != nil || !s.converged() {
		return "", err
	}
	return core.StopConverged, nil
}

// gap is +Inf without a feasible labeling.
func (s *search) gap() float64 {
	if bound := s.run.Problem.LowerBound; bound != nil {
		return s.run.Energy() - *bound
	}
	return math.Inf(1)
}

// converged is false unless a long row binds, since the reductions may then still prove the minimum.
func (s *search) converged() bool {
	for k, side := range s.sides {
		if s.multipliers[k] != 0 && longParts*len(s.rows[side.row].Terms) > s.graph.N() {
			return s.Converge && s.gap() <= slightGap*s.load*float64(s.graph.N())/2
		}
	}
	return false
}

// raiseBound also offers the cuts that happen to meet the rows.
func (s *search) raiseBound() {
	s.multipliers, s.near = s.maximise(make([]float64, len(s.sides)), nil, exactly, func(c cut) {
		if s.run.RaiseBound(s.free.ExactBound(c.bound)); s.excess(c.sums) == 0 {
			s.run.Offer(s.free.Expand(c.x))
		}
	})
	s.run.Logf("the multipliers took %d cuts", len(s.near))
}

// round turns the cuts into labelings that meet the rows.
func (s *search) round(once bool) error {
	if err := s.recombine(s.nearest(s.near), s.near); err != nil || once {
		return err
	}
	for rounds, gained := 0, 0; rounds < patience*len(s.rows)+2*gained && !s.budget.Stopped() && !s.converged(); rounds++ {
		before, centre := s.run.Energy(), s.free.Project(s.run.Labeling())
		if rounds%3 == 0 || math.IsInf(before, 1) {
			centre = s.near[len(s.near)-1-s.rng.IntN(min(len(s.near), len(s.sides)+2))].x
		}
		if err := s.refine(centre); err != nil {
			return err
		}
		if s.run.Energy() < before {
			gained = rounds + 1
			s.run.Logf("multipliers: round %d is %.6g above the bound", gained, s.gap())
		}
	}
	return nil
}
