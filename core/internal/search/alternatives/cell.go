package alternatives

import (
	"slices"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/internal/stated"
)

// A cell is its parent with one of the source's variables kept to a range. The root has no parent.
type cell struct {
	parent          *cell
	variable        int
	lowest, highest int64
	// bound is at most the energy of each labeling in it.
	bound  float64
	number int
}

// A part is a lowered problem with some of the question's labelings, which back leads to.
type part struct {
	*core.Problem
	back func(core.Labeling) core.Labeling
}

func onSameBits(q *core.Problem) part {
	return part{q, func(x core.Labeling) core.Labeling { return x }}
}

// A space is the source's own variables. It makes the problems of cells.
type space struct {
	p       *core.Problem
	domains []stated.Domain
	// model is nil unless the problem is one with integers or labels. A part is then a narrower model, which a prover may take as it is stated.
	model *stated.Model
}

func newSpace(p *core.Problem) *space {
	s := &space{p: p, domains: make([]stated.Domain, p.Source.Own(p.Function.N()))}
	for u := range s.domains {
		s.domains[u] = stated.DomainOf(p, u)
	}
	if stated.Encoded(p) && !stated.OfArrays(p) {
		s.model = stated.Of(stated.Unlowered(p))
	}
	return s
}

func (s *space) value(x core.Labeling, u int) int64 {
	if encoding := s.p.Source.Encoding; len(encoding) > 0 {
		return encoding[u].Value(x)
	}
	return int64(x[u])
}

func (s *space) holds(c *cell, x core.Labeling, b *budget.Budget) bool {
	for ; c.parent != nil; c = c.parent {
		b.Spend(1)
		if value := s.value(x, c.variable); value < c.lowest || value > c.highest {
			return false
		}
	}
	return true
}

func (s *space) domainsIn(c *cell) []stated.Domain {
	domains := slices.Clone(s.domains)
	for ; c.parent != nil; c = c.parent {
		d := &domains[c.variable]
		d.Lowest, d.Highest = max(d.Lowest, c.lowest), min(d.Highest, c.highest)
	}
	return domains
}

// linear states the value of u in the variables that the rows of a part are on.
func (s *space) linear(u int) (terms []core.Term, constant float64) {
	if encoding := s.p.Source.Encoding; len(encoding) > 0 && s.model == nil {
		return encoding[u].Bits, float64(encoding[u].Lowest)
	}
	return []core.Term{{Variable: u, Weight: 1}}, 0
}

// part is the question within the domains, with further rows.
func (s *space) part(domains []stated.Domain, rows []core.Constraint) (part, error) {
	if s.model != nil {
		q := &core.Problem{Model: s.model.Within(domains, rows)}
		return part{q, func(y core.Labeling) core.Labeling { return stated.Bits(s.p, stated.Decode(q.Source, y)) }}, q.Lower()
	}
	q := *s.p
	q.Evidence, q.Constraints = slices.Clone(q.Evidence), slices.Concat(q.Constraints, rows)
	q.Model, q.Source.Names = nil, nil
	observed := make(map[int]uint8, len(q.Evidence))
	for _, a := range q.Evidence {
		observed[a.Variable] = a.Value
	}
	fix := func(bit int, value uint8) {
		if given, seen := observed[bit]; !seen {
			q.Evidence = append(q.Evidence, core.Assignment{Variable: bit, Value: value})
		} else if given != value {
			q.Constraints = append(q.Constraints, core.AtLeast(1))
		}
	}
	for u, d := range domains {
		if d == s.domains[u] {
			continue
		}
		switch bits, lowest := s.linear(u); {
		case d.Labels:
			for _, bit := range slices.Concat(bits[:d.Lowest], bits[d.Highest+1:]) {
				fix(bit.Variable, 0)
			}
		case len(bits) == 1 && bits[0].Weight == 1:
			fix(bits[0].Variable, uint8(d.Lowest-s.domains[u].Lowest))
		default: // An integer may have several patterns of bits.
			q.Constraints = append(q.Constraints, core.Constraint{Terms: bits, Lower: float64(d.Lowest) - lowest, Upper: float64(d.Highest) - lowest})
		}
	}
	return onSameBits(&q), nil
}

// fixedIn marks those of the source's n variables that the evidence leaves one value.
func fixedIn(p *core.Problem, n int) []bool {
	observed := make([]bool, p.Function.N())
	for _, a := range p.Evidence {
		observed[a.Variable] = true
	}
	if len(p.Source.Encoding) == 0 {
		return observed[:n]
	}
	fixed := make([]bool, n)
	for u, v := range p.Source.Encoding {
		fixed[u] = !slices.ContainsFunc(v.Bits, func(bit core.Term) bool { return !observed[bit.Variable] })
	}
	return fixed
}
