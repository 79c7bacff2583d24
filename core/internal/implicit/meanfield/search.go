package meanfield

import (
	"math"
	"math/rand/v2"
	"time"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/implicit/gaussian"
	"qpbf/internal/stated"
)

const (
	// The first labeling comes from such a schedule, in at most firstShare of the time.
	firstSteps, firstHeat, firstEasing, firstShare = 16, 0.7, 0.8, 0.9
	// The first epoch has so many passes, and each later one twice as many. One that would leave less than it takes, takes the rest.
	firstEpoch = 40
	// Of an epoch, so much goes to the moves, and so much to correcting the filter if it errs. The rest is for the descent after that.
	moveShare, correctionShare = 0.6, 0.22
	// A move takes about so many passes at the least, and a correction with its descent so many.
	shortestMove, shortestCorrection = 12, 7
	// Gains are in units for each variable. After a great one the move goes again, and after a fair one only a part of its work counts.
	greatGain, fairGain, fairDiscount = 4e-4, 1e-5, 4
)

// A search holds the best labeling that it knows, and room for another. Once its budget has run out, only their labels are valid.
type search struct {
	*field
	rng         *rand.Rand
	began       time.Time
	kept, trial *state
	shares      []float32
	cutter      cutter
	// expanded is the label that was offered last.
	expanded int32
	// corrections is what has been added to the unaries for the filter's error, or nil.
	corrections []float32
	records     []record
}

// A record has the work that counts against a move, and how many times in a row it has failed.
type record struct {
	charged  int64
	failures int
}

// newSearch is nil if there is nothing to search or no filter, or the budget ran out. The labels may be nil.
func newSearch(m *stated.GridModel, filter *gaussian.Filter, labels []int64, b *budget.Budget, rng *rand.Rand) *search {
	if filter == nil || m.Labels < 2 || m.N() == 0 {
		return nil
	}
	f := newField(m, filter, b)
	if f == nil {
		return nil
	}
	return &search{
		field: f, rng: rng, began: b.Now(), kept: f.newState(labels), trial: f.newState(nil), shares: make([]float32, len(f.unary)),
		cutter: cutter{nodes: make([]int32, f.n)}, records: make([]record, len(moves)),
	}
}

// begin finds a first labeling, and fuses it with one that came in. It reports whether s.kept then has either.
func (s *search) begin(cameIn bool) bool {
	plan, within := schedule{steps: firstSteps, heat: firstHeat, easing: firstEasing}, s.budget.Share(firstShare)
	if s.attracts {
		// Among many labels the shares start small, and have further to go.
		plan.overshoot = min(mostOvershoot, float64(s.labels)/2)
	}
	if left, limited := within.TimeLeft(); limited {
		// Fewer steps have no time to bring the unaries in, and very few none to cool down.
		if share := float64(left) * float64(s.threads) / float64(s.passWork()*firstSteps); share < 0.85 {
			plan.heat, plan.easing = plan.heat*min(1, 0.25+float64(1.5*share)), 0
		}
	}
	last, finished := s.anneal(plan, within)
	if !cameIn {
		if last == nil {
			return false
		}
		if s.kept, s.trial = s.trial, s.kept; !finished {
			s.round(s.kept.labels, last)
		}
	}
	if s.evaluate(s.kept) && cameIn {
		s.fuse()
	}
	return true
}

// run does about so much work in all, unless the time is too short. It reports s.kept between epochs if that has changed.
func (s *search) run(total float64, report func()) (finished bool) {
	b, reported := s.budget, math.Inf(1)
	for work := firstEpoch * float64(s.passWork()); !b.Stopped(); work *= 2 {
		if s.kept.energy != reported {
			reported = s.kept.energy
			report()
		}
		left, spent := s.workLeft(total), float64(b.Spent())
		if left < 2*work {
			work = max(0, left)
		}
		if turns := s.epoch(work, total); work >= total-spent || turns == 0 && work >= left {
			return work >= total-spent && !b.Stopped()
		}
	}
	return false
}

// workLeft is what remains of the total, or less if the time will run out first at the speed so far.
func (s *search) workLeft(total float64) float64 {
	spent := float64(s.budget.Spent())
	if left, limited := s.budget.TimeLeft(); limited {
		return min(total-spent, spent*float64(left)/float64(1+s.budget.Now().Sub(s.began)))
	}
	return total - spent
}

// epoch does about so much work, but goes on with a move that gains greatly while the total allows.
func (s *search) epoch(work, total float64) (turns int) {
	share, corrects := 1-(1-moveShare-correctionShare)/2, s.dense.width > 0 && s.filter.RowWork(1) > 0
	if corrects {
		share = moveShare
	}
	t := turn{passes: work / float64(s.passWork()), time: s.budget.Share(share), until: s.budget.Spent() + int64(share*work)}
	needed := shortestMove * float64(s.passWork())
	for great := false; !s.budget.Stopped(); turns++ {
		// No move begins that would leave no time for the rest of the epoch.
		if !great && (t.over(s) || s.workLeft(math.Inf(1)) < needed+float64((1-share)*work/2)) || s.workLeft(total) < needed {
			break
		}
		great = s.takeTurn(t)
	}
	if s.descend(1); corrects && !s.budget.Stopped() && s.workLeft(math.Inf(1)) >= shortestCorrection*float64(s.passWork()) {
		s.correct(int64(correctionShare * work))
	}
	s.descend(math.MaxInt)
	return turns
}

// takeTurn makes the move that has had the least work.
func (s *search) takeTurn(t turn) (great bool) {
	next := 0
	for k, r := range s.records {
		if r.charged < s.records[next].charged {
			next = k
		}
	}
	r, energy, before := &s.records[next], s.kept.energy, s.budget.Spent()
	t.failures = r.failures
	moves[next](s, t)
	switch gain, spent := (energy-s.kept.energy)/float64(s.n), s.budget.Spent()-before+1; {
	case gain > greatGain:
		r.failures = 0
		return true
	case gain > fairGain:
		*r = record{r.charged + spent/fairDiscount, 0}
	default:
		*r = record{r.charged + spent, r.failures + 1}
	}
	return false
}
