package convex

import (
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/kernel"
)

const mostPartners = 8

// partners are a variable's heaviest pairs, the heaviest first. Those that it lacks have weight 0.
type partners [mostPartners]kernel.Link

// findPartners is incomplete if it was stopped.
func findPartners(m *matrix, effort *budget.Effort) []partners {
	all, scratch := make([]partners, m.n), make([]kernel.Link, m.n)
	for u := 0; u < m.n && !effort.Poll(); u++ {
		row, own, lightest := m.row(u, scratch), &all[u], float32(0)
		for _, l := range row {
			if size(l.Weight) > lightest {
				own.insert(l)
				lightest = size(own[mostPartners-1].Weight)
			}
		}
		effort.Spend(int64(100 + 2*len(row)))
	}
	return all
}

// insert drops the lightest.
func (p *partners) insert(l kernel.Link) {
	at := mostPartners - 1
	for ; at > 0 && size(p[at-1].Weight) < size(l.Weight); at-- {
		p[at] = p[at-1]
	}
	p[at] = l
}
