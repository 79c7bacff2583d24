package implicit

import (
	"math"
	"slices"
	"time"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/implicit/relax"
)

const (
	// The moves share earnedShare by what they have lately gained for their work, on top of their own shares.
	earnedShare, recency = 2, 0.5
	// A turn leaves some of the time for what follows it, and so does the relaxation within its turn.
	turnShare, relaxationShare = 0.97, 0.7
	// A turn that is not the last takes at most this share of what is left.
	earlyShare = 0.25
	// A turn that is to end by the clock asks for so many times the work that there seems to be time for.
	overbooking = 2
	// The first run of the relaxation has firstSteps, or so many times that for a dense matrix, whose reduced costs must be sharp.
	firstSteps, denseFactor = 48, 5
)

// A move is one way to change the state.
type move struct {
	name string
	// turn does about so much work. The first turn gets 0, and does the least that is of use.
	turn  func(work int64, b *budget.Budget) error
	share float64
	// repairs is set for a move that gets a share of 1 while the best labeling breaks a constraint.
	repairs bool
	// growth multiplies the work from one turn to the next.
	growth float64

	// last is the work of its last turn, which took so long.
	last, spent int64
	took        time.Duration
	// gain and cost are running means over its turns.
	gain, cost float64
}

// moves lists those that apply, in the order of their first turns.
func (s *search) moves() []*move {
	sums := s.Squares != nil || s.Rows != nil
	moves := []*move{{name: "relaxation", turn: s.relax, share: 0.03, growth: 2}}
	if sums || s.Labels > 2 {
		moves[0].share = 0.4
	}
	if s.cuts() {
		moves = append(moves, &move{name: "bound and cut", turn: (&cutter{search: s}).turn, share: 0.1, growth: 1})
	}
	if s.annealer.applies() {
		moves = append(moves, &move{name: "annealing", turn: s.annealer.turn, share: 1, growth: 3})
	}
	region := &move{name: "region", turn: s.region, share: 0.05, repairs: true, growth: 1}
	switch dense := s.Squares != nil && s.Squares.Dense(); {
	case dense && slices.Min(s.Weights) < 0:
		// Every cell bears on every other, and the relaxation says little of which are in doubt.
		region.share, region.growth = 0.4, 3
	case dense:
		moves = append(moves, &move{name: "core", turn: s.core, share: 1, growth: 1})
	}
	if sums {
		moves = append(moves, region)
	}
	return moves
}

// relax rounds the end of a run, and descends from there.
func (s *search) relax(work int64, b *budget.Budget) error {
	if s.relaxation == nil {
		if s.relaxation = relax.New(s.Model, s.rng); s.relaxation == nil {
			s.adopt(s.Source.Cheapest())
			return nil
		}
	} else if s.filter != nil {
		s.relaxation.Relinearise()
	}
	r, steps := s.relaxation, firstSteps
	if r.Concave() && work > 0 {
		// Many short runs from other starts do more than a long one.
		r.Restart(s.rng)
		work = 0
	} else if s.Squares != nil && s.Squares.Dense() && !r.Concave() {
		steps *= denseFactor
	}
	r.Run(max(steps, int(work/r.StepWork())), true, b.Share(relaxationShare))
	copy(s.Multipliers, r.Multipliers())
	r.Round(s.X)
	if s.load(); !s.unscored {
		s.annealer.polish()
	}
	return nil
}

// takeTurns shares the work among the moves. The first has a turn whatever the work.
func (s *search) takeTurns(moves []*move, work int64) error {
	for first := true; !s.budget.Stopped() && (first || s.budget.Spent() < work); first = false {
		m, share := choose(moves, s.score.violation > 0)
		began, spent, old := s.budget.Now(), s.budget.Spent(), s.score
		if err := m.turn(s.plan(m, share, work-spent), s.budget.Share(turnShare)); err != nil {
			return err
		}
		s.settle()
		m.last, m.took = s.budget.Spent()-spent+1, s.budget.Now().Sub(began)+1
		m.spent, m.cost = m.spent+m.last, float64(recency*m.cost)+float64(m.last)
		// The first labeling, and one that breaks less, count as much as the greatest gain so far.
		gain := old.gainTo(s.score)
		if math.IsInf(gain, 1) {
			gain = 0
			for _, other := range moves {
				gain = max(gain, other.gain)
			}
		}
		if m.gain = float64(recency*m.gain) + gain; s.score != old {
			s.run.Logf("%s: energy %.10g", m.name, s.estimate())
		}
	}
	return nil
}

// plan is the work of a move's next turn. Annealing gains most from one long turn, so once
// the turns of the leading move have grown to a good part of what is left, the next gets it all.
func (s *search) plan(m *move, share float64, work int64) int64 {
	if m.last == 0 {
		return 0
	}
	inTime, wanted := math.Inf(1), float64(m.last)*m.growth
	if time, limited := s.budget.TimeLeft(); limited {
		inTime = float64(m.last) * float64(time) / float64(m.took)
	}
	if left := min(float64(work), inTime); share < 0.5 || m.growth == 1 || wanted <= earlyShare*left {
		return int64(min(wanted, left))
	}
	return int64(min(float64(work), overbooking*inTime))
}

// choose picks the move that would be least ahead of its share after a turn, and says what part of all that share is.
func choose(moves []*move, broken bool) (next *move, share float64) {
	var rates, shares float64
	for _, m := range moves {
		if m.last == 0 {
			return m, 0
		}
		rates += m.gain / m.cost
	}
	soonest := math.Inf(1)
	for _, m := range moves {
		own := m.share
		if broken && m.repairs {
			own = 1
		}
		if rates > 0 {
			own += earnedShare * m.gain / m.cost / rates
		}
		if end := float64(m.spent+m.last) / own; end < soonest {
			next, share, soonest = m, own, end
		}
		shares += own
	}
	return next, share / shares
}
