package exchange

import (
	"iter"
	"math"
	"slices"

	"qpbf/core/internal/base/kernel"
	"qpbf/core/internal/presolve/structure"
	"qpbf/core/internal/search/annealing"
)

// An objective has the couplings in single precision, as a matrix or as lists.
// Two variables of one group are never both 1, so their coupling is left out.
type objective struct {
	// perUnit scales all of the model's energies, so that single precision holds them.
	perUnit float64
	linear  []float64
	stride  int
	matrix  []float32
	// start, other and coupling are used where there is no matrix.
	start    []int
	other    []int32
	coupling []float32
	// least has the lowest of each variable's couplings, and 0.
	least []float64
}

// wantsMatrix reports whether adding whole rows as vectors beats following lists. It does less so out of the cache.
func wantsMatrix(q *structure.Quadratic) bool {
	const cachedEntries = 1 << 21
	entries := float64(q.N()) * float64(q.N())
	if entries > cachedEntries {
		return float64(q.Ends()) >= 0.25*entries
	}
	return float64(q.Ends()) >= 0.08*entries
}

// layOutObjective takes the linear terms in the problem's variables.
func (m *Model) layOutObjective(q *structure.Quadratic, linear []float64, absent []bool, stopped func() bool) {
	n := int(m.n)
	m.stride = (n + kernel.FieldBlock) / kernel.FieldBlock * kernel.FieldBlock
	m.perUnit, m.linear, m.least = scaleOf(q), make([]float64, m.stride), make([]float64, n+1)
	if wantsMatrix(q) {
		m.matrix = annealing.Allocate[float32](n * m.stride)
	} else {
		m.start, m.other, m.coupling = make([]int, n+1), make([]int32, 0, q.Ends()), make([]float32, 0, q.Ends())
	}
	for u := range m.n {
		if u%64 == 0 && stopped() {
			return
		}
		others, couplings := q.Row(u)
		a := linear[u]
		for k, v := range others {
			a += float64(couplings[k] * float64(m.turned[v]))
			w := float32(couplings[k] * m.perUnit * m.sign(u) * m.sign(v))
			if w == 0 || m.shareGroup(u, v) || absent[u] || absent[v] {
				continue
			}
			if float64(w) < m.least[u] {
				m.least[u] = float64(w)
			}
			if m.matrix != nil {
				m.matrix[int(u)*m.stride+int(v)] = w
			} else {
				m.other, m.coupling = append(m.other, v), append(m.coupling, w)
			}
		}
		m.linear[u] = a * m.perUnit * m.sign(u)
		if m.matrix == nil {
			m.start[u+1] = len(m.other)
		}
	}
}

// scaleOf is the power of two that brings the largest term to about 2^60.
func scaleOf(q *structure.Quadratic) float64 {
	var largest float64
	for u, a := range q.Linear {
		_, couplings := q.Row(int32(u))
		for _, w := range couplings {
			if math.Abs(w) > largest {
				largest = math.Abs(w)
			}
		}
		largest = max(largest, math.Abs(a))
	}
	_, exponent := math.Frexp(largest)
	return math.Ldexp(1, min(60-exponent, 1000))
}

func (o *objective) pair(u, v int32) float64 {
	if o.matrix != nil {
		return float64(o.matrix[int(u)*o.stride+int(v)])
	}
	from := o.start[u]
	if k, found := slices.BinarySearch(o.other[from:o.start[u+1]], v); found {
		return float64(o.coupling[from+k])
	}
	return 0
}

// addRow adds sign times the couplings of u to the fields, and returns the work.
func (o *objective) addRow(field []float64, u int32, sign float64) int {
	if o.matrix != nil {
		kernel.AddRow(field, o.matrix[int(u)*o.stride:], sign)
		return o.stride / 10
	}
	others := o.other[o.start[u]:o.start[u+1]]
	couplings := o.coupling[o.start[u]:][:len(others)]
	for k, v := range others {
		field[v] += sign * float64(couplings[k])
	}
	return len(others)
}

// couplings has those of u at each variable's place. It may use scratch, which [objective.release] makes zero again.
func (o *objective) couplings(u int32, scratch []float32) []float32 {
	if o.matrix != nil {
		return o.matrix[int(u)*o.stride:][:o.stride]
	}
	for k := o.start[u]; k < o.start[u+1]; k++ {
		scratch[o.other[k]] = o.coupling[k]
	}
	return scratch
}

func (o *objective) release(u int32, scratch []float32) {
	if o.matrix == nil {
		for _, v := range o.other[o.start[u]:o.start[u+1]] {
			scratch[v] = 0
		}
	}
}

// coupled yields the variables that are coupled to u, with their couplings.
func (o *objective) coupled(u int32) iter.Seq2[int32, float64] {
	return func(yield func(int32, float64) bool) {
		if o.matrix != nil {
			for v, w := range o.matrix[int(u)*o.stride:][:o.stride] {
				if w != 0 && !yield(int32(v), float64(w)) {
					return
				}
			}
			return
		}
		for k := o.start[u]; k < o.start[u+1]; k++ {
			if !yield(o.other[k], float64(o.coupling[k])) {
				return
			}
		}
	}
}

// rowWork is that of a pass over the couplings of u.
func (o *objective) rowWork(u int32) int64 {
	if o.matrix != nil {
		return int64(2 * o.stride)
	}
	return int64(4 + 3*(o.start[u+1]-o.start[u]))
}
