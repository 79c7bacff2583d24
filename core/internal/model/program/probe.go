package program

import (
	"slices"

	"qpbf/core/internal/model"
)

// Probing gets probeWork for each term of the program, and leastProbing.
const probeWork, leastProbing = 300, 1e6

// Probe tries both values of binary variables, and keeps what holds with either (Savelsbergh 1994). It reports whether the rows may still be met.
func (g *Propagator) Probe() bool {
	limit := g.Budget.Spent() + leastProbing + probeWork*int64(g.Size())
	var lower []change
	for u := range int32(g.N()) {
		if g.Budget.Spent() > limit || g.Budget.Poll() {
			break
		}
		d, mark := g.Now[u], g.Mark()
		if !Binary(d) {
			continue
		}
		if !g.Try(u, Only(d.Lower)) {
			if !g.Try(u, Only(d.Upper)) {
				return false
			}
			continue
		}
		lower = lower[:0]
		for _, c := range g.trail[mark:] {
			lower = append(lower, change{c.variable, g.Now[c.variable]})
		}
		g.Undo(mark)
		if g.Try(u, Only(d.Upper)) {
			for k, c := range lower {
				other := g.Now[c.variable]
				lower[k].before = model.Range{Lower: min(c.before.Lower, other.Lower), Upper: max(c.before.Upper, other.Upper)}
			}
			g.Undo(mark)
		}
		if slices.ContainsFunc(lower, func(c change) bool { return !g.Narrow(c.variable, c.before) }) || !g.Propagate() {
			return false
		}
	}
	return true
}
