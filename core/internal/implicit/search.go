package implicit

import (
	"errors"
	"math"
	"math/rand/v2"
	"time"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/implicit/gaussian"
	"qpbf/core/internal/implicit/grid"
	"qpbf/core/internal/implicit/meanfield"
	"qpbf/core/internal/implicit/relax"
	"qpbf/core/internal/run"
	"qpbf/internal/stated"
)

const (
	// An exact score takes about so many nanoseconds for each variable and for each entry of a matrix.
	scoringPerVariable, scoringPerEntry = 50, 4
	// Between two offers the search does the work of so many scorings.
	scoringsApart = 16
	// Mean field may take this share of the time for a start.
	startShare = 0.3
	// Changes of more work than this are made by a pass, which can be stopped.
	longestUnpolled = 5e6
)

// A search has the best labeling, and a state that is equal to it between the turns of the moves.
type search struct {
	*grid.State
	run    *run.Run
	budget *budget.Budget
	rng    *rand.Rand
	// lagrangian is the state's energy with the multipliers, as the changes have added up.
	lagrangian float64
	best       []float32
	score      score
	// unscored is set if the state has a labeling that there was no time to compare with the best.
	unscored bool

	annealer   *annealer
	relaxation *relax.Relaxation
	// filter is nil without Gaussian kernels. It is applied to indicators of the labels, and constant makes their tangent exact.
	filter     *gaussian.Filter
	indicators []float32
	constant   float64
	offers
	// gradients is room for those of the state.
	gradients []float32
}

// A score is by how much a labeling breaks the constraints, and its energy in the search's scale.
type score struct{ violation, energy float64 }

func (s score) beats(other score) bool {
	return s.violation < other.violation || s.violation == other.violation && s.energy < other.energy
}

// gainTo is +Inf for a score that breaks less.
func (s score) gainTo(better score) float64 {
	if better.violation < s.violation {
		return math.Inf(1)
	}
	return s.energy - better.energy
}

// offers keeps exact scoring a small share of the work.
type offers struct {
	scoring, offeredAt int64
	pending            bool
	// offset turns an energy of the search, once it is scaled back, into the run's.
	offset float64
}

// newSearch gives the run a trivial labeling if it is stopped before it can begin.
func newSearch(r *run.Run, source *stated.GridModel) (*search, error) {
	s := &search{run: r, rng: r.Rand(0), score: score{math.Inf(1), math.Inf(1)}}
	s.scoring = scoringPerVariable*int64(source.N()) + scoringPerEntry*int64(len(source.Squares.Entries))
	for _, constant := range source.Unaries.Constant {
		s.offset = source.Sign * constant
	}
	s.budget = r.Budget.Sparing(durationOf(s.scoring))
	m, err := grid.New(source, r.Settings.Threads, s.budget.Stopped)
	if err == nil && len(source.Gaussians.Weights) > 0 {
		r.Note = meanfield.Note
		if s.filter = gaussian.New(source, m.Threads, m.Stopped); s.filter == nil {
			err = budget.ErrSpent
		}
	}
	if errors.Is(err, budget.ErrSpent) && r.Values() == nil {
		r.OfferValues(source.Cheapest())
	}
	if err != nil {
		return nil, err
	}
	s.State, s.best = m.NewState(), m.Plane()
	s.annealer = newAnnealer(s)
	return s, nil
}

// durationOf is about how long some work takes.
func durationOf(work int64) time.Duration { return time.Duration(work) }

func (s *search) minimise(work int64) (core.Stop, error) {
	if incoming := s.run.Values(); incoming != nil {
		s.adopt(incoming)
		s.settle()
	}
	if s.filter != nil {
		s.adopt(meanfield.Start(s.Source, s.filter, s.budget.Share(startShare), s.rng))
		s.settle()
	}
	err := s.takeTurns(s.moves(), work)
	if s.offer(); s.unscored {
		s.run.OfferValues(s.Values(s.X))
	} else if s.run.Values() == nil {
		s.run.OfferValues(s.Source.Cheapest())
	}
	if s.budget.Late() {
		return core.StopTime, err
	}
	return core.StopDone, err
}

// adopt gives the state these labels, or the nearest that are allowed.
func (s *search) adopt(values []int64) {
	for cell, u := range s.Variables(s.First, s.End) {
		s.X[cell] = float32(s.Allowed(u, int(values[u])))
	}
	s.load()
}

// load is for a state whose labels have been replaced.
func (s *search) load() {
	energy, finished := s.Load()
	s.lagrangian, s.unscored = energy+s.constant+s.priced(s.sums()), !finished
	s.budget.Spend(s.LoadWork())
}

func (s *search) change(cell int, by float32) { s.lagrangian += float64(s.Change(cell, by)) }

func (s *search) current() score {
	sums := s.sums()
	return score{s.violation(sums), s.lagrangian - s.priced(sums)}
}

// settle ends a turn. It keeps the best parts of the state and of the best labeling.
func (s *search) settle() {
	if s.unscored {
		return
	}
	before := s.score
	if s.repair(); !math.IsInf(before.energy, 1) {
		s.merge()
	}
	now := s.current()
	if s.unscored || !now.beats(before) {
		s.restore()
		return
	}
	if s.filter != nil {
		s.linearise()
		if now = s.current(); s.unscored {
			return
		} else if !now.beats(before) {
			copy(s.X, s.best)
			s.linearise()
			return
		}
	}
	s.score, s.pending = now, true
	copy(s.best, s.X)
	estimate := s.estimate()
	// An estimated energy is too noisy to judge small gains, so the run would keep the luckiest labeling and not the last.
	due := s.offeredAt == 0 || s.budget.Spent()-s.offeredAt >= scoringsApart*s.scoring
	if due && !stated.Of(s.run.Problem).Approximate() || s.run.MeetsTarget(estimate-float64(1e-7*math.Abs(estimate))) {
		s.offer()
	}
}

// restore takes the state back to the best labeling.
func (s *search) restore() {
	if s.budget.Stopped() {
		s.unscored = false
		return
	}
	s.goTo(s.best, s.differing(s.best))
	// The best's score stands, whatever rounding has added up to since.
	s.lagrangian, s.unscored = s.score.energy+s.priced(s.sums()), false
}

// goTo gives the state the labels of a plane, which differ in these cells.
func (s *search) goTo(labels []float32, cells []int32) {
	if int64(len(cells))*s.ChangeWork() <= min(s.LoadWork(), longestUnpolled) {
		s.moveTo(labels, cells)
		return
	}
	copy(s.X, labels)
	s.load()
}

// estimate is the run's energy for the best labeling.
func (s *search) estimate() float64 { return s.score.energy/math.Abs(s.Scale) + s.offset }

func (s *search) offer() {
	if !s.pending {
		return
	}
	if energy := s.run.OfferValues(s.Values(s.best)); !math.IsInf(energy, 0) {
		s.offset += energy - s.estimate()
	}
	s.budget.Spend(s.scoring)
	s.pending, s.offeredAt = false, s.budget.Spent()
}
