package simplex

import (
	"cmp"
	"math"
	"slices"
)

const (
	// A pivot of the factorisation is at least pivotShare of the largest in its column, and at least leastPivot.
	pivotShare, leastPivot = 0.05, 1e-9
	// open is the owner of a row that has had no pivot.
	open = -1
)

// A factorisation finds L and U for a basis. Singleton columns and rows go first, since they
// cause no fill. The rest is eliminated column by column, the shortest first (Suhl and Suhl 1990).
type factorisation struct {
	*Solver
	// upper has U in the order of the pivots. L goes straight into the solver's file.
	upper etaFile
	// owner has the variable that has pivoted on each row.
	owner []int32
	// waiting has, for each basic column that has not pivoted, one more than its entries in open rows. crossing counts those in each row.
	waiting, crossing []int32
	column            []float64
	pattern, stack    []int32
}

// factor gives the basic variables new places. Those that depend on others give way to logical ones.
func (f *factorisation) factor() {
	f.file.clear()
	f.upper.clear()
	clear(f.crossing)
	for i := range f.owner {
		if f.owner[i] = open; f.place[f.n+i] >= 0 {
			f.owner[i] = int32(f.n + i)
		}
	}
	var columns []int32
	for _, j := range f.basic {
		if f.place[j] = nonbasic; int(j) < f.n {
			columns, f.waiting[j] = append(columns, j), 1
			for _, e := range f.columns.At(j) {
				if f.owner[e.index] == open {
					f.waiting[j]++
					f.crossing[e.index]++
				}
			}
			f.spend(6 * len(f.columns.At(j)))
		}
	}
	f.takeColumnSingletons(columns)
	f.takeRowSingletons()
	columns = slices.DeleteFunc(columns, func(j int32) bool { return f.waiting[j] == 0 })
	slices.SortFunc(columns, func(a, b int32) int { return cmp.Or(cmp.Compare(f.waiting[a], f.waiting[b]), cmp.Compare(a, b)) })
	first := len(f.file.etas)
	for _, j := range columns {
		f.eliminate(j, open, f.file.etas[first:])
	}
	for _, e := range slices.Backward(f.upper.etas) {
		from := int32(len(f.file.entries))
		f.file.entries = append(f.file.entries, f.upper.entries[e.from:e.to]...)
		f.file.etas = append(f.file.etas, eta{e.pivot, from, int32(len(f.file.entries)), e.inverse})
	}
	for i, j := range f.owner {
		if j == open {
			j = int32(f.n + i)
		}
		f.basic[i], f.place[j] = j, int32(i)
	}
	f.spend(8*f.m + 4*len(f.file.entries))
}

func (f *factorisation) takeColumnSingletons(columns []int32) {
	f.stack = f.stack[:0]
	for _, j := range columns {
		if f.waiting[j] == 2 {
			f.stack = append(f.stack, j)
		}
	}
	for k := 0; k < len(f.stack); k++ {
		if f.waiting[f.stack[k]] != 2 {
			continue
		}
		row := f.eliminate(f.stack[k], open, nil)
		if row == open || f.crossing[row] == 0 {
			continue
		}
		for _, e := range f.rows.At(row) {
			if f.waiting[e.index] > 1 {
				if f.waiting[e.index]--; f.waiting[e.index] == 2 {
					f.stack = append(f.stack, e.index)
				}
			}
		}
		f.spend(len(f.rows.At(row)))
	}
}

func (f *factorisation) takeRowSingletons() {
	f.stack = f.stack[:0]
	for i, count := range f.crossing {
		if count == 1 && f.owner[i] == open {
			f.stack = append(f.stack, int32(i))
		}
	}
	for k := 0; k < len(f.stack); k++ {
		row := f.stack[k]
		if f.crossing[row] != 1 {
			continue
		}
		entries := f.rows.At(row)
		at := slices.IndexFunc(entries, func(e entry) bool { return f.waiting[e.index] > 0 })
		if f.spend(at); math.Abs(entries[at].value) < leastPivot/pivotShare {
			continue
		}
		j := entries[at].index
		f.eliminate(j, row, nil)
		for _, e := range f.columns.At(j) {
			if f.crossing[e.index] == 1 && f.owner[e.index] == open {
				f.stack = append(f.stack, e.index)
			}
		}
	}
}

// eliminate applies some of L to a column, and pivots on the given row or, if that is open, on one that it chooses. It returns the row, or open if none will do.
func (f *factorisation) eliminate(j, row int32, lower []eta) int32 {
	f.pattern, f.waiting[j] = f.pattern[:0], 0
	for _, e := range f.columns.At(j) {
		f.column[e.index], f.pattern = e.value, append(f.pattern, e.index)
		f.crossing[e.index]--
	}
	work := len(lower)
	for _, e := range lower {
		t := f.column[e.pivot]
		if math.Abs(t) <= negligible {
			continue
		}
		for _, other := range f.file.entries[e.from:e.to] {
			if f.column[other.index] == 0 {
				f.pattern = append(f.pattern, other.index)
			}
			f.column[other.index] -= float64(t * other.value)
		}
		work += 2 * int(e.to-e.from)
	}
	f.spend(work + 8*len(f.pattern))
	if row == open {
		row = f.choosePivot()
	}
	if row == open {
		for _, i := range f.pattern {
			f.column[i] = 0
		}
		return open
	}
	pivot := f.column[row]
	f.column[row] = 0
	for _, i := range f.pattern {
		switch value := f.column[i]; {
		case math.Abs(value) <= negligible:
		case f.owner[i] == open:
			f.file.entries = append(f.file.entries, entry{i, value / pivot})
		default:
			f.upper.entries = append(f.upper.entries, entry{i, value})
		}
		f.column[i] = 0
	}
	f.file.close(row, 1)
	f.upper.close(row, pivot)
	f.owner[row] = j
	return row
}

// choosePivot prefers the row that the fewest columns still cross, which limits the fill (Markowitz 1957).
func (f *factorisation) choosePivot() int32 {
	var largest float64
	for _, i := range f.pattern {
		if f.owner[i] == open {
			largest = max(largest, math.Abs(f.column[i]))
		}
	}
	best, least := int32(open), max(leastPivot, pivotShare*largest)
	for _, i := range f.pattern {
		size := math.Abs(f.column[i])
		if f.owner[i] == open && size >= least &&
			(best == open || f.crossing[i] < f.crossing[best] || f.crossing[i] == f.crossing[best] && size > math.Abs(f.column[best])) {
			best = i
		}
	}
	return best
}
