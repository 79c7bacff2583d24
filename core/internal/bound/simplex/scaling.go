package simplex

import (
	"math"

	"qpbf/core/internal/base/lists"
	"qpbf/core/internal/model/program"
)

// load scales by powers of two, which round nothing: a pass of geometric means, and then the largest entry of each row to about 1.
func (s *Solver) load(p *program.Program) {
	s.scale = make([]float64, s.n+s.m)
	columns, rows := s.scale[:s.n], s.scale[s.n:]
	for j := range columns {
		columns[j] = 1
	}
	for i := range rows {
		rows[i] = 1 / geometricMean(p.Rows.At(int32(i)), columns)
	}
	var exponents, count int
	for j := range columns {
		columns[j] = 1 / geometricMean(p.Columns.At(int32(j)), rows)
		if p.Cost[j] != 0 {
			_, exponent := math.Frexp(float64(p.Cost[j]) * columns[j])
			exponents, count = exponents+exponent, count+1
		}
	}
	// The geometric mean, unlike the plain one, is not led by a few penalties.
	s.costScale = math.Ldexp(1, exponents/max(1, count))
	for j, d := range p.Domains {
		s.givenCost[j] = float64(p.Cost[j]) * columns[j] / s.costScale
		s.lower[j], s.upper[j] = float64(d.Lower)/columns[j], float64(d.Upper)/columns[j]
	}
	s.rows = lists.Of[entry]{Start: p.Rows.Start, Items: make([]entry, 0, len(p.Rows.Items))}
	for i, sides := range p.Sides {
		_, largest := extremes(p.Rows.At(int32(i)), columns)
		rows[i] = powerOfTwo(largest)
		for _, e := range p.Rows.At(int32(i)) {
			s.rows.Items = append(s.rows.Items, entry{e.Index, float64(e.Weight) * columns[e.Index] / rows[i]})
		}
		s.lower[s.n+i], s.upper[s.n+i] = -program.Float(sides.Upper)/rows[i], -program.Float(sides.Lower)/rows[i]
	}
	s.columns = lists.Of[entry]{Start: p.Columns.Start, Items: make([]entry, 0, len(p.Rows.Items))}
	for j := range columns {
		for _, e := range p.Columns.At(int32(j)) {
			s.columns.Items = append(s.columns.Items, entry{e.Index, float64(e.Weight) * columns[j] / rows[e.Index]})
		}
	}
	s.spend(20*len(p.Rows.Items) + 60*(s.n+s.m))
}

func extremes(entries []program.Entry, scales []float64) (least, most float64) {
	least = math.MaxFloat64
	for _, e := range entries {
		size := math.Abs(float64(e.Weight)) * scales[e.Index]
		if size < least {
			least = size
		}
		if size > most {
			most = size
		}
	}
	return least, most
}

func geometricMean(entries []program.Entry, scales []float64) float64 {
	least, most := extremes(entries, scales)
	return powerOfTwo(math.Sqrt(least * most))
}

// powerOfTwo rounds a positive size down, and is 1 for 0.
func powerOfTwo(size float64) float64 {
	if size == 0 {
		return 1
	}
	return math.Float64frombits(math.Float64bits(size) &^ (1<<52 - 1))
}
