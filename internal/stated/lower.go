package stated

import (
	"slices"

	"qpbf/core"
)

// A lowering states a model on bits, or only counts what that would take. It keeps its first error.
type lowering struct {
	encoding
	limit func(Size) error
	size  Size
	err   error
	// rough lets a count be too high where that is quicker. Only one that then passes the limits is made again.
	rough bool

	// quadratic is nil while counting.
	quadratic *core.Builder
	higher    []core.Monomial
	forbidden []core.Combination
	clauses   []core.Constraint
	accuracy
	// pairs are the model's RowPairs, of which the first is the variable firstPair of a row.
	pairs     []pairExpansion
	firstPair int
	// relaxed has the rows that allow a little more than the model's.
	relaxed []int
	// one is a further bit that is always 1. It exists only if some row needs it.
	one      int
	needsOne bool
	// filled is room for a sparse table that is written out.
	filled []float64
}

// Lower gives p, whose model m is, the function and the other fields on bits. Call it through [core.Problem.Lower].
func (m *Model) Lower(p *core.Problem) error { return m.lowerWithin(p, m.Limits.checkSize) }

// Lowered attaches the model to a new problem and lowers it. limit, unless it is
// nil, also hears how the lowering grows, and stops it by an error.
func (m *Model) Lowered(limit func(Size) error) (*core.Problem, error) {
	p := &core.Problem{}
	if err := m.check(); err != nil {
		return nil, err
	}
	err := m.lowerWithin(p, func(s Size) error {
		if err := m.Limits.checkSize(s); err != nil || limit == nil {
			return err
		}
		return limit(s)
	})
	if err != nil {
		return nil, err
	}
	return p, nil
}

func (m *Model) lowerWithin(p *core.Problem, limit func(Size) error) error {
	e, plain := newEncoding(&m.domains), m.plain()
	// A plain model is as large as its lowering, and was held to the limits as it arrived.
	if !plain && m.count(e, true) != nil {
		if err := m.count(e, false); err != nil {
			return err
		}
	}
	l := m.begun
	if l == nil {
		l = m.begin(e, limit)
	}
	q, err := m.finish(l)
	if err != nil {
		return err
	}
	p.Function, p.Constraints, p.Forbidden, p.Evidence = q.Function, q.Constraints, q.Forbidden, m.lowerEvidence(&e)
	p.Source.Names, p.Source.Encoding, p.Source.Hidden = q.Source.Names, q.Source.Encoding, q.Source.Hidden
	judge := m.judgeOf(l, q)
	// The claims of a run on a surrogate are about the model itself.
	exact := judge != nil && judge.numbers != nil || l.exact(q.Function)
	if !exact {
		p.LowerBound, p.Infeasible = l.carried(p.LowerBound, q.Function), false // They were proven of another function.
	}
	var digest []float64
	if m.claims.digest != nil {
		digest = questionDigest(p)
	}
	if p.Model = nil; !plain || judge != nil || l.needsOne {
		p.Model = m.linkedTo(p, link{digest: digest, exact: exact, distance: l.distanceWith(q.Function), judge: judge})
	}
	return m.restore(p, &e, digest)
}

// count says why the lowering would pass the limits.
func (m *Model) count(e encoding, rough bool) error {
	l := &lowering{encoding: e, limit: m.Limits.checkSize, rough: rough}
	m.countRows(l)
	l.checkSize()
	for k := 0; k < len(m.terms) && l.err == nil; k++ {
		m.terms[k].count(l)
		l.checkSize()
	}
	return l.limit(l.size) // The count may have gone on, to the whole size.
}

// rehearse is the size that lower would add. An error is left to the real lowering, or to the limit.
func (l *lowering) rehearse(lower func(*lowering)) Size {
	trial := lowering{encoding: l.encoding, limit: l.limit}
	lower(&trial)
	return trial.size
}

// begin lowers the domains.
func (m *Model) begin(e encoding, limit func(Size) error) *lowering {
	l := &lowering{encoding: e, limit: limit}
	m.countRows(l)
	bits := int(l.size.Variables)
	l.quadratic, l.one = core.NewBuilder(bits), bits
	for u := 0; u < m.n && (m.labels != nil || m.shape != nil); u++ {
		if d := m.Domain(u); d.Labels && d.Highest == 0 {
			l.forbid([]core.Assignment{l.literal(u, 1)})
		}
	}
	if l.checkSize(); l.err == nil && bits > 0 && len(m.terms) > 0 && m.Encoded() {
		l.quadratic.AddLinear(bits-1, 0) // This makes room for all at once.
	}
	return l
}

// finish lowers the terms and the rows.
func (m *Model) finish(l *lowering) (*core.Problem, error) {
	for k := 0; k < len(m.terms) && l.err == nil; k++ {
		m.terms[k].lower(l)
	}
	if l.err != nil {
		return nil, l.err
	}
	q := &core.Problem{Forbidden: l.forbidden}
	m.lowerRows(l, q)
	var err error
	if q.Function, err = m.lowerFunction(l); err != nil {
		return nil, err
	}
	if err := q.AddMonomials(l.higher...); err != nil {
		return nil, err
	}
	l.describe(&q.Source, m.Names, q.Function.N())
	q.SetSense(m.negated != nil)
	// Only now is it known how many hidden variables the terms share.
	l.size.Variables, l.size.Pairs = float64(q.Function.N()), float64(q.Function.M())
	return q, l.limit(l.size)
}

// lowerFunction adds the model's pairs of bits to those that its terms gave. It copies them only if it must.
func (m *Model) lowerFunction(l *lowering) (*core.Function, error) {
	added, err := l.quadratic.Build()
	f := m.Function
	if err != nil || f == nil {
		return added, err
	}
	l.weigh(f.Constant())
	for t := range termsOf(f) {
		l.weigh(t.w)
	}
	if l.firsts == nil && added.N() == f.N() && isZero(added) {
		return f, nil
	}
	l.quadratic.AddConstant(f.Constant())
	addTerms(l.quadratic, f, l.first, func(w float64) float64 { return w })
	return l.quadratic.Build()
}

func (l *lowering) counting() bool { return l.quadratic == nil }

func (l *lowering) checkSize() {
	if l.err == nil {
		l.err = l.limit(l.size)
	}
}

// addMonomial leaves a term of any degree to [core.Problem.AddMonomials]. It keeps the factors.
func (l *lowering) addMonomial(w float64, factors []core.Assignment) {
	l.size.Pairs += float64(len(factors))
	if !l.counting() && w != 0 {
		l.stateIn(w)
		l.weigh(w * float64(4+len(factors)*len(factors))) // That bounds the terms of its hidden variables.
		l.higher = append(l.higher, core.Monomial{Weight: w, Factors: factors})
	}
}

// addTerm adds w where all the literals hold. It keeps no reference to them.
func (l *lowering) addTerm(w float64, literals []core.Assignment) {
	zero := slices.IndexFunc(literals, func(a core.Assignment) bool { return a.Value == 0 })
	switch d := len(literals); {
	case w == 0 || l.err != nil:
	case d > 2:
		l.addMonomial(w, slices.Clone(literals))
	case l.counting():
		if d == 2 && literals[0].Variable != literals[1].Variable {
			l.size.Pairs++
		}
	case d == 0:
		l.quadratic.AddConstant(l.weigh(w))
	case zero >= 0:
		l.addTerm(w, literals[1-zero:][:d-1])
		literals[zero].Value = 1
		l.addTerm(-w, literals)
		literals[zero].Value = 0
	case literals[0] == literals[d-1]:
		l.quadratic.AddLinear(literals[0].Variable, l.weigh(w))
	default:
		l.quadratic.AddProduct(literals[0].Variable, literals[1].Variable, l.weigh(w))
		l.size.Pairs++
	}
}

// forbid rules out that all the literals hold.
func (l *lowering) forbid(literals []core.Assignment) {
	switch d := len(literals); {
	case d == 0:
		l.err = errForbidsAll
	case d > 2:
		if l.size.add(Size{Constraints: 1, Nonzeros: float64(d)}); !l.counting() {
			l.clauses = append(l.clauses, clause(literals))
		}
	case literals[0].Variable != literals[d-1].Variable || literals[0] == literals[d-1]:
		if l.size.Constraints += float64(mark(l.hasOneHot)); !l.counting() {
			l.forbidden = append(l.forbidden, core.Combination{literals[0], literals[d-1]})
		}
	}
}

// clause is the row that not all the literals hold.
func clause(literals []core.Assignment) core.Constraint {
	row := core.AtMost(-1)
	for _, a := range literals {
		row.Terms, row.Upper = append(row.Terms, core.Term{Variable: a.Variable, Weight: 2*float64(a.Value) - 1}), row.Upper+float64(a.Value)
	}
	return row
}

// LowerVariables is a problem with the bits of the model's variables, their evidence and, unless they are
// on a grid, their answer. It has no terms and no rows. Values can be read against it.
func (m *Model) LowerVariables() (*core.Problem, error) {
	p, err := m.bareVariables().Lowered(nil)
	if err == nil && m.shape != nil {
		p.Model.(*Model).shape = m.shape // An array of values is held against it.
	}
	return p, err
}
