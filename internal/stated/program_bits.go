package stated

import (
	"math"
	"slices"

	"qpbf/core"
	"qpbf/internal/exact"
)

// follow ties the objective to a function that was rounded, whose energies count. A linear one takes its weights, since that often leaves no distance.
func (g *Program) follow(p *core.Problem, m *Model) {
	f, e := p.Function, newEncoding(&m.domains)
	if f.M() > 0 || slices.ContainsFunc(g.Objective, Product.Quadratic) {
		g.Distance = 2 * m.link.distance
		return
	}
	g.Objective = append(g.Objective[:0], Product{f.Constant(), [2]Factor{one, one}})
	for u := range m.n {
		own := e.expansion(u)
		if own.bits() == 0 || f.Linear()[own.first] == 0 {
			continue
		}
		w := f.Linear()[own.first]
		g.Objective = append(g.Objective, Product{w, [2]Factor{{Variable: int32(u)}, one}})
		for _, part := range exact.TwoProduct(-w, own.offset) {
			if part != 0 {
				g.Objective = append(g.Objective, Product{part, [2]Factor{one, one}})
			}
		}
		for k := range own.bits() {
			g.Distance += 2 * math.Abs(math.FMA(w, own.weight(k), -f.Linear()[own.first+k]))
		}
	}
}

// CheapestBits is the labeling that stands for these values in a lowered problem. An integer may have two patterns, whose linear terms can round apart.
func CheapestBits(p *core.Problem, values []int64) core.Labeling {
	m, ours := p.Model.(*Model)
	if !ours {
		return converted[uint8](values)
	}
	x, e := Bits(p, values), newEncoding(&m.domains)
	for u := 0; u < len(e.firsts) && !m.link.exact && p.Function.M() == 0; u++ {
		own := e.expansion(u)
		top := own.bits() - 1
		if top < 1 || slices.ContainsFunc(p.Evidence, func(a core.Assignment) bool { return a.Variable == own.first }) {
			continue
		}
		bits, weights := x[own.first:][:top+1], p.Function.Linear()[own.first:]
		rest := values[u] - int64(own.offset) - int64(1-bits[top])*int64(own.weight(top))
		if rest < 0 || rest >= 1<<top {
			continue
		}
		var change exact.Sum
		other := core.Labeling{}
		for k, bit := range bits {
			other = append(other, uint8((rest|int64(1-bits[top])<<top)>>k&1))
			change.Add(weights[k] * (float64(other[k]) - float64(bit)))
		}
		if change.Nearest() < 0 {
			copy(bits, other)
		}
	}
	return p.Settle(x)
}
