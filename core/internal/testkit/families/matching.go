package families

import (
	"cmp"
	"math"
	"slices"

	"qpbf/core"
)

// Points matches points in the plane with shaken copies, which are about 1 apart. Each has its nearest copies as
// candidates, and always its own. Neighbours pay for moving differently, and no point is used twice.
func Points(count, candidates int, jitter float64, seed uint64) *Model {
	const neighbours, reward, stiffness = 4, 300, 30
	m := newModel(count*candidates, seed, 2*reward)
	left, right := make([]complex128, count), make([]complex128, count)
	for i := range left {
		left[i] = complex(m.rng.Float64(), m.rng.Float64()) * complex(math.Sqrt(float64(count)), 0)
		right[i] = left[i] + complex(jitter*m.rng.NormFloat64(), jitter*m.rng.NormFloat64())
	}
	square := func(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }
	nearest := func(i int, among []complex128, count int) []int {
		order := m.rng.Perm(len(among))
		distance := func(j int) float64 { return float64(min(1, i^j)) * square(among[j]-left[i]) }
		slices.SortFunc(order, func(a, b int) int { return cmp.Compare(distance(a), distance(b)) })
		return order[:count]
	}
	var shifts []complex128
	takers := make([][]core.Term, count)
	for i := range left {
		for _, j := range slices.Sorted(slices.Values(nearest(i, right, candidates))) {
			m.b.AddLinear(len(shifts), m.draw(0, stiffness)-reward)
			takers[j], shifts = append(takers[j], core.Term{Variable: len(shifts), Weight: 1}), append(shifts, right[j]-left[i])
		}
		m.rows = append(m.rows, core.AtMost(1, every(i*candidates, 1, candidates)...))
	}
	for i := range left {
		m.rows = append(m.rows, core.AtMost(1, takers[i]...))
		for _, j := range nearest(i, left, 1+neighbours)[1:] {
			for k := range candidates * candidates {
				a, b := i*candidates+k/candidates, j*candidates+k%candidates
				m.b.AddProduct(a, b, math.Round(stiffness*square(shifts[a]-shifts[b])))
			}
		}
	}
	return m
}

// WithLastRowTwice is [Model.Stated] with the same feasible labelings, but with rows that are not those of a matching.
func (m *Model) WithLastRowTwice() *core.Problem {
	p := m.Stated()
	p.Constraints = append(slices.Clip(m.rows), m.rows[len(m.rows)-1])
	return p
}
