package gaussian

import "qpbf/core/internal/base/budget"

// A lattice errs on a sample much as it does on all variables, if each row keeps about enoughMass.
const enoughMass = 128

// Rows add up single rows of couplings from the kernels' definition, for each label of a labeling. That is far slower than the filter, and more accurate.
type Rows struct {
	*Filter
	labels []int32
	// blocks has the members of each label, for each term.
	blocks  [][][]float32
	centres [][]float32
}

// RowWork is about the nanoseconds of one [Rows.Sum] over one variable in every stride, or 0 if that is no more accurate than the filter.
func (f *Filter) RowWork(stride int) (work int64) {
	for _, t := range f.terms {
		if t.points != nil {
			work += 1000 + int64(f.n/stride)*int64(5+t.points.dimensions())/20
		}
	}
	return work
}

// WidestStride is that of the thinnest sample on which the filter's error can be measured.
func (f *Filter) WidestStride() int {
	stride := f.n
	for _, t := range f.terms {
		if _, smooth := t.method.(*lattice); smooth {
			stride = min(stride, int(t.mass/enoughMass))
		} else if t.points != nil {
			return 1
		}
	}
	return max(1, stride)
}

// Rows keeps the labels, which are below count, or -1 for a variable that is left out. It is nil if it was stopped.
func (f *Filter) Rows(labels []int32, count int, stopped func() bool) *Rows {
	r := &Rows{f, labels, make([][][]float32, len(f.terms)), make([][]float32, f.threads)}
	members, paced := make([][]int32, count), budget.Paced(stopped)
	for p := 0; p < len(labels) && !paced(4); p++ {
		if labels[p] >= 0 {
			members[labels[p]] = append(members[labels[p]], int32(p))
		}
	}
	for k, t := range f.terms {
		for label := 0; label < count && t.points != nil; label++ {
			r.blocks[k] = append(r.blocks[k], t.points.blocks(members[label], paced))
		}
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
			t.near(p, func(q int, coupling float32) {
				if label := r.labels[q]; label >= 0 {
					out[label] += coupling
				}
			})
		}
		for label, blocks := range r.blocks[k] {
			sum := t.points.sum(blocks, p, &r.centres[thread])
			if int(r.labels[p]) == label {
				sum--
			}
			out[label] += float32(float64(sum) * t.weight)
		}
	}
}
