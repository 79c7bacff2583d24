package stated

import (
	"errors"
	"math"
	"slices"

	"qpbf/core"
	"qpbf/internal/numbers"
)

// A link ties a lowered problem to its model, for as long as it asks the same.
type link struct {
	function *core.Function
	// rest is the fingerprint of the other fields that the lowering gave.
	rest uint64
	// digest is the lowering's, if reading its claims has worked that out already.
	digest []float64
	// exact is set if a bound on the problem's energy is one on the model's.
	exact bool
	// distance bounds how far apart the two energies are.
	distance float64
	// judge is nil unless the model scores the labelings.
	judge *judge
}

// linkedTo is the model for p, which holds the answer from now on.
func (m *Model) linkedTo(p *core.Problem, to link) *Model {
	linked := *m
	to.function, to.rest = p.Function, fingerprint(p)
	linked.answer, linked.claims, linked.link, linked.begun = answer{}, claims{}, &to, nil
	return &linked
}

// isLinkedTo reports whether p is still the model's lowering, apart from its evidence.
func (m *Model) isLinkedTo(p *core.Problem) bool {
	return m.link != nil && m.link.function == p.Function && m.link.rest == fingerprint(p)
}

// Carried restates a lower bound on the problem's model as one on the problem, which may be its lowering.
func Carried(p *core.Problem, bound float64) float64 {
	switch l := p.Model.(*Model).link; {
	case p.Function == nil:
		return bound
	case l.judge != nil && l.judge.numbers != nil && l.judge.numbers.places > 0:
		return math.Inf(-1) // The energy is that of the decimals which the numbers stand for.
	case l.exact:
		return bound
	default:
		return lessDistance(bound, l.distance)
	}
}

// Bits is the labeling that stands for these values, in a problem that has been lowered.
func Bits(p *core.Problem, values []int64) core.Labeling {
	e := newEncoding(&p.Model.(*Model).domains)
	return e.labeling(p, values, nil)
}

// Unlowered is the inverse of [core.Problem.Lower], for a valid problem without stale proofs: it loses
// nothing. It is p itself if that has no model, or has been changed in a way that the model cannot follow.
func Unlowered(p *core.Problem) *core.Problem {
	linked, _ := p.Model.(*Model)
	if linked == nil || !linked.isLinkedTo(p) {
		return p
	}
	m, e := *linked, newEncoding(&linked.domains)
	sameEvidence := slices.Equal(m.lowerEvidence(&e), p.Evidence)
	if !sameEvidence && !m.takeEvidence(p, &e) || !m.takeAnswer(p) {
		return p
	}
	m.claims, m.link = claimsOf(p, !linked.link.exact), nil
	if p.Labeling != nil && slices.Equal(p.Labeling, e.labeling(p, numbers.As[int64](m.answer.values), nil)) {
		m.claims.labeling = nil // The values give it back.
	}
	if !m.claims.empty() {
		m.claims.digest = linked.link.digest
		if m.claims.digest == nil || !sameEvidence {
			m.claims.digest = questionDigest(p)
		}
	}
	q := *p
	q.Model, q.Function, q.Constraints, q.Forbidden, q.Evidence = &m, nil, nil, nil, nil
	q.Source.Names, q.Source.Encoding, q.Source.Hidden = nil, nil, nil
	q.Labeling, q.Flips, q.Ranking, q.Fixed, q.Merged, q.LowerBound, q.Infeasible = nil, nil, nil, nil, nil, nil, false
	q.Conflict = nil
	if q.Refresh(); linked.link.exact {
		q.LowerBound, q.Infeasible = p.LowerBound, p.Infeasible
	}
	q.Conflict = p.Conflict
	return &q
}

// CheckStorable refuses a problem that is no longer its model's lowering, if the bits alone would be taken for more than they are.
func CheckStorable(p *core.Problem) error {
	if m, ours := p.Model.(*Model); ours && p.Function != nil && m.origins.weakest() >= Dominated && Unlowered(p) == p {
		return errors.New("the problem was changed after it was lowered, and its bits cannot say that some variables are continuous or lack bounds: change it before it is lowered")
	}
	return nil
}

// takeAnswer reports whether every labeling of p stands for values. One that gives a single label the value 1 does not.
func (m *Model) takeAnswer(p *core.Problem) bool {
	m.answer = answer{values: numbers.Of(Decode(p.Source, p.Labeling))}
	if r := p.Ranking; r != nil {
		m.answer.ranking = []float64{float64(min(r.Wanted, largestValue)), float64(min(r.Distance, largestValue))}
		m.answer.solutions = slices.Grow(m.answer.solutions, len(r.Labelings)*m.n)
		for _, x := range r.Labelings {
			m.answer.solutions = append(m.answer.solutions, converted[float64](Decode(p.Source, x))...)
		}
	}
	return m.answer.check(&m.domains) == nil
}
