// Package model builds a problem from named variables, which may be bits, labels
// or integers, and reads its answer in those variables.
//
// The problem holds the model as it was stated, and so do the stream and the text.
// A method lowers it to a quadratic binary function when it needs one.
package model

import (
	"errors"
	"fmt"
	"slices"

	"qpbf/core"
	"qpbf/internal/stated"
)

// A Builder collects variables, terms and constraints. Variables are numbered from 0
// as they are added, and all terms add up. A mistake is kept and returned by [Builder.Problem].
type Builder struct {
	model *stated.Model
	names []string
	rows  []core.Constraint
	// products has those of each constraint that has some.
	products map[int][]Product
	err      error
}

// A Product is Weight times the values of U and V, which may be the same variable.
type Product struct {
	U, V   int
	Weight float64
}

// An Entry is the energy of one labeling of a table's scope. +Inf forbids it.
type Entry struct {
	Labels []int
	Energy float64
}

// New starts a model without variables.
func New() *Builder {
	return &Builder{model: stated.New(0, stated.Limits{}.OrDefault()), products: map[int][]Product{}}
}

// Bit adds a variable that is 0 or 1, and returns its number. A name may be empty.
func (b *Builder) Bit(name string) int { return b.variable(name, stated.Bit) }

// Label adds a variable with so many labels, numbered from 0, and returns its number.
func (b *Builder) Label(name string, count int) int { return b.variable(name, stated.Labels(count)) }

// Integer adds a variable with the values from lowest to highest, and returns its number.
func (b *Builder) Integer(name string, lowest, highest int64) int {
	return b.variable(name, stated.Domain{Lowest: lowest, Highest: highest})
}

func (b *Builder) variable(name string, domain stated.Domain) int {
	if err := domain.Check(); err != nil {
		b.fail(fmt.Errorf("variable %d (%q) %w", len(b.names), name, err))
	}
	b.names = append(b.names, name)
	return b.model.AddVariable(domain)
}

// AddConstant adds w.
func (b *Builder) AddConstant(w float64) {
	stated.Terms[stated.Products](b.model).Add(stated.None, stated.None, w)
}

// AddLinear adds w times the value of u.
func (b *Builder) AddLinear(u int, w float64) {
	stated.Terms[stated.Products](b.model).Add(b.known(u), stated.None, w)
}

// AddProduct adds w times the values of u and v, which may be the same variable.
func (b *Builder) AddProduct(u, v int, w float64) {
	stated.Terms[stated.Products](b.model).Add(b.known(u), b.known(v), w)
}

// AddMonomial adds w where all the factors, which are on bits, hold.
func (b *Builder) AddMonomial(w float64, factors ...core.Assignment) {
	stated.Terms[stated.Monomials](b.model).Add(w, factors)
}

// AddTable adds an energy for each labeling of a scope of labels and bits, in which the
// last variable changes fastest. +Inf forbids its labeling. Equal tables are stored once.
func (b *Builder) AddTable(scope []int, energies []float64) {
	b.fail(b.model.AddDense(scope, energies))
}

// AddEntries adds a table that has the energy otherwise wherever no entry says
// else. Of entries with the same labels, the last counts.
func (b *Builder) AddEntries(scope []int, otherwise float64, entries []Entry) {
	b.fail(stated.AddSparse(b.model, scope, otherwise, entries))
}

// Constrain adds a constraint, whose terms are on the variables' values.
func (b *Builder) Constrain(c core.Constraint) {
	c.Terms = slices.Clone(c.Terms)
	b.rows = append(b.rows, c)
}

// ConstrainQuadratic adds a constraint whose sum also has these products.
func (b *Builder) ConstrainQuadratic(c core.Constraint, products ...Product) {
	b.products[len(b.rows)] = slices.Clone(products)
	b.Constrain(c)
}

// addProducts numbers each distinct pair once, after all the variables.
func (b *Builder) addProducts() {
	numbers := map[[2]int]int{}
	for k := range b.rows {
		row := &b.rows[k]
		for _, t := range row.Terms {
			if t.Variable >= len(b.names) && len(b.products) > 0 {
				b.known(t.Variable) // It would be taken for a pair.
			}
		}
		for _, t := range b.products[k] {
			pair := [2]int{b.known(min(t.U, t.V)), b.known(max(t.U, t.V))}
			if _, seen := numbers[pair]; !seen {
				numbers[pair] = len(b.names) + b.model.RowPairs.Add(pair[0], pair[1])
			}
			row.Terms = append(row.Terms, core.Term{Variable: numbers[pair], Weight: t.Weight})
		}
	}
}

func (b *Builder) known(u int) int {
	if u < 0 || u >= len(b.names) {
		b.fail(fmt.Errorf("variable %d is out of range: there are %d, numbered from 0", u, len(b.names)))
	}
	return u
}

func (b *Builder) fail(err error) {
	if b.err == nil {
		b.err = err
	}
}

// Problem returns the problem of minimising the model. To maximise it, call
// [core.Problem.SetSense] on that. The builder cannot be used again.
func (b *Builder) Problem() (*core.Problem, error) {
	if b.addProducts(); b.err != nil {
		return nil, b.err
	}
	m, p := b.model, &core.Problem{Constraints: b.rows}
	if slices.ContainsFunc(b.names, func(name string) bool { return name != "" }) {
		p.Source.Names = b.names
	}
	// Later calls must not reach what the problem now holds.
	*b = *New()
	b.fail(errors.New("the builder has given its problem already"))
	if err := m.Attach(p); err != nil {
		return nil, err
	}
	return p, nil
}

// Values is the problem's best labeling as a value for each variable of its
// model or its file, or nil if it has none. A file's continuous variable may be counted in steps that are fractions: see [Reals].
func Values(p *core.Problem) []int64 { return stated.Values(p) }

// Reals is [Values] with each continuous variable of a file in that file's own units.
func Reals(p *core.Problem) []float64 { return stated.Unscaled(stated.Values(p), stated.Scales(p)) }
