package stated

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"qpbf/core"
	"qpbf/internal/numbers"
)

// An answer is what was found, as values of the model's variables. It outlasts any change of lowering.
type answer struct {
	values numbers.List
	// ranking has how many solutions were wanted, and their distance. The solutions lie end to end.
	ranking, solutions []float64
}

func (a *answer) fields() []field {
	return []field{{"values", &a.values}, {"ranking", &a.ranking}, {"solutions", &a.solutions}}
}

func (a *answer) check(d *domains) error {
	isCount := func(x float64) bool { return isInteger(x) && x >= 1 }
	switch {
	case !a.values.Absent() && a.values.Len() != d.n:
		return fmt.Errorf("the answer has %d values for %d variables", a.values.Len(), d.n)
	case a.ranking != nil && (len(a.ranking) != 2 || !isCount(a.ranking[0]) || !isCount(a.ranking[1])):
		return errors.New("a ranking needs a number of solutions and a distance, each at least 1")
	case len(a.solutions) > 0 && (a.ranking == nil || d.n == 0 || len(a.solutions)%d.n != 0):
		return fmt.Errorf("the solutions need a ranking, and %d values each", d.n)
	}
	for _, list := range []numbers.List{a.values, numbers.Of(a.solutions)} {
		if err := d.checkValues(list); err != nil {
			return fmt.Errorf("the answer: %w", err)
		}
	}
	return nil
}

// checkValues takes those of whole labelings, end to end.
func (d *domains) checkValues(values numbers.List) error {
	// Where all variables have one domain, the summary decides.
	if s := values.Summary(); d.labels == nil && s.Integer && !s.Infinite && s.Least >= 0 && s.Most <= float64(d.Domain(0).Highest) {
		return nil
	}
	for k := range values.Len() {
		if err := d.checkValue(k%d.n, values.At(k)); err != nil {
			return err
		}
	}
	return nil
}

// Values is the problem's labeling as a value for each of the source's own variables, or nil if it has none.
func Values(p *core.Problem) []int64 {
	if m := Of(p); m != nil {
		return numbers.As[int64](m.answer.values)
	}
	return Decode(p.Source, p.Labeling)
}

// Answer is [Values] in a narrow type, which for a model takes no copy.
func Answer(p *core.Problem) numbers.List {
	switch m := Of(p); {
	case m != nil:
		return m.answer.values
	case p.Labeling != nil && len(p.Source.Encoding) == 0:
		return numbers.Of(p.Labeling[:p.Source.Own(len(p.Labeling))])
	}
	return numbers.Of(Values(p))
}

// HasValues reports whether these are the model's answer.
func (m *Model) HasValues(values []int64) bool {
	if m.answer.values.Absent() || m.answer.values.Len() != len(values) {
		return false
	}
	var room [512]int64
	for from := 0; from < len(values); from += len(room) {
		own := room[:min(len(room), len(values)-from)]
		if numbers.Read(own, m.answer.values, from); equalPrefix(own, values[from:]) < len(own) {
			return false
		}
	}
	return true
}

// Labeled reports whether the problem has [Values].
func Labeled(p *core.Problem) bool {
	m := Of(p)
	return p.Labeling != nil || m != nil && !m.answer.values.Absent()
}

// OfArrays reports whether the problem was given as a model on a grid, even if it has been lowered since.
func OfArrays(p *core.Problem) bool {
	m, ours := p.Model.(*Model)
	return ours && m.shape != nil
}

// ForbidsAnswer reports whether the model's values are infeasible. It skips the dense terms, which forbid nothing.
func (m *Model) ForbidsAnswer() bool {
	sparse := *m
	sparse.terms = slices.DeleteFunc(slices.Clone(m.terms), func(t terms) bool { return t.kind() == "squares" || t.kind() == "gaussians" })
	return math.IsInf(sparse.Energy(numbers.As[int64](m.answer.values)), 1)
}

// RandomEnergy is the sum of the terms at random labels, which are always the same. With many variables it is near the mean.
func (m *Model) RandomEnergy() float64 {
	random, values := rand.NewPCG(1, 1), make([]int64, m.n)
	for u := range values {
		domain := m.Domain(u)
		values[u] = domain.Lowest + int64(random.Uint64()%uint64(domain.Highest-domain.Lowest+1))
	}
	return m.termsAt(values, sum{mayEstimate: true})
}

// ShapeOf has the sizes of the grid or the image that the source's own variables are on, or is nil.
func ShapeOf(p *core.Problem) []int {
	if OfArrays(p) {
		return p.Model.(*Model).Shape()
	}
	if p.Source.Width > 0 {
		return []int{p.Source.Height, p.Source.Width}
	}
	return nil
}

// LabelsOf is [Values], each counted from its variable's lowest.
func LabelsOf(p *core.Problem) []int64 {
	labels := Values(p)
	if OfArrays(p) {
		return labels
	}
	for u := range labels {
		labels[u] -= DomainOf(p, u).Lowest
	}
	return labels
}

// DomainOf gives the range of one of the source's own variables, whether or not the problem has been lowered.
func DomainOf(p *core.Problem, u int) Domain {
	if m := Of(p); m != nil {
		return m.Domain(u)
	}
	if len(p.Source.Encoding) == 0 {
		return Bit
	}
	v := p.Source.Encoding[u]
	return Domain{v.Lowest, v.Lowest + v.Span(), v.OneHot()}
}

// Encoded reports whether some of the source's own variables are no bits.
func Encoded(p *core.Problem) bool {
	if m := Of(p); m != nil {
		return m.Encoded()
	}
	return len(p.Source.Encoding) > 0
}

// Ranked reports whether the model has several answers. Which of them count is decided on its bits.
func (m *Model) Ranked() bool { return m.answer.ranking != nil }

// Decode gives the values that a labeling stands for. They are nil if it is.
func Decode(source core.Source, x core.Labeling) []int64 {
	if x == nil || len(source.Encoding) == 0 {
		return converted[int64](x[:max(0, min(len(x), source.Own(len(x))))])
	}
	values := make([]int64, len(source.Encoding))
	for u, v := range source.Encoding {
		values[u] = v.Value(x)
	}
	return values
}

// restore gives p, which has just been lowered, the model's answer, and the claims if they are about the lowering with that digest.
func (m *Model) restore(p *core.Problem, e *encoding, digest []float64) error {
	if m.answer.values.Absent() && m.answer.ranking == nil && m.claims.digest == nil {
		return nil
	}
	var known claims
	if digest != nil && slices.Equal(m.claims.digest, digest) {
		known = m.claims
	}
	if err := known.restore(p); err != nil {
		return fmt.Errorf("the arrays %q: %w", claimsGroup, err)
	}
	if !m.answer.values.Absent() {
		p.Labeling = e.labeling(p, numbers.As[int64](m.answer.values), known.labeling)
	}
	if m.answer.ranking != nil {
		p.Ranking = m.restoreRanking(p, e, known)
	}
	return nil
}

func (m *Model) restoreRanking(p *core.Problem, e *encoding, known claims) *core.Ranking {
	r := &core.Ranking{Wanted: int(m.answer.ranking[0]), Distance: int(m.answer.ranking[1])}
	var given [][]int32
	for _, ones := range pieces(known.solutions, known.solutionLengths) {
		given = append(given, ones)
	}
	r.Proven = known.ranked != nil && len(given)*m.n == len(m.answer.solutions)
	for values := range slices.Chunk(m.answer.solutions, max(1, m.n)) {
		var ones []int32
		if k := len(r.Labelings); k < len(given) {
			ones = given[k]
		}
		r.Labelings = append(r.Labelings, e.labeling(p, converted[int64](values), ones))
		r.Proven = r.Proven && slices.Equal(ones, onesOf(r.Labelings[len(r.Labelings)-1]))
	}
	return r
}

// labeling states values on the bits of p. Since an integer may have several patterns,
// it takes the one whose ones are given, unless that stands for other values.
func (e *encoding) labeling(p *core.Problem, values []int64, ones []int32) core.Labeling {
	if x := withOnes(p.Function.N(), ones); x != nil && slices.Equal(Decode(p.Source, x), values) {
		return x
	}
	x := make(core.Labeling, p.Function.N())
	for u, value := range values {
		if e.firsts == nil {
			x[u] = uint8(value)
			continue
		}
		bits, _ := e.variable(u).Encode(value) // The value was checked.
		for _, a := range bits {
			x[a.Variable] = a.Value
		}
	}
	return p.Settle(x)
}

// SetValues gives a problem that has not been lowered these values as its labeling.
func SetValues(p *core.Problem, values []int64) error {
	m := *Of(p)
	m.answer.values = numbers.Of(values)
	if err := m.answer.check(&m.domains); err != nil {
		return err
	}
	p.Refresh()
	conflict := p.Conflict // It lasts, since the question is the same.
	m.succeed(p)
	p.Conflict = conflict
	p.Refresh()
	return nil
}

// succeed makes m the model of p, whose question it repeats or narrows, so that the bound and infeasibility last.
func (m *Model) succeed(p *core.Problem) {
	p.Refresh()
	bound, infeasible := p.LowerBound, p.Infeasible
	p.Model, p.LowerBound, p.Infeasible = m, nil, false
	p.Refresh()
	p.LowerBound, p.Infeasible = bound, infeasible
	p.Refresh()
}
