package stated

import (
	"cmp"
	"fmt"
	"strconv"

	"qpbf/core"
)

// SetCutoff says that for any feasible point with an energy below this one, the Assumed bounds keep one that is as good.
func (m *Model) SetCutoff(energy float64) { m.origins.cutoff = []float64{energy} }

// HasCutoff reports whether a good enough labeling would show that the problem's Assumed bounds cannot matter.
func HasCutoff(p *core.Problem) bool {
	m, ours := p.Model.(*Model)
	return ours && m.origins.cutoff != nil && !m.isVoidedIn(p)
}

func (m *Model) meetsCutoff(p *core.Problem) bool {
	return m.origins.cutoff != nil && Energy(p) < m.origins.cutoff[0]
}

// WhyAssumed is a clause for a problem whose [Weakest] origin is Assumed.
func WhyAssumed(p *core.Problem) string {
	m := p.Model.(*Model)
	for u := range m.n {
		if lower, upper := m.origins.of(u); max(lower, upper) == Assumed {
			return "a bound of " + m.quote(u) + " was only assumed"
		}
	}
	return "the bounds or steps of some variables were chosen for another sense, other evidence or other constraints"
}

// AtAssumedBounds lists as "name = value" the variables that the answer has at a bound which the author did not state, and which may matter.
func AtAssumedBounds(p *core.Problem) (reached []string) {
	m := p.Model.(*Model)
	voided := m.isVoidedIn(p)
	for u, value := range Values(p) {
		if u >= len(m.origins.lower) {
			break
		}
		for _, end := range [...][2]int64{{m.Domain(u).Lowest, int64(m.origins.lower[u])}, {m.Domain(u).Highest, int64(m.origins.upper[u])}} {
			if origin := Origin(end[1]); value == end[0] && (origin == Assumed || origin == Dominated && voided) {
				reached = append(reached, fmt.Sprintf("%s = %s", m.quote(u), Spell(value, ScaleOf(p, u))))
			}
		}
	}
	return reached
}

func (m *Model) quote(u int) string {
	var name string
	if m.Names != nil {
		name = m.Names[u]
	}
	return strconv.Quote(cmp.Or(name, "x"+strconv.Itoa(u)))
}

// DescribeValues says which values one of the source's own variables may have, and why if the author did not say so.
func DescribeValues(p *core.Problem, u int) string {
	d, scale := DomainOf(p, u), ScaleOf(p, u)
	span := fmt.Sprintf("from %s to %s", Spell(d.Lowest, scale), Spell(d.Highest, scale))
	m, ours := p.Model.(*Model)
	switch {
	case ours && m.IsContinuous(u):
		return fmt.Sprintf("it is continuous, but is kept to steps of %s %s", Spell(1, scale), span)
	case ours && m.origins.isDominated(u):
		return "it is an integer that is kept " + span + ", since the model lacks a bound for it"
	}
	return "it is an integer " + span
}
