// Package tables makes a quadratic binary problem of a model whose variables have
// any number of labels, and whose energy is a sum of tables of any arity. Package
// model takes names, integers and constraints too, and lowers only when it must.
//
// A variable with two labels is one bit. One with more has a bit for each, of
// which a constraint makes exactly one 1. Entries become monomials, which
// [core.Problem.AddMonomials] reduces, and forbidden entries become forbidden
// combinations or constraints. The problem's [core.Source] says how to decode it.
package tables

import (
	"errors"
	"fmt"
	"math"

	"qpbf/core"
	"qpbf/internal/stated"
)

// A Model collects tables. It keeps its first error, and every later call returns that.
type Model struct {
	// Limit, if it is set, hears how the encoding grows while [Model.Problem] makes it, and stops it by an error.
	Limit func(Size) error

	stated *stated.Model
	err    error
}

// A Size counts what an encoding holds. Constraints includes the forbidden
// combinations of variables with more than two labels.
type Size struct{ Variables, Pairs, Constraints, Nonzeros int }

// An Entry is the energy of one labeling of a table's scope. +Inf forbids it.
type Entry struct {
	Labels []int
	Energy float64
}

// New starts a model with so many labels for each variable. Variables and labels are numbered from 0.
func New(labels []int) *Model {
	m := &Model{stated: stated.New(0, stated.Limits{Variables: math.MaxInt32, Pairs: math.MaxInt, Constraints: math.MaxInt32, Nonzeros: math.MaxInt32})}
	for u, count := range labels {
		if err := stated.Labels(count).Check(); err != nil {
			m.err = fmt.Errorf("variable %d %w", u, err)
			break
		}
		m.stated.AddVariable(stated.Labels(count))
	}
	return m
}

// AddTable adds a table with an energy for each labeling of the scope, in which
// the last variable changes fastest. +Inf forbids its labeling.
func (m *Model) AddTable(scope []int, energies []float64) error {
	if m.err == nil {
		m.err = m.stated.AddDense(scope, energies)
	}
	return m.err
}

// AddEntries adds a table that has the energy otherwise wherever no entry says
// else. Of entries with the same labels, the last counts.
func (m *Model) AddEntries(scope []int, otherwise float64, entries []Entry) error {
	if m.err == nil {
		m.err = stated.AddSparse(m.stated, scope, otherwise, entries)
	}
	return m.err
}

// Problem encodes the tables added so far. Call it once.
func (m *Model) Problem() (*core.Problem, error) {
	if m.err != nil {
		return nil, m.err
	}
	m.err = errors.New("the model has been encoded already")
	if m.Limit == nil {
		return m.stated.Lowered(nil)
	}
	return m.stated.Lowered(func(s stated.Size) error {
		return m.Limit(Size{int(s.Variables), int(s.Pairs), int(s.Constraints), int(s.Nonzeros)})
	})
}

// Labels decodes a labeling of a problem that a [Model] has made.
func Labels(p *core.Problem, x core.Labeling) []int {
	values := stated.Decode(p.Source, x)
	labels := make([]int, len(values))
	for u, value := range values {
		labels[u] = int(value)
	}
	return labels
}
