package stated

import "qpbf/core"

// A Renumbering gives variables new numbers, in the order in which it meets them.
type Renumbering map[int]int

// Of is the new number of u.
func (r Renumbering) Of(u int) int {
	if _, met := r[u]; !met {
		r[u] = len(r)
	}
	return r[u]
}

// Moved is the assignment to the new number.
func (r Renumbering) Moved(a core.Assignment) core.Assignment {
	return core.Assignment{Variable: r.Of(a.Variable), Value: a.Value}
}

// model has these rows and conditions, and only the variables and the products that they use. It takes the rows over.
func (s *System) model(rows []ownRow, conditions []int, domains []Domain) *Model {
	m, used := New(0, s.m.Limits), Renumbering{}
	// Until all are counted, the k-th product is the variable ^(2k), and the k-th pair ^(2k+1).
	products := map[int]int{}
	for _, row := range rows {
		for _, w := range row.constants {
			m.RowConstants.Add(len(m.Rows), w)
		}
		for j, t := range row.Terms {
			if t.Variable < s.m.n {
				row.Terms[j].Variable = used.Of(t.Variable)
				continue
			}
			if _, met := products[t.Variable]; !met {
				products[t.Variable] = ^s.addProduct(m, t.Variable-s.m.n, used)
			}
			row.Terms[j].Variable = products[t.Variable]
		}
		m.Rows = append(m.Rows, row.Constraint)
	}
	for _, k := range conditions {
		s.addCondition(m, k, domains, used)
	}
	own := make([]Domain, len(used))
	for u, number := range used {
		own[number] = domains[u]
	}
	for _, d := range own {
		m.AddVariable(d)
	}
	for _, row := range m.Rows {
		for j, t := range row.Terms {
			if code := ^t.Variable; code >= 0 {
				row.Terms[j].Variable = m.n + code/2 + code%2*m.RowProducts.Len()
			}
		}
	}
	return m
}

func (s *System) addProduct(m *Model, k int, used Renumbering) (code int) {
	if k >= len(s.products) {
		u, v := s.m.RowPairs.At(k - len(s.products))
		return 2*m.RowPairs.Add(used.Of(u), used.Of(v)) + 1
	}
	var factors []core.Assignment
	for _, a := range s.products[k] {
		factors = append(factors, used.Moved(a))
	}
	return 2 * m.RowProducts.Add(factors)
}

func (s *System) addCondition(m *Model, k int, domains []Domain, used Renumbering) {
	if given := s.m.evidence; k < len(given.variables) {
		if u := int(given.variables[k]); domains[u] == s.m.Domain(u) { // Any other domain has taken it in.
			m.Observe(used.Of(u), int64(given.values[k]))
		}
		return
	}
	use, tables := s.tables[k-s.m.Observed()], Terms[Tables](m)
	number, _ := tables.define(use.table) // It was checked.
	tables.uses = append(tables.uses, int32(number))
	for _, u := range use.scope {
		tables.scopes = append(tables.scopes, int32(used.Of(int(u))))
	}
}
