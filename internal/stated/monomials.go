package stated

import (
	"cmp"

	"qpbf/core"
)

// Monomials each add a weight where some bits all have given values.
type Monomials struct {
	factors Conjunctions
	weights []float64
}

// Add adds w where all the factors hold. It keeps no reference to them.
func (t *Monomials) Add(w float64, factors []core.Assignment) {
	t.factors.Add(factors)
	t.weights = append(t.weights, w)
}

func (t *Monomials) kind() string { return "monomials" }

func (t *Monomials) fields() []field { return append(t.factors.fields(), field{"weights", &t.weights}) }

func (t *Monomials) check(d *domains) error {
	return cmp.Or(t.factors.check(d, len(t.weights)), checkWeights(t.weights...))
}

func (t *Monomials) degree() int { return longest(t.factors.degrees) }

func (t *Monomials) addEnergy(s *sum, _ *domains, values []int64) {
	for k, holds := range t.factors.holding(values) {
		if holds {
			s.add(t.weights[k])
		}
	}
}

func (t *Monomials) eachRange(_ *domains, visit func(termRange)) {
	for k, degree := range t.factors.degrees {
		corners := offOrOn
		if degree == 0 {
			corners = always
		}
		visit(termRange{t.weights[k : k+1], corners})
	}
}

func (t *Monomials) mapped(change func(float64) float64) terms {
	return &Monomials{t.factors, mapAll(t.weights, change)}
}

func (t *Monomials) count(l *lowering) { l.size.Pairs += float64(len(t.factors.variables)) }

func (t *Monomials) lower(l *lowering) {
	if t.degree() <= 2 {
		t.lowerBy(l, l.addTerm) // That spares the copies which a reduction makes.
	} else {
		t.lowerBy(l, l.addMonomial)
	}
}

func (t *Monomials) lowerBy(l *lowering, add func(float64, []core.Assignment)) {
	for k, factors := range t.factors.lowered(l) {
		add(t.weights[k], factors)
	}
}

// AddMonomialsTo adds the monomials of a model of bits to a problem that has a function on those.
func (m *Model) AddMonomialsTo(p *core.Problem) error {
	l := &lowering{encoding: newEncoding(&m.domains), quadratic: new(core.Builder)}
	Terms[Monomials](m).lowerBy(l, l.addMonomial)
	if err := p.AddMonomials(l.higher...); err != nil {
		return err
	}
	return m.Limits.checkSize(Size{Variables: float64(p.Function.N()), Pairs: float64(p.Function.M())})
}
