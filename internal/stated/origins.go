package stated

import (
	"errors"
	"fmt"
	"slices"

	"qpbf/core"
)

// An Origin says where a bound on a variable comes from, and so what may be proven with it. A greater one is weaker.
type Origin int32

const (
	// Stated bounds are the author's own.
	Stated Origin = iota
	// Implied bounds follow from the rows. Every feasible point keeps to them, but need not once rows are dropped.
	Implied
	// Dominated bounds cut off only points for which a feasible one within them is as good. That point has the same
	// values where both bounds are Stated or Implied. They keep feasibility and the optimum, but not the next best points.
	Dominated
	// Assumed bounds may cut off every optimum, and every feasible point. Nothing can be proven with them.
	Assumed
)

// origins has those of each variable's bounds. The lists are nil while all are Stated.
type origins struct {
	lower, upper []int32
	// scales has 0 for an integer, and for a continuous variable how many of the model's steps make 1. It is nil without any.
	scales []int32
	// cutoff, unless it is nil, has one energy. Below it the Assumed bounds are as good as Dominated.
	cutoff []float64
	// rows are those that stand for an indicator or a set only within bounds that are not Stated, in ascending order.
	// For each, switches has 2·u + b if it binds where the bit u has the value b, and -1 for a set.
	rows, switches []int32
}

// RestsOnBounds says that a row stands for the author's constraint only within the bounds, once their origins are set.
// when is nil unless it is an indicator. Rows come in ascending order.
func (m *Model) RestsOnBounds(row int, when *core.Assignment) {
	if m.origins.lower == nil {
		return
	}
	literal := -1
	if when != nil {
		literal = 2*when.Variable + int(when.Value)
	}
	m.origins.rows, m.origins.switches = append(m.origins.rows, index(row)), append(m.origins.switches, index(literal))
}

// HasOrigins reports whether some bound is not Stated.
func (m *Model) HasOrigins() bool { return m.origins.lower != nil || m.origins.scales != nil }

// SetOrigins says where the bounds of u come from, once all variables have been added.
func (m *Model) SetOrigins(u int, lower, upper Origin) {
	if m.origins.lower == nil {
		if lower == Stated && upper == Stated {
			return
		}
		m.origins.lower, m.origins.upper = make([]int32, m.n), make([]int32, m.n)
	}
	m.origins.lower[u], m.origins.upper[u] = int32(lower), int32(upper)
}

// Origins says where the bounds of u come from. Both are at least Dominated for a continuous variable
// that is kept to whole steps. A Dominated bound is Assumed once the sense or the evidence has voided its proof.
func (m *Model) Origins(u int) (lower, upper Origin) {
	if lower, upper = m.origins.of(u); max(lower, upper) >= Dominated && m.voids() {
		return lower.voided(), upper.voided()
	}
	return lower, upper
}

func (o *origins) of(u int) (lower, upper Origin) {
	if o.lower != nil {
		lower, upper = Origin(o.lower[u]), Origin(o.upper[u])
	}
	if o.scales != nil && o.scales[u] > 0 {
		return max(lower, Dominated), max(upper, Dominated)
	}
	return lower, upper
}

func (o Origin) voided() Origin {
	if o == Dominated {
		return Assumed
	}
	return o
}

func (o *origins) weakest() (weakest Origin) {
	for u := range max(len(o.lower), len(o.scales)) {
		lower, upper := o.of(u)
		weakest = max(weakest, lower, upper)
	}
	return weakest
}

func (o *origins) isDominated(u int) bool {
	lower, upper := o.of(u)
	return max(lower, upper) >= Dominated
}

// voids reports whether the model asks another question than the one for which bounds were found to be Dominated.
func (m *Model) voids() bool {
	return m.negated != nil || slices.ContainsFunc(m.evidence.variables, func(u int32) bool { return m.origins.isDominated(int(u)) })
}

// Weakest is the weakest origin of any bound of the problem, whether or not that has been lowered. Assumed
// bounds count as Dominated once the problem's labeling is so good that every point beyond them is known to be worse.
func Weakest(p *core.Problem) Origin {
	m, ours := p.Model.(*Model)
	if !ours {
		return Stated
	}
	switch weakest := m.origins.weakest(); {
	case weakest < Dominated:
		return weakest
	case m.isVoidedIn(p) || weakest == Assumed && !m.meetsCutoff(p):
		return Assumed
	}
	return Dominated
}

func (m *Model) isVoidedIn(p *core.Problem) bool {
	return m.voids() || p.Function != nil && !m.keepsDominance(p)
}

// keepsDominance reports whether p is still the model's lowering, with no evidence on a variable that has a Dominated bound.
func (m *Model) keepsDominance(p *core.Problem) bool {
	if !m.isLinkedTo(p) {
		return false
	}
	e := newEncoding(&m.domains)
	return !slices.ContainsFunc(p.Evidence, func(a core.Assignment) bool {
		return a.Variable < 0 || a.Variable >= e.ownBits || m.origins.isDominated(e.owner(a.Variable))
	})
}

func (o *origins) check(n int) error {
	if len(o.rows) != len(o.switches) || !slices.IsSorted(o.rows) || slices.ContainsFunc(o.switches, func(literal int32) bool { return literal < -1 || int(literal) >= 2*n }) {
		return fmt.Errorf("the rows that rest on bounds must ascend, and each needs a switch among the %d variables, or -1", n)
	}
	if o.cutoff != nil && (len(o.cutoff) != 1 || checkWeights(o.cutoff...) != nil) {
		return errors.New("the cutoff of the assumed bounds must be one finite energy")
	}
	if o.scales != nil && (len(o.scales) != n || slices.ContainsFunc(o.scales, func(scale int32) bool { return scale < 0 })) {
		return fmt.Errorf("the scales must have one entry for each of the %d variables, and none below 0", n)
	}
	if o.lower == nil && o.upper == nil {
		return nil
	}
	if len(o.lower) != n || len(o.upper) != n {
		return fmt.Errorf("the origins of the bounds must have one entry for each of the %d variables", n)
	}
	for _, origin := range slices.Concat(o.lower, o.upper) {
		if origin < int32(Stated) || origin > int32(Assumed) {
			return fmt.Errorf("a bound has the origin %d, and only those from %d to %d are known", origin, Stated, Assumed)
		}
	}
	return nil
}
