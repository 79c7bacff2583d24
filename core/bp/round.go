package bp

import (
	"math/rand/v2"

	"qpbf/core/internal/kernel"
)

// breakSymmetry nudges the variables that have no unary term. Without any, all
// messages would stay 0.
func (g *network) breakSymmetry(rng *rand.Rand) {
	nudge := 1 + g.meanEdge/64
	for u, a := range g.unary {
		if a == 0 {
			g.belief[u] = rng.Int32N(2*nudge+1) - nudge
		}
	}
}

// shake makes each variable tell the higher ones that it has a random label.
func (g *network) shake(rng *rand.Rand) {
	for u := range g.labeling {
		if g.stopped(u) {
			return
		}
		g.scatter(u, rng.Int32N(1<<30)-1<<29, 0)
	}
}

// round updates every message and labels every variable. The score is twice the
// labeling's energy, less a constant.
func (g *network) round() (score int64, finished bool) {
	clear(g.pull)
	for u := range g.labeling {
		if g.stopped(u) {
			return 0, false
		}
		above := g.gather(u)
		g.belief[u] += above - g.above[u]
		g.above[u] = above

		// Lower variables count by their labels and not their messages, which settles ties.
		known := g.unary[u] + g.pull[u]
		mask := (known + above) >> 31
		g.labeling[u] = uint8(mask & 1)
		score -= int64(known ^ mask - mask)
		g.scatter(u, g.belief[u], mask)
	}
	return score, true
}

func (g *network) row(u int) (others, capacity, in, out []int32) {
	from, to := g.start[u], g.start[u+1]
	others, _ = g.f.Row(u)
	return others, g.capacity[from:to], g.in[from:to], g.out[from:to]
}

// gather updates the messages from higher variables to u, and returns their sum.
func (g *network) gather(u int) (sum int32) {
	others, capacity, in, out := g.row(u)
	if first, ok := spread(others, len(capacity)); ok {
		return kernel.Gather(capacity, in, out, g.belief[first:])
	}
	for k, v := range others {
		in[k] += kernel.Damp(in[k], g.belief[v], out[k], capacity[k])
		sum += in[k]
	}
	return sum
}

// scatter updates the messages from u to higher variables, and tells them its
// label: mask is -1 for label 1, and else 0.
func (g *network) scatter(u int, belief, mask int32) {
	others, capacity, in, out := g.row(u)
	if first, ok := spread(others, len(capacity)); ok {
		kernel.Scatter(capacity, in, out, g.belief[first:], g.pull[first:], belief, mask)
		return
	}
	for k, v := range others {
		step := kernel.Damp(out[k], belief, in[k], capacity[k])
		out[k] += step
		g.belief[v] += step
		g.pull[v] += capacity[k] ^ mask - mask
	}
}
