package linear

import (
	"math"

	"qpbf/core/internal/model/program"
)

func withObjectiveRow(p *program.Program) *program.Program {
	q := p.Extended()
	row := q.AddRow(p.CostRow(), program.AtMost(program.Infinite))
	for _, t := range p.ProductsOf(program.Objective) {
		q.AddProduct(row, t.U, t.V, t.Weight)
	}
	return q.Index()
}

// visitUnrelaxed decides the binary variables first, those with the most conflicts before the others (Boussemart and others 2004).
// The rest are often determined by then, as start times are, and their cheapest values will do.
func (t *Tree) visitUnrelaxed(n *node) {
	h, now := &t.history, t.domains.Now
	n.bound = max(n.bound, t.domains.Constant+t.domains.Reach[t.domains.M()-1].Lower)
	u, binary := int32(-1), false
	for v, d := range now {
		if program.Fixed(d) {
			continue
		}
		if own := program.Binary(t.domains.Domains[v]); u < 0 || own && !binary || own == binary && h.conflicts[v] > h.conflicts[u] {
			u, binary = int32(v), own
		}
	}
	t.budget.Spend(int64(2 * len(now)))
	if !binary {
		x := make([]int64, len(now))
		for v, d := range now {
			if x[v] = d.Lower; t.domains.Cost[v] < 0 {
				x[v] = d.Upper
			}
		}
		if t.offer(x) && !t.Ties && len(t.domains.ProductsOf(program.Objective)) == 0 || u < 0 {
			t.close()
			return
		}
	}
	d := now[u]
	last, up := d.Lower+(d.Upper-d.Lower-1)/2, t.domains.Cost[u] < 0
	if h.guide != nil && (binary || t.domains.Cost[u] == 0) {
		up = h.guide[u] > last
	} else if binary {
		up = t.impact(u, d.Upper) < t.impact(u, d.Lower)
	}
	t.branch(n, u, last, 0, up)
}

// impact is what a value adds to the bound and, far behind that, how much it takes from the domains (Refalo 2004).
func (t *Tree) impact(u int32, value int64) float64 {
	g := t.domains
	mark, before := g.Mark(), g.Reach[g.M()-1].Lower
	if !g.Try(u, program.Only(value)) {
		return math.Inf(1)
	}
	impact := float64(g.Reach[g.M()-1].Lower-before) + 1 - 1/(1+g.Shrinkage(mark))
	g.Undo(mark)
	return impact
}
