package meanfield

import (
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/parallel"
	"qpbf/core/internal/base/random"
)

const (
	// Threads descend at once in bands of so many variables.
	bandSize = 1 << 13
	// A move must gain leastGain, in units, so that rounding starts no cycle. A band has at most mostSweeps.
	leastGain, mostSweeps = 1e-5, 32
	// A descent ends at so many rounds that gain nothing. After the first two, each moves a quarter as many variables as the last.
	mostFailures = 7
)

// sweep is iterated conditional modes (Besag 1986) within each band. Only one variable in 2^thinning may move.
func (s *search) sweep(x *state, band, thinning int, seed uint64) (moved bool) {
	works, moves := make([]int64, (s.n+band-1)/band), make([]bool, (s.n+band-1)/band)
	parallel.For(s.threads, len(works), s.budget.Stopped, func(_, k int) {
		low, high, paced := k*band, min(s.n, (k+1)*band), budget.Paced(s.budget.Stopped)
		for sweeps, again := 0, true; again && sweeps < mostSweeps && !paced(high-low); sweeps++ {
			again = false
			var spent int64
			for p := low; p < high; p++ {
				if !x.unsettled[p] {
					continue
				}
				x.unsettled[p] = false
				label, work := s.best(x.costs, p, x.labels[p]), 2+s.labels
				if s.cost(x.costs, p, x.labels[p])-s.cost(x.costs, p, label) > leastGain && random.Scatter(seed+uint64(p))&(1<<thinning-1) == 0 {
					work += s.move(x, p, label, low, high)
					again, moves[k] = true, true
				}
				if spent += int64(work); paced(work) {
					return
				}
			}
			works[k] += spent + int64(high-low)
		}
	})
	for k, work := range works {
		s.budget.Spend(work)
		moved = moved || moves[k]
	}
	return moved
}

// descend moves single variables of s.kept for at most so many rounds. A round holds the lattice's
// part and the other bands still, which is a bound by the tangent where the pairs attract.
func (s *search) descend(rounds int) {
	for failures := 0; rounds > 0 && failures < mostFailures && !s.budget.Stopped(); {
		band := bandSize
		if failures > 0 {
			band = s.n
		}
		moved, gained := s.attempt(func() bool { return s.sweep(s.kept, band, 2*max(0, failures-1), s.rng.Uint64()) })
		switch {
		case gained:
			rounds--
		case !moved || s.attracts:
			return
		default:
			failures++
		}
	}
}
