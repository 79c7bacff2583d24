package e2e

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strconv"
)

// A writtenModel has the numbers of a file as exact fractions. It shares no code with the product.
type writtenModel struct {
	domains  []writtenDomain
	terms    []writtenTerm
	rows     []writtenRow
	maximize bool
	// ceiling, unless it is nil, is the least energy that is no solution.
	ceiling *big.Rat
}

type writtenDomain struct {
	lowest, highest int64
	// lower and upper are the bounds as they are written, perhaps with noise.
	lower, upper string
}

// A writtenTerm is a weight times some factors.
type writtenTerm struct {
	weight  *big.Rat
	factors []writtenFactor
}

// A writtenFactor is a variable's value or, if it has a label, 1 where the variable has that label.
type writtenFactor struct {
	variable int
	label    *int64
}

// A writtenRow means side, and writes it as text, which may have noise.
type writtenRow struct {
	terms    []writtenTerm
	relation string
	side     *big.Rat
	text     string
}

func sumAt(terms []writtenTerm, x []int64) *big.Rat {
	sum := new(big.Rat)
	for _, t := range terms {
		product := new(big.Rat).Set(t.weight)
		for _, f := range t.factors {
			if f.label == nil {
				product.Mul(product, big.NewRat(x[f.variable], 1))
			} else if x[f.variable] != *f.label {
				product.SetInt64(0)
			}
		}
		sum.Add(sum, product)
	}
	return sum
}

// energy is nil where x is infeasible.
func (m *writtenModel) energy(x []int64) *big.Rat {
	for u, d := range m.domains {
		if x[u] < d.lowest || x[u] > d.highest {
			return nil
		}
	}
	for _, row := range m.rows {
		if order := sumAt(row.terms, x).Cmp(row.side); order < 0 && row.relation != "<=" || order > 0 && row.relation != ">=" {
			return nil
		}
	}
	energy := sumAt(m.terms, x)
	if m.ceiling != nil && energy.Cmp(m.ceiling) >= 0 {
		return nil
	}
	if m.maximize {
		energy.Neg(energy)
	}
	return energy
}

func (m *writtenModel) minimum() (best *big.Rat) {
	x := make([]int64, len(m.domains))
	var visit func(u int)
	visit = func(u int) {
		if u == len(x) {
			if energy := m.energy(x); energy != nil && (best == nil || energy.Cmp(best) < 0) {
				best = energy
			}
			return
		}
		for x[u] = m.domains[u].lowest; x[u] <= m.domains[u].highest; x[u]++ {
			visit(u + 1)
		}
	}
	visit(0)
	return best
}

type drawing struct{ *rand.Rand }

func oneOf[T any](d drawing, choices ...T) T { return choices[d.IntN(len(choices))] }

func (d drawing) small() *big.Rat { return big.NewRat(1+d.Int64N(9), 1) }

func (d drawing) decimal() *big.Rat {
	return big.NewRat(1+d.Int64N(4000), oneOf[int64](d, 10, 100, 1000))
}

// huge is a power of 2 or of 10, perhaps with a little added, or has up to 70 random bits.
func (d drawing) huge() *big.Rat {
	size := new(big.Int).Lsh(big.NewInt(1), uint(48+d.IntN(23)))
	switch d.IntN(4) {
	case 0:
		size.Exp(big.NewInt(10), big.NewInt(12+d.Int64N(10)), nil)
	case 1:
		random := new(big.Int).Lsh(new(big.Int).SetUint64(d.Uint64()), 6)
		size.Rsh(random.Add(random, big.NewInt(d.Int64N(64))), uint(d.IntN(16)))
	}
	return new(big.Rat).SetInt(size.Add(size, big.NewInt(oneOf[int64](d, 0, 0, 1, 3))))
}

// weights draws a kind of weight: ordinary ones, among which there may be huge ones.
func (d drawing) weights(decimals, signed bool) func() *big.Rat {
	ordinary, share, huge := d.small, oneOf(d, 0, 0.2, 0.5), d.huge()
	if decimals && d.IntN(2) == 0 {
		ordinary = d.decimal
	}
	large := oneOf(d, d.huge, func() *big.Rat { return new(big.Rat).Mul(huge, big.NewRat(1+d.Int64N(3), 1)) })
	return func() *big.Rat {
		w := ordinary()
		if d.Float64() < share {
			w = large()
		}
		if signed && d.IntN(2) == 0 {
			w.Neg(w)
		}
		return w
	}
}

func decimalText(value *big.Rat) string {
	places, _ := value.FloatPrec()
	return value.FloatString(places)
}

// noisy writes a moderate number as a calculation might leave it, some steps of a float64 away.
func (d drawing) noisy(value *big.Rat) string {
	rounded := nearest(value)
	if math.Abs(rounded) > 1e8 || rounded == 0 || d.IntN(2) == 0 {
		return decimalText(value)
	}
	direction := math.Inf(oneOf(d, -1, 1))
	for range 1 + d.IntN(3) {
		rounded = math.Nextafter(rounded, direction)
	}
	return strconv.FormatFloat(rounded, 'f', -1, 64)
}

func (d drawing) bits(n int) (domains []writtenDomain) {
	return slices.Repeat([]writtenDomain{{0, 1, "0", "1"}}, n)
}

func (d drawing) integer() writtenDomain {
	lowest := oneOf[int64](d, 0, 0, -2, 10_000, -1_000_003, 123_456_789_012, 900_000_000_000_000)
	highest := lowest + d.Int64N(5)
	return writtenDomain{lowest, highest, d.noisy(big.NewRat(lowest, 1)), d.noisy(big.NewRat(highest, 1))}
}

// addRows gives each row a side at, or one small step from, its sum at one labeling that all rows share.
func (d drawing) addRows(m *writtenModel, decimals bool, factors func(u int) []writtenFactor) {
	var x []int64
	for _, domain := range m.domains {
		x = append(x, domain.lowest+d.Int64N(domain.highest-domain.lowest+1))
	}
	for range d.IntN(4) {
		row, weight, step := writtenRow{relation: oneOf(d, "<=", ">=", "<=", ">=", "=")}, d.weights(decimals, true), big.NewRat(1, 1)
		for _, u := range d.Perm(len(x))[:1+d.IntN(len(x))] {
			if row.terms = append(row.terms, writtenTerm{weight(), factors(u)}); !row.terms[len(row.terms)-1].weight.IsInt() {
				step = big.NewRat(1, 1000)
			}
		}
		row.side = sumAt(row.terms, x)
		row.side.Add(row.side, step.Mul(step, big.NewRat(oneOf[int64](d, 0, 0, 0, 0, 1, -1), 1)))
		if row.text = decimalText(row.side); decimals {
			row.text = d.noisy(row.side)
		}
		// Solvers take a side of 1e30 for an infinite one.
		if math.Abs(nearest(row.side)) < 1e29 {
			m.rows = append(m.rows, row)
		}
	}
}

func (d drawing) program() *writtenModel {
	m, weight := &writtenModel{domains: d.bits(2 + d.IntN(4)), maximize: d.IntN(2) == 0}, d.weights(true, true)
	for u := range m.domains {
		if d.IntN(3) == 0 {
			m.domains[u] = d.integer()
		}
		m.terms = append(m.terms, writtenTerm{weight(), []writtenFactor{{variable: u}}})
	}
	for v := 1; v < len(m.domains) && d.IntN(2) == 0; v++ {
		m.terms = append(m.terms, writtenTerm{weight(), []writtenFactor{{variable: d.IntN(v)}, {variable: v}}})
	}
	d.addRows(m, true, func(u int) []writtenFactor { return []writtenFactor{{variable: u}} })
	return m
}

// literals are on so many different variables.
func (d drawing) literals(m *writtenModel, count int) (factors []writtenFactor) {
	for _, u := range d.Perm(len(m.domains))[:min(count, len(m.domains))] {
		factors = append(factors, writtenFactor{u, new(d.Int64N(m.domains[u].highest + 1))})
	}
	return factors
}

func (d drawing) pseudoBoolean() *writtenModel {
	m, weight := &writtenModel{domains: d.bits(2 + d.IntN(6))}, d.weights(false, true)
	for range 1 + d.IntN(9) {
		m.terms = append(m.terms, writtenTerm{weight(), d.literals(m, oneOf(d, 1, 1, 2, 3, 5))})
	}
	d.addRows(m, false, func(u int) []writtenFactor {
		return oneOf(d, []writtenFactor{{u, new(int64(1))}}, []writtenFactor{{u, new(int64(0))}}, d.literals(m, 1+d.IntN(2)))
	})
	return m
}

// maxSAT states each clause by the literals that make it false.
func (d drawing) maxSAT() *writtenModel {
	m, weight := &writtenModel{domains: d.bits(2 + d.IntN(8))}, d.weights(false, false)
	for range 2 + d.IntN(14) {
		m.terms = append(m.terms, writtenTerm{weight(), d.literals(m, oneOf(d, 1, 1, 2, 2, 3, 8))})
	}
	for range d.IntN(3) {
		m.rows = append(m.rows, writtenRow{terms: []writtenTerm{{big.NewRat(1, 1), d.literals(m, 2+d.IntN(2))}}, relation: "<=", side: new(big.Rat)})
	}
	return m
}

// network has a term for each entry of a table. Its ceiling is above every single cost.
func (d drawing) network() *writtenModel {
	m, weight := &writtenModel{ceiling: big.NewRat(1, 1)}, d.weights(false, false)
	for range 2 + d.IntN(3) {
		m.domains = append(m.domains, writtenDomain{highest: 1 + d.Int64N(2)})
	}
	for range 1 + d.IntN(4) {
		scope := d.literals(m, 1+d.IntN(3))
		for entry, more := make([]int64, len(scope)), true; more; more = advance(entry, scope, m) {
			t := writtenTerm{weight: weight()}
			for k, f := range scope {
				t.factors = append(t.factors, writtenFactor{f.variable, new(entry[k])})
			}
			if m.terms = append(m.terms, t); t.weight.Cmp(m.ceiling) >= 0 {
				m.ceiling = new(big.Rat).Add(t.weight, big.NewRat(1, 1))
			}
		}
	}
	m.ceiling.Add(m.ceiling, oneOf(d, new(big.Rat), d.small(), big.NewRat(40, 1), d.huge()))
	return m
}

func advance(entry []int64, scope []writtenFactor, m *writtenModel) bool {
	for k, f := range scope {
		if entry[k]++; entry[k] <= m.domains[f.variable].highest {
			return true
		}
		entry[k] = 0
	}
	return false
}
