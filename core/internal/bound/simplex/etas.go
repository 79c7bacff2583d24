package simplex

import "math"

// negligible is the size below which a scaled number counts as 0.
const negligible = 1e-13

type entry struct {
	index int32
	value float64
}

// An etaFile is the inverse of a basis in product form: a sequence of matrices that each differ from the identity in one column.
type etaFile struct {
	etas    []eta
	entries []entry
}

// An eta has a column with 1/inverse in the pivot's row, and the entries from:to in others.
type eta struct {
	pivot    int32
	from, to int32
	inverse  float64
}

func (f *etaFile) clear() { f.truncate(0) }

func (f *etaFile) truncate(count int) {
	if count < len(f.etas) {
		f.etas, f.entries = f.etas[:count], f.entries[:f.etas[count].from]
	}
}

// close makes a matrix of the entries since the last one, unless that would be the identity.
func (f *etaFile) close(pivot int32, value float64) {
	var from int32
	if len(f.etas) > 0 {
		from = f.etas[len(f.etas)-1].to
	}
	if to := int32(len(f.entries)); to > from || value != 1 {
		f.etas = append(f.etas, eta{pivot, from, to, 1 / value})
	}
}

// addColumn appends the matrix that pivots on one row of a dense column.
func (f *etaFile) addColumn(pivot int32, column []float64) {
	for i, value := range column {
		if math.Abs(value) > negligible && int32(i) != pivot {
			f.entries = append(f.entries, entry{int32(i), value})
		}
	}
	f.close(pivot, column[pivot])
}

// forward multiplies x by the inverse, and returns its work.
func (f *etaFile) forward(x []float64) (work int) {
	for _, e := range f.etas {
		t := x[e.pivot]
		if math.Abs(t) <= negligible {
			x[e.pivot] = 0
			continue
		}
		t *= e.inverse
		x[e.pivot] = t
		for _, other := range f.entries[e.from:e.to] {
			x[other.index] -= float64(t * other.value)
		}
		work += int(e.to-e.from) + 4
	}
	return work + len(f.etas)
}

// backward multiplies x by the transposed inverse, and returns its work.
func (f *etaFile) backward(x []float64) (work int) {
	for k := len(f.etas) - 1; k >= 0; k-- {
		e := &f.etas[k]
		t := x[e.pivot]
		for _, other := range f.entries[e.from:e.to] {
			t -= float64(x[other.index] * other.value)
		}
		x[e.pivot] = t * e.inverse
	}
	return len(f.entries) + 4*len(f.etas)
}
