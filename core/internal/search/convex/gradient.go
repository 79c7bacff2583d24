package convex

import (
	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/search/annealing"
)

const (
	// A step is stride over the stiffest mode. Beyond 4, that mode's oscillation would grow without end.
	stride = 3.2
	// Each step loses a share of its velocity, which is friction over the number of steps.
	friction = 6
	// The others see that a spin has moved once that is by more than slack over the number of steps.
	slack = 1.5
	// The spins start within this of the middle.
	scatter = 0.3
)

// The shift falls from the first to the last of these shares of the one that makes the function convex.
var firstShift, lastShift = annealing.Range{Low: 1, High: 1.15}, annealing.Range{Low: 0.2, High: 0.6}

// descendRelaxation minimises the function over spins in [-1, 1], by projected gradient with momentum,
// and rounds them. A shift of the diagonal, which is constant on labelings, makes it convex at first. As
// the shift falls, the spins are pushed from the middle: this is graduated nonconvexity (Blake and Zisserman 1987).
// A step costs only the rows of the spins that move, and most soon rest at a bound.
func descendRelaxation(m *matrix, s *spectrum, steps int, effort *budget.Effort) core.Labeling {
	spins, seen, velocity, mobility := make([]float32, m.n), make([]float32, m.n), make([]float32, m.n), make([]float32, m.n)
	length := stride / (s.greatest - s.least)
	for u, d := range s.diagonal {
		spins[u], mobility[u] = float32(scatter)*(float32(2*effort.Rand.Float32())-1), float32(length/d)
	}
	field, momentum, unseen := m.newField(), float32(1-friction/float64(steps)), float32(slack/float64(steps))
	first, last := firstShift.Draw(effort.Rand), lastShift.Draw(effort.Rand)
	for step := 0; step < steps && !effort.Poll(); step++ {
		shift := first + (last-first)*float64(step)/float64(steps)
		spring := float32(-s.least * shift * length)
		for u, from := range spins {
			v := float32(momentum*velocity[u]) - float32(mobility[u]*field[u]) - float32(spring*seen[u])
			to := from + v
			if to > 1 {
				to, v = 1, 0
			} else if to < -1 {
				to, v = -1, 0
			}
			spins[u], velocity[u] = to, v
		}
		effort.Spend(4 * int64(m.n))
		for u, spin := range spins {
			if change := spin - seen[u]; change > unseen || change < -unseen {
				seen[u] = spin
				if effort.Spend(m.addRow(field, u, change)); effort.Poll() {
					break
				}
			}
		}
	}
	x := make(core.Labeling, m.n)
	for u, spin := range spins {
		if spin > 0 {
			x[u] = 1
		}
	}
	return x
}
