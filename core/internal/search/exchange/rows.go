package exchange

import (
	"math"
	"slices"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/lists"
	"qpbf/core/internal/model"
)

// A rowSystem has the rows that a walker may break, each as sum ≤ side or sum = side,
// and scaled so that a typical weight has a size of about 1.
type rowSystem struct {
	rows []row
	// terms has the variables of each row.
	terms lists.Of[term]
	// What a flip costs in a short row is kept up to date at each of its variables.
	// In a long row it is worked out when it is needed.
	shortRows, longRows lists.Of[term]
	long                []int32
}

type row struct {
	side, tolerance float64
	// penalty multiplies the square of the excess in the true energy.
	penalty float64
	// unit is what a weight of 1 has become. A recovered row's sum moves in multiples of it.
	unit           float64
	equality, long bool
	// pair is set if it has two terms.
	pair bool
}

// A term is a weight, and the variable or the row at its other end.
type term struct {
	index  int32
	weight float64
}

// longestShortRow balances the cost of keeping a row's variables up to date against that of looking the row up.
const longestShortRow = 8

// excess is by how much the row is broken when its sum is gap above its side.
func (r *row) excess(gap float64) float64 {
	if r.equality {
		gap = math.Abs(gap)
	}
	if gap <= r.tolerance {
		return 0
	}
	return gap
}

func (m *Model) layOutRows(rows []model.Row, stopped func() bool) {
	terms, over := make([][]term, 0, len(rows)), budget.Paced(stopped)
	for _, given := range rows {
		if over(50 * (2 + len(given.Terms))) {
			return
		}
		least, most := model.Reach(given.Terms)
		for _, side := range [2]struct{ value, direction, reach float64 }{{given.Upper, 1, most}, {given.Lower, -1, least}} {
			equality := given.Lower == given.Upper
			if equality && side.direction < 0 || !equality && side.direction*(side.reach-side.value) <= given.Tolerance {
				continue
			}
			r, own := m.scaledRow(given, side.value, side.direction)
			r.equality, r.pair, r.long = equality, len(own) == 2, len(own) > longestShortRow || m.entangled(own)
			if r.long {
				m.long = append(m.long, int32(len(m.rows)))
			}
			m.rows, terms = append(m.rows, r), append(terms, own)
		}
	}
	m.terms = lists.Gather(len(terms), func(add func(int32, term)) {
		for k, own := range terms {
			for _, t := range own {
				add(int32(k), t)
			}
		}
	})
	byVariable := func(long bool) lists.Of[term] {
		return lists.Gather(int(m.n)+1, func(add func(int32, term)) {
			for k, own := range terms {
				for _, t := range own {
					if m.rows[k].long == long {
						add(t.index, term{int32(k), t.weight})
					}
				}
			}
		})
	}
	if !stopped() {
		m.shortRows, m.longRows = byVariable(false), byVariable(true)
	}
}

func (m *Model) scaledRow(given model.Row, side, direction float64) (row, []term) {
	sizes := make([]float64, 0, len(given.Terms))
	for _, t := range given.Terms {
		sizes = append(sizes, math.Abs(t.Weight))
	}
	scale := 1.0
	if len(sizes) > 0 {
		slices.Sort(sizes)
		_, exponent := math.Frexp(sizes[len(sizes)/2] * math.Sqrt2)
		scale = math.Ldexp(1, min(1-exponent, 1000))
	}
	terms := make([]term, len(given.Terms))
	for k, t := range given.Terms {
		u := int32(t.Variable)
		side -= float64(t.Weight * float64(m.turned[u]))
		terms[k] = term{u, t.Weight * m.sign(u) * direction * scale}
	}
	return row{side: side * direction * scale, tolerance: given.Tolerance * scale, penalty: given.Penalty * m.perUnit / scale / scale, unit: scale}, terms
}

// entangled reports whether one exchange can change two of a short row's variables, whose costs then do not add up.
func (m *Model) entangled(terms []term) bool {
	for k, t := range terms {
		if slices.ContainsFunc(terms[:k], func(other term) bool { return m.shareGroup(t.index, other.index) }) {
			return true
		}
	}
	return false
}
