package beliefs

import (
	"math/rand/v2"

	"qpbf/core/internal/base/kernel"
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

// shake gives each message to a higher variable the value that a random label would.
func (g *network) shake(rng *rand.Rand) {
	for u := range g.graph.Variables(g.stopped) {
		others, _ := g.graph.Row(u)
		from, sign := g.start[u], 1-2*rng.Int32N(2)
		first, isSpread := spread(others, g.start[u+1]-from)
		for k, v := range others {
			if isSpread {
				k = int(v) - first
			}
			step := sign*g.capacity[from+k] - g.out[from+k]
			g.out[from+k] += step
			g.belief[v] += step
		}
	}
}

// round visits each variable: it updates the messages from higher variables,
// takes a label, and updates the messages to them. The score is twice the
// labeling's energy, less a constant, unless the round was stopped.
func (g *network) round() (score int64) {
	belief, pull := g.belief, g.pull
	clear(pull)
	for u := range g.graph.Variables(g.stopped) {
		others, _ := g.graph.Row(u)
		from, to := g.start[u], g.start[u+1]
		capacity, in, out := g.capacity[from:to], g.in[from:to], g.out[from:to]
		if first, ok := spread(others, to-from); ok {
			mask := g.label(u, kernel.Gather(capacity, in, out, belief[first:]), &score)
			kernel.Scatter(capacity, in, out, belief[first:], pull[first:], belief[u], mask)
			continue
		}
		var above int32
		for k, c := range capacity {
			in[k] += kernel.Damp(in[k], belief[others[k]], out[k], c)
			above += in[k]
		}
		mask := g.label(u, above, &score)
		for k, c := range capacity {
			v, step := others[k], kernel.Damp(out[k], belief[u], in[k], c)
			out[k] += step
			belief[v] += step
			pull[v] += c ^ mask - mask
		}
	}
	return score
}

// label takes in the sum of the messages from above, labels u and scores that.
// It returns -1 for label 1, and else 0.
func (g *network) label(u int, above int32, score *int64) (mask int32) {
	g.belief[u] += above - g.above[u]
	g.above[u] = above
	// Lower variables count by their labels and not their messages, which settles ties.
	known := g.unary[u] + g.pull[u]
	mask = (known + above) >> 31
	g.labeling[u] = uint8(mask & 1)
	*score -= int64(known ^ mask - mask)
	return mask
}
