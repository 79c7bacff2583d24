package stated_test

import (
	"iter"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"qpbf/core"
	"qpbf/internal/stated"
)

const (
	seed = 1
	// mostBits keeps brute force on a lowering quick.
	mostBits = 12
)

var inf = math.Inf(1)

// A sample is a random model, and its definition in plain arithmetic.
type sample struct {
	*rand.Rand
	model   *stated.Model
	problem *core.Problem
	domains []stated.Domain
	// unit divides every weight. If it is 1, nothing may be rounded.
	unit float64
	// terms give +Inf where they forbid.
	terms    []func(x []int64) float64
	maximize bool
}

// addTerm has a way to add a random term of each kind.
var addTerm = map[string]func(*sample){
	"products":  (*sample).addProduct,
	"monomials": (*sample).addMonomial,
	"spins":     (*sample).addSpins,
	"tables":    (*sample).addTable,
}

// samples yields models that have not been lowered, unless they are plain.
func samples(t *testing.T, count int) iter.Seq2[int, *sample] {
	return func(yield func(int, *sample) bool) {
		random := rand.New(rand.NewPCG(seed, 0))
		for k := 0; k < count; {
			s := newSample(t, random)
			if lowered(t, s.problem).Function.N() > mostBits {
				continue
			}
			if k++; !yield(k, s) {
				return
			}
		}
	}
}

func newSample(t *testing.T, random *rand.Rand) *sample {
	s := &sample{Rand: random, model: stated.New(0, stated.Limits{}.OrDefault()), problem: &core.Problem{}, unit: []float64{1, 0.1}[random.IntN(2)]}
	s.addVariables()
	s.addFunction()
	for range s.IntN(5) {
		kinds := stated.Kinds()
		kind := kinds[s.IntN(len(kinds))]
		if addTerm[kind] == nil {
			t.Fatalf("addTerm lacks the kind %q", kind)
		}
		addTerm[kind](s)
	}
	for range s.IntN(3) {
		s.addRow()
	}
	s.numberPairs()
	if u := s.IntN(4 * len(s.domains)); u < len(s.domains) {
		value := s.values()[u]
		s.model.Observe(u, value)
		s.require(func(x []int64) bool { return x[u] == value })
	}
	check(t, s.model.Attach(s.problem))
	s.maximize = s.IntN(3) == 0
	s.problem.SetSense(s.maximize)
	return s
}

func (s *sample) addVariables() {
	onlyBits, named := s.IntN(4) == 0, s.IntN(2) == 0
	for u := range 2 + s.IntN(4) {
		domain, lowest := stated.Bit, s.Int64N(7)-3
		if u > 0 && !onlyBits {
			domain = []stated.Domain{stated.Bit, stated.Labels(1 + s.IntN(4)), {Lowest: lowest, Highest: lowest + s.Int64N(6)}}[s.IntN(3)]
		}
		s.model.AddVariable(domain)
		if s.domains = append(s.domains, domain); named {
			s.problem.Source.Names = append(s.problem.Source.Names, "v"+strconv.Itoa(u))
		}
	}
}

func (s *sample) weight() float64 { return s.unit * float64(s.IntN(19)-9) }

func (s *sample) values() (x []int64) {
	for _, d := range s.domains {
		x = append(x, d.Lowest+s.Int64N(d.Highest-d.Lowest+1))
	}
	return x
}

// pick draws variables that are bits, or may have labels too. They can repeat.
func (s *sample) pick(count int, labels bool) (variables []int) {
	for len(variables) < count {
		if u := s.IntN(len(s.domains)); s.domains[u] == stated.Bit || labels && s.domains[u].Labels {
			variables = append(variables, u)
		}
	}
	return variables
}

// conjunction gives factors, and their product.
func (s *sample) conjunction(degree int) (factors []core.Assignment, product func([]int64) int64) {
	for _, u := range s.pick(degree, false) {
		factors = append(factors, core.Assignment{Variable: u, Value: uint8(s.IntN(2))})
	}
	return factors, func(x []int64) int64 {
		if slices.ContainsFunc(factors, func(a core.Assignment) bool { return x[a.Variable] != int64(a.Value) }) {
			return 0
		}
		return 1
	}
}

func (s *sample) addFunction() {
	b := core.NewBuilder(len(s.domains))
	for range s.IntN(3) {
		ends, w := s.pick(2, false), s.weight()
		if u, v := ends[0], ends[1]; s.IntN(2) == 0 {
			b.AddCut(u, v, w)
			s.terms = append(s.terms, func(x []int64) float64 { return w * float64(x[u]^x[v]) })
		} else {
			b.AddProduct(u, v, w)
			s.terms = append(s.terms, func(x []int64) float64 { return w * float64(x[u]*x[v]) })
		}
	}
	s.problem.Function = must(b.Build())
}

func (s *sample) addProduct() {
	u, v, w := s.IntN(len(s.domains)+1)-1, s.IntN(len(s.domains)+1)-1, s.weight()
	stated.Terms[stated.Products](s.model).Add(u, v, w)
	s.terms = append(s.terms, func(x []int64) float64 {
		withNone := append([]int64{1}, x...)
		return w * float64(withNone[u+1]*withNone[v+1])
	})
}

func (s *sample) addMonomial() {
	factors, product := s.conjunction(s.IntN(6))
	w := s.weight()
	stated.Terms[stated.Monomials](s.model).Add(w, factors)
	s.terms = append(s.terms, func(x []int64) float64 { return w * float64(product(x)) })
}

func (s *sample) addSpins() {
	factors, _ := s.conjunction(s.IntN(5))
	w := s.weight()
	stated.Terms[stated.Spins](s.model).Add(w, factors)
	s.terms = append(s.terms, func(x []int64) float64 {
		product := w
		for _, a := range factors {
			if x[a.Variable] == 0 {
				product = -product
			}
		}
		return product
	})
}

// addTable never forbids the labels that are all 0, since a table that forbids everything is refused.
func (s *sample) addTable() {
	scope, size := s.pick(s.IntN(5), true), 1
	for _, u := range scope {
		size *= int(s.domains[u].Highest) + 1
	}
	energy := func() float64 { return []float64{inf, 0, s.weight(), s.weight(), s.weight()}[s.IntN(5)] }
	otherwise, dense := energy(), s.IntN(2) == 0
	energies, entries := slices.Repeat([]float64{otherwise}, size), []stated.Entry(nil)
	for k := range energies {
		if dense || s.IntN(4*size) == 0 {
			energies[k] = energy()
		}
		if k == 0 && energies[k] == inf {
			energies[k] = s.weight()
		}
		if energies[k] != otherwise {
			entries = append(entries, stated.Entry{Labels: s.labelsAt(scope, k), Energy: energies[k]})
		}
	}
	if dense {
		must(0, s.model.AddDense(scope, energies))
	} else {
		must(0, stated.AddSparse(s.model, scope, otherwise, entries))
	}
	s.terms = append(s.terms, func(x []int64) float64 {
		var place int64
		for _, u := range scope {
			place = place*(s.domains[u].Highest+1) + x[u]
		}
		return energies[place]
	})
}

func (s *sample) labelsAt(scope []int, place int) []int {
	labels := make([]int, len(scope))
	for k, u := range slices.Backward(scope) {
		count := int(s.domains[u].Highest) + 1
		labels[k], place = place%count, place/count
	}
	return labels
}

// addRow puts the sides near the sum at some values, so that the row is likely to matter.
func (s *sample) addRow() {
	var row core.Constraint
	var parts []func([]int64) int64
	for range 1 + s.IntN(3) {
		u, w := s.IntN(len(s.domains)), s.Int64N(7)-3
		value := func(x []int64) int64 { return x[u] }
		term := core.Term{Variable: u, Weight: s.unit * float64(w)}
		if s.IntN(6) == 0 {
			var factors []core.Assignment
			factors, value = s.conjunction(1 + s.IntN(3))
			term.Variable = len(s.domains) + s.model.RowProducts.Add(factors)
		} else if v := s.IntN(len(s.domains)); s.IntN(4) == 0 {
			term.Variable, value = ^s.model.RowPairs.Add(u, v), func(x []int64) int64 { return x[u] * x[v] }
		}
		row.Terms, parts = append(row.Terms, term), append(parts, func(x []int64) int64 { return w * value(x) })
	}
	sum := func(x []int64) (total int64) {
		for _, part := range parts {
			total += part(x)
		}
		return total
	}
	middle, slack := float64(sum(s.values())), []float64{0, 1, inf}
	lower, upper := middle-slack[s.IntN(3)], middle+slack[s.IntN(3)]
	row.Lower, row.Upper = s.unit*lower, s.unit*upper
	s.problem.Constraints = append(s.problem.Constraints, row)
	s.require(func(x []int64) bool { return lower <= float64(sum(x)) && float64(sum(x)) <= upper })
}

// numberPairs gives the k-th pair, which rows have as ^k until the products are counted, its variable.
func (s *sample) numberPairs() {
	for _, row := range s.problem.Constraints {
		for k, t := range row.Terms {
			if t.Variable < 0 {
				row.Terms[k].Variable = len(s.domains) + s.model.RowProducts.Len() + ^t.Variable
			}
		}
	}
}

func (s *sample) require(holds func([]int64) bool) {
	s.terms = append(s.terms, func(x []int64) float64 {
		if holds(x) {
			return 0
		}
		return inf
	})
}

func (s *sample) energy(x []int64) (total float64) {
	for _, term := range s.terms {
		total += term(x)
	}
	if s.maximize && total < inf {
		return -total
	}
	return total
}

func (s *sample) same(a, b float64) bool { return a == b || s.unit != 1 && math.Abs(a-b) < 1e-9 }

// all lists every way to give the variables values.
func (s *sample) all() [][]int64 {
	all := [][]int64{nil}
	for _, d := range s.domains {
		var longer [][]int64
		for _, x := range all {
			for value := d.Lowest; value <= d.Highest; value++ {
				longer = append(longer, append(slices.Clip(x), value))
			}
		}
		all = longer
	}
	return all
}

func (s *sample) minimum() float64 {
	lowest := inf
	for _, x := range s.all() {
		lowest = min(lowest, s.energy(x))
	}
	return lowest
}

// lowered leaves p as it is.
func lowered(t *testing.T, p *core.Problem) *core.Problem {
	t.Helper()
	q := *p
	check(t, q.Lower())
	check(t, q.Validate())
	return &q
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
