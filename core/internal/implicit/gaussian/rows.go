package gaussian

import (
	"math/rand/v2"

	"qpbf/core/internal/base/budget"
)

// Where a row has more than enoughMass, a sample of the variables that has about so much is summed.
const enoughMass = 1024

// Rows add up single rows of couplings from the kernels' definition, for each label of a labeling. That is far slower than the filter, and more accurate.
type Rows struct {
	*Filter
	labels  []int32
	samples []sample
	centres [][]float32
}

// A sample has one in every stride of each label's variables.
type sample struct {
	stride int
	blocks [][]float32
	has    []bool
}

func (t term) stride() int { return max(1, int(t.mass/enoughMass)) }

// RowWork is about the nanoseconds of one [Rows.Sum], or 0 if that is no more accurate than the filter.
func (f *Filter) RowWork() (work int64) {
	for _, t := range f.terms {
		if t.points != nil {
			work += 1000 + int64(f.n/t.stride())*int64(5+t.points.dimensions())/20
		}
	}
	return work
}

// Rows keeps the labels, which are below count. It is nil if it was stopped.
func (f *Filter) Rows(labels []int32, count int, rng *rand.Rand, stopped func() bool) *Rows {
	r := &Rows{f, labels, make([]sample, len(f.terms)), make([][]float32, f.threads)}
	members, paced := make([][]int32, count), budget.Paced(stopped)
	for p := 0; p < len(labels) && !paced(4); p++ {
		members[labels[p]] = append(members[labels[p]], int32(p))
	}
	for k, t := range f.terms {
		if t.points == nil {
			continue
		}
		s := sample{stride: t.stride(), has: make([]bool, f.n)}
		for _, all := range members {
			var chosen []int32
			for from := 0; from < len(all) && !paced(8); from += s.stride {
				if i := from + rng.IntN(s.stride); i < len(all) {
					chosen, s.has[all[i]] = append(chosen, all[i]), true
				}
			}
			s.blocks = append(s.blocks, t.points.blocks(chosen, paced))
		}
		r.samples[k] = s
	}
	if stopped() {
		return nil
	}
	return r
}

// Sum sets out[l] to the sum of the couplings of p with the other variables that have the label l, in the filter's unit.
func (r *Rows) Sum(out []float32, p, thread int) {
	clear(out)
	for k, t := range r.terms {
		if t.points == nil {
			t.near(p, func(q int, coupling float32) { out[r.labels[q]] += coupling })
			continue
		}
		s := &r.samples[k]
		for label, blocks := range s.blocks {
			sum := t.points.sum(blocks, p, &r.centres[thread])
			if s.has[p] && int(r.labels[p]) == label {
				sum--
			}
			out[label] += float32(float64(sum) * (t.weight * float64(s.stride)))
		}
	}
}
