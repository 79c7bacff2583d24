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
	// The first labeling comes from so many steps and this heat, in at most firstShare of the time.
	firstSteps, firstHeat, firstShare = 12, 0.7, 0.85
	// Steps overshoot by leastOvershoot to mostOvershoot.
	leastOvershoot, mostOvershoot = 0.5, 1.8
	// Of an epoch, so much goes to the moves, and so much to correcting the filter if it errs. The rest is for the descent after that.
	moveShare, correctionShare = 0.55, 0.25
	// A run of mean field has at least fewestSteps, and at most mostSteps or this share of an epoch.
	fewestSteps, mostSteps, annealShare = 8, 200, 0.3
	// Work that lowers the energy by fruitfulGain for each variable, in units, counts for only a part of itself when moves take turns.
	fruitfulGain, fruitfulDiscount = 1e-5, 4
	// Expansions look at the variables within about nearDoubt, in units, where many couplings make a cut dear.
	nearDoubt = 0.15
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
	// charged is the work that counts against each of the moves.
	charged []int64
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
	s := &search{field: f, rng: rng, began: b.Now(), kept: f.newState(labels), trial: f.newState(nil), shares: make([]float32, len(f.unary))}
	s.cutter.nodes, s.charged = make([]int32, f.n), make([]int64, len(moves))
	return s
}

// begin finds a first labeling, and fuses it with one that came in. It reports whether s.kept then has either.
func (s *search) begin(cameIn bool) bool {
	plan, within := schedule{steps: firstSteps, heat: firstHeat}, s.budget.Share(firstShare)
	if s.attracts {
		// Among many labels the shares start small, and have further to go.
		plan.overshoot = min(mostOvershoot, float64(s.labels)/2)
	}
	if left, limited := within.TimeLeft(); limited {
		// Where there is time for only one run, it takes it all. A few steps have no time to cool down.
		passes := float64(left) * float64(s.threads) / float64(s.passWork())
		if plan.heat *= min(1, 0.25+passes/firstSteps); passes < 3*firstSteps {
			plan.steps *= 2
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
	s.descend(1)
	return true
}

// A turn is what a move may take: steps of mean field, time, and work up to a count.
type turn struct {
	steps int
	time  *budget.Budget
	until int64
}

func (t turn) over(s *search) bool { return s.budget.Spent() >= t.until || t.time.Stopped() }

// moves try to improve s.kept.
var moves = [...]func(s *search, t turn){
	// A hot start forgets which labels the unaries would have spread first.
	func(s *search, t turn) {
		s.propose(schedule{steps: t.steps, heat: s.between(1, 2.2)}, t.time)
	},
	func(s *search, t turn) {
		s.merge()
		s.propose(schedule{steps: fewestSteps, heat: s.between(0.25, 0.6), from: s.trial.labels}, t.time)
	},
	func(s *search, t turn) {
		s.relabel()
		s.propose(schedule{steps: fewestSteps, heat: s.between(0.25, 0.6), from: s.trial.labels}, t.time)
	},
	func(s *search, t turn) {
		doubt := float32(nearDoubt * s.between(0.5, 2))
		if len(s.links) > 0 && (s.dense.width == 0 || s.rng.IntN(2) == 0) {
			doubt = banned / 2
		}
		s.attempt(func() bool { return s.expand(doubt, t) })
	},
	func(s *search, t turn) {
		s.propose(schedule{steps: max(fewestSteps, t.steps/2), heat: s.between(0.6, 1.6), from: s.kept.labels}, t.time)
	},
}

func (s *search) between(low, high float64) float64 { return low + float64(s.rng.Float64()*(high-low)) }

// propose sometimes overshoots where the signs do not vouch for them.
func (s *search) propose(plan schedule, within *budget.Budget) {
	if s.attracts || s.rng.IntN(3) == 0 {
		plan.overshoot = s.between(leastOvershoot, mostOvershoot)
	}
	if _, finished := s.anneal(plan, within); finished {
		s.fuse()
	}
}

// epoch does about so much work, or what the time allows.
func (s *search) epoch(work int64) {
	share, corrects := 1-(1-moveShare-correctionShare)/2, s.dense.width > 0 && s.filter.RowWork(1) > 0
	if corrects {
		share = moveShare
	}
	t := turn{steps: int(min(max(annealShare*float64(work)/float64(s.passWork()), fewestSteps), mostSteps)), time: s.budget.Share(share)}
	for t.until = s.budget.Spent() + int64(share*float64(work)); !t.over(s); {
		next := 0
		for k, charged := range s.charged {
			if charged < s.charged[next] {
				next = k
			}
		}
		energy, spent := s.kept.energy, s.budget.Spent()
		moves[next](s, t)
		if spent = s.budget.Spent() - spent; energy-s.kept.energy > fruitfulGain*float64(s.n) {
			spent /= fruitfulDiscount
		}
		s.charged[next] += spent + 1
	}
	if corrects {
		s.descend(1)
		s.correct(int64(correctionShare * float64(work)))
	}
	s.descend(math.MaxInt)
}
