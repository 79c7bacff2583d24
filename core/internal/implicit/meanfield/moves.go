package meanfield

import "qpbf/core/internal/base/budget"

const (
	// A run of mean field has at least fewestSteps, and at most mostSteps or annealShare of an epoch. It leaves some of the time for the fusion.
	fewestSteps, mostSteps, annealShare, annealTime = 7, 200, 0.2, 0.8
	// Steps overshoot by leastOvershoot to mostOvershoot.
	leastOvershoot, mostOvershoot = 0.6, 1.8
	// Expansions look at the variables within about nearDoubt, in units, where many couplings make a cut dear.
	nearDoubt = 0.15
)

// A turn tells a move the passes of its epoch, when the epoch's moves should end by time and by work, and how often it has just failed.
type turn struct {
	passes   float64
	time     *budget.Budget
	until    int64
	failures int
}

func (t turn) over(s *search) bool { return s.budget.Spent() >= t.until || t.time.Stopped() }

func (t turn) steps() int { return int(min(max(annealShare*t.passes, fewestSteps), mostSteps)) }

// moves try to improve s.kept, and are first tried in this order.
var moves = [...]func(*search, turn){regrouping, expansion, restart, relabelling, reheating}

func regrouping(s *search, t turn) {
	if s.regroup(t.failures) {
		s.propose(schedule{steps: fewestSteps, heat: s.between(0.25, 0.4), from: s.trial.labels})
	}
}

func expansion(s *search, t turn) {
	doubt := float32(nearDoubt * s.between(0.5, 2))
	if len(s.links) > 0 && s.rng.IntN(2) == 0 {
		doubt = banned / 2
	}
	s.attempt(func() bool { return s.expand(doubt, t) })
}

// restart begins hot, and so forgets which labels the unaries would have spread first.
func restart(s *search, t turn) {
	steps := max(firstSteps, t.steps())
	s.propose(schedule{steps: steps, heat: s.between(0.6, min(2.2, float64(steps+3)/firstSteps)), easing: s.between(0, 0.95)})
}

func relabelling(s *search, _ turn) {
	s.relabel()
	s.propose(schedule{steps: fewestSteps, heat: s.between(0.25, 0.6), from: s.trial.labels})
}

func reheating(s *search, t turn) {
	s.propose(schedule{steps: max(fewestSteps, t.steps()/2), heat: s.between(0.6, 1.6), from: s.kept.labels})
}

// propose sometimes overshoots even where the signs do not vouch for that.
func (s *search) propose(plan schedule) {
	if s.attracts || s.rng.IntN(3) == 0 {
		plan.overshoot = s.between(leastOvershoot, mostOvershoot)
	}
	if _, finished := s.anneal(plan, s.budget.Share(annealTime)); finished {
		s.fuse()
	}
}

func (s *search) between(low, high float64) float64 { return low + float64(s.rng.Float64()*(high-low)) }
