package stated

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"qpbf/core"
)

// A System is all that restricts a model, without its objective: the rows, and the conditions.
// Those are first the evidence, and then each use of a table that forbids something.
type System struct {
	m        *Model
	tables   []tableUse
	products [][]core.Assignment
	// madeBits are members of a set that a reader may have made bits of, though they are continuous and their own upper bound may be 1.
	madeBits map[int]bool
}

type tableUse struct {
	table
	scope []int32
}

// System takes the model apart.
func (m *Model) System() *System {
	s := &System{m: m, madeBits: map[int]bool{}}
	for _, t := range m.terms {
		if tables := forbidding(t); tables != nil {
			for k, scope := range tables.used() {
				if own := tables.table(k); forbids(own.otherwise) || slices.ContainsFunc(own.energies, forbids) {
					s.tables = append(s.tables, tableUse{own, scope})
				}
			}
		}
	}
	for k, variables := range pieces(m.RowProducts.variables, m.RowProducts.degrees) {
		s.products = append(s.products, make([]core.Assignment, len(variables)))
		for j, u := range variables {
			s.products[k][j].Variable = int(u)
		}
	}
	for k, values := range pieces(m.RowProducts.values, m.RowProducts.degrees) {
		for j, value := range values {
			s.products[k][j].Value = uint8(value)
		}
	}
	for k, row := range m.Rows {
		literal, rests := s.switchOf(k)
		for _, t := range row.Terms {
			if rests && literal < 0 && t.Variable < m.n && m.origins.isDominated(t.Variable) {
				s.madeBits[t.Variable] = true
			}
		}
	}
	return s
}

// forbidding is the terms as tables in which all that is allowed costs 0, or nil if they cannot forbid.
func forbidding(t terms) *Tables {
	switch own := t.(type) {
	case *Tables:
	case *Unaries:
		if !own.Costs.Summary().Infinite {
			return nil
		}
	case *Neighbours:
		if !own.tableSummary.Infinite && !own.EdgeTables.Summary().Infinite {
			return nil
		}
	default:
		return nil
	}
	tables, _ := t.mapped(func(float64) float64 { return 0 }).(*Tables)
	return tables
}

// Conditions counts them.
func (s *System) Conditions() int { return s.m.Observed() + len(s.tables) }

// Describe puts a condition into words.
func (s *System) Describe(k int) string {
	if given := s.m.evidence; k < len(given.variables) {
		return fmt.Sprintf("%s = %d", NameOf(s.m.Names, int(given.variables[k])), int64(given.values[k]))
	}
	var names []string
	for _, u := range s.tables[k-s.m.Observed()].scope {
		names = append(names, NameOf(s.m.Names, int(u)))
	}
	return "the table on (" + strings.Join(names, ", ") + ")"
}

// NameOf calls a variable without a name as solutions do. names may be nil.
func NameOf(names []string, u int) string {
	if names == nil {
		return "x" + strconv.Itoa(u)
	}
	return cmp.Or(names[u], "x"+strconv.Itoa(u))
}

// Factors visits the variables that a row is on, those in its products too.
func (s *System) Factors(row int, visit func(u int)) {
	for _, t := range s.m.Rows[row].Terms {
		switch k := t.Variable - s.m.n; {
		case k < 0:
			visit(t.Variable)
		case k < len(s.products):
			for _, a := range s.products[k] {
				visit(a.Variable)
			}
		default:
			u, v := s.m.RowPairs.At(k - len(s.products))
			visit(u)
			visit(v)
		}
	}
}
