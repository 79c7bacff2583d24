package multilevel

import (
	"qpbf/core"
	"qpbf/core/internal/base/budget"
)

// Rounding can make a cycle of flips look downhill, so a descent has at most so many rounds.
const mostRounds = 30

// A frontier is the variables whose flips may gain.
type frontier struct {
	waiting []int32
	listed  []bool
}

func (l *level) newFrontier() *frontier { return &frontier{listed: make([]bool, l.n())} }

func (f *frontier) add(u int32) {
	if !f.listed[u] {
		f.listed[u], f.waiting = true, append(f.waiting, u)
	}
}

// flip changes x at u, and adds its neighbours to the frontier.
func (l *level) flip(x core.Labeling, u int32, f *frontier) {
	x[u] ^= 1
	for arcs := l.arcs(u); len(arcs) > 1; arcs = arcs[2:] {
		f.add(arcs[0])
	}
}

// descend flips single variables of the frontier while that gains more than rounding could fake, and returns the gain.
func (l *level) descend(x core.Labeling, f *frontier, b *budget.Budget) (gain float64) {
	var round []int32
	for k := 0; k < mostRounds && len(f.waiting) > 0; k++ {
		round, f.waiting = f.waiting, round[:0]
		for _, u := range round {
			f.listed[u] = false
			field, arcs := l.program[l.start[u]], l.arcs(u)
			for k := 0; k+1 < len(arcs); k += 2 {
				field += arcs[k+1] & -int32(x[arcs[k]])
			}
			if cost := field * (1 - 2*int32(x[u])); int(cost) < -len(arcs) {
				gain -= float64(float64(cost) * l.unit[u])
				l.flip(x, u, f)
			}
			if b.Spend(int64(10 + len(arcs))); b.Poll() {
				return gain
			}
		}
	}
	return gain
}

// merge takes from y each connected region in which it differs from x and is better, and returns the gain, and what all of y would cost.
// No pair joins two regions, so their costs add up. What it flips and its neighbours go to the frontier, unless that is nil.
func (l *level) merge(x, y core.Labeling, f *frontier, b *budget.Budget) (gain, whole float64) {
	const same, differs, reached = 0, 1, 2
	state := make([]uint8, len(x))
	for u := range x {
		state[u] = x[u] ^ y[u]
	}
	b.Spend(2 * int64(len(x)))
	var region []int32
	for first := range int32(len(x)) {
		if state[first] != differs {
			continue
		}
		region, state[first] = append(region[:0], first), reached
		cost := 0.0
		for k := 0; k < len(region); k++ {
			u, border := region[k], int32(0)
			for arcs := l.arcs(u); len(arcs) > 1; arcs = arcs[2:] {
				if v := arcs[0]; state[v] == same {
					border += arcs[1] * (2*int32(x[v]) - 1)
				} else if state[v] == differs && arcs[1] != 0 {
					state[v], region = reached, append(region, v)
				}
			}
			cost += l.shareOfCost(x, u, border)
			if b.Spend(int64(20 + 2*len(l.arcs(u)))); b.Poll() {
				return gain, whole
			}
		}
		if whole += cost; cost < 0 {
			gain -= cost
			l.flipAll(x, region, f)
		}
	}
	return gain, whole
}

// shareOfCost is what u adds to the cost of flipping a region. border is the sum of its couplings to the outside, times those neighbours' spins.
func (l *level) shareOfCost(x core.Labeling, u, border int32) float64 {
	return float64((float64(float64(border)/2*l.unit[u]) + l.indicator[u]) * (1 - 2*float64(x[u])))
}

func (l *level) flipAll(x core.Labeling, variables []int32, f *frontier) {
	for _, u := range variables {
		if f == nil {
			x[u] ^= 1
		} else {
			f.add(u)
			l.flip(x, u, f)
		}
	}
}
