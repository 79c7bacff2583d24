package stated

import (
	"math"

	"qpbf/internal/exact"
)

// sampledColumns is how many variables show how many pairs a sparse matrix makes.
const sampledColumns = 256

// A column is one entry of a row, seen from its variable. run hears the row's entries from that variable
// on, in pieces on consecutive variables.
type column func(u int, entry func(weight, a, target float64), run func(first int, entries []float64))

// columns visits each entry of a variable, and after each the rest of its row.
func (t *Squares) columns() column {
	var starts, places, rows []int32
	if t.Starts != nil {
		starts, places, rows = t.transposed(t.grid.N())
	}
	return func(u int, entry func(weight, a, target float64), run func(first int, entries []float64)) {
		if t.KernelShape != nil {
			t.convolutionColumn(u, entry, run)
		}
		for i := 0; i < len(t.Targets) && t.Starts == nil; i++ {
			if entries, _ := t.Row(i); entries[u] != 0 {
				entry(t.RowWeight(i), entries[u], t.Targets[i])
				run(u, entries[u:])
			}
		}
		for k := 0; t.Starts != nil && k < int(starts[u+1]-starts[u]); k++ {
			i := int(rows[int(starts[u])+k])
			entry(t.RowWeight(i), t.Entries[places[int(starts[u])+k]], t.Targets[i])
			entries, variables := t.Row(i)
			for j, v := range variables {
				if int(v) >= u {
					run(int(v), entries[j:j+1])
				}
			}
		}
	}
}

// transposed lists the entries of a sparse matrix by their variables: where each is stored, and its row.
func (m *Matrix) transposed(n int) (starts, places, rows []int32) {
	starts, places, rows = make([]int32, n+2), make([]int32, len(m.Indices)), make([]int32, len(m.Indices))
	for _, u := range m.Indices {
		starts[u+2]++
	}
	for u := range n {
		starts[u+2] += starts[u+1]
	}
	for i := range m.Targets {
		for k := m.Starts[i]; k < m.Starts[i+1]; k++ {
			next := &starts[m.Indices[k]+1]
			places[*next], rows[*next] = k, int32(i)
			*next++
		}
	}
	return starts, places, rows
}

func (t *Squares) convolutionColumn(u int, entry func(weight, a, target float64), run func(first int, entries []float64)) {
	g, extent, centre, here := t.grid, t.Extent(), t.Centre(), t.grid.Place(u)
	for tap, a := range t.Kernel {
		at := extent.Place(tap)
		corner := Point{here[0] - at[0], here[1] - at[1], here[2] - at[2]}
		row := Point{corner[0] + centre[0], corner[1] + centre[1], corner[2] + centre[2]}
		if a == 0 || !g.Inside(row) {
			continue
		}
		entry(t.Weight(), a, t.KernelTarget[g.Index(row)])
		left, right := at[2], min(extent.Size[2], g.Size[2]-corner[2])
		for first := tap - at[2]; first < len(t.Kernel); first += extent.Size[2] {
			from := extent.Place(first)
			if start := (Point{corner[0] + from[0], corner[1] + from[1], corner[2] + left}); g.Inside(start) {
				run(g.Index(start), t.Kernel[first+left:first+right])
			}
			left = max(0, -corner[2])
		}
	}
}

// A gramRow adds up the weights of one variable's products with the others.
type gramRow struct {
	out listing
	u   int32
	// sums has the linear term last.
	sums    []exact.Running
	touched []int32
	seen    []bool
}

// add keeps 106 bits. Beyond those it lists an integer by itself, and gives a fraction up.
func (r *gramRow) add(v int32, w float64) {
	sum := &r.sums[v]
	if sum.High, w = exact.TwoSum(sum.High, w); w == 0 {
		return
	}
	if sum.Low, w = exact.TwoSum(sum.Low, w); math.Abs(w) >= 1 {
		r.list(v, w)
	} else if w != 0 {
		r.out.lost(math.Abs(w))
	}
}

func (r *gramRow) addTimes(factor [2]float64, first int, entries []float64) {
	for k, a := range entries {
		v := int32(first + k)
		if !r.seen[v] {
			r.seen[v], r.touched = true, append(r.touched, v)
		}
		for j := 0; j < len(factor) && factor[j] != 0; j++ {
			parts := exact.TwoProduct(factor[j], a)
			if r.add(v, parts[0]); parts[1] != 0 {
				r.add(v, parts[1])
			}
		}
	}
}

// list takes half of a weight, unless that is the one of the square.
func (r *gramRow) list(v int32, w float64) {
	switch {
	case w == 0:
	case v == r.u:
		r.out.product(v, v, w)
	case int(v) == len(r.sums)-1:
		r.out.product(r.u, None, 2*w)
	default:
		r.out.product(r.u, v, 2*w)
	}
}

func (r *gramRow) flush() {
	for _, v := range r.touched {
		r.list(v, r.sums[v].High)
		r.list(v, r.sums[v].Low)
		r.sums[v], r.seen[v] = exact.Running{}, false
	}
	r.touched = r.touched[:0]
}

func (t *Squares) listAll(out listing) {
	n := t.grid.N()
	var constant partials
	addTarget := func(w, target float64) {
		for _, part := range product(w, target, target) {
			constant = constant.plus(part)
		}
	}
	for _, target := range t.KernelTarget {
		addTarget(t.Weight(), target)
	}
	for i, target := range t.Targets {
		addTarget(t.RowWeight(i), target)
	}
	for _, part := range constant {
		out.product(None, None, part)
	}
	var factor [2]float64
	row, each, negated := &gramRow{out: out, sums: make([]exact.Running, n+1), seen: make([]bool, n+1)}, t.columns(), []float64{0}
	entry := func(weight, a, target float64) {
		factor, negated[0] = exact.TwoProduct(weight, a), -target
		row.addTimes(factor, n, negated)
	}
	run := func(first int, entries []float64) { row.addTimes(factor, first, entries) }
	for u := range n {
		row.u = int32(u)
		each(u, entry, run)
		row.flush()
	}
}

func (t *Squares) count(l *lowering) {
	bits := 1.0
	if t.grid.Labels > 2 {
		bits = float64(t.grid.Labels)
	}
	l.size.Pairs += t.pairs()*bits*bits + float64(t.grid.N())*bits*(bits-1)/2
}

// pairs counts the pairs of variables that share a row, of which some may cancel. For a sparse matrix it goes by a sample.
func (t *Squares) pairs() float64 {
	n := t.grid.N()
	all := float64(n) * float64(n-1) / 2
	if len(t.Targets) > 0 && t.Starts == nil {
		return all
	}
	count := t.sparsePairs()
	if t.KernelShape != nil {
		// Along an axis, two variables share a row if they are nearer than the kernel is long.
		within := 1.0
		for axis, size := range t.grid.Size {
			reach := float64(min(size, t.Extent().Size[axis]) - 1)
			within *= float64(size)*(2*reach+1) - reach*(reach+1)
		}
		count += (within - float64(n)) / 2
	}
	return min(count, all)
}

func (t *Squares) sparsePairs() float64 {
	n := t.grid.N()
	if len(t.Indices) == 0 {
		return 0
	}
	// A prime stride does not fall in step with the rows of a grid.
	const stride = 2147483647
	samples, rows := min(n, sampledColumns), map[int32][]int32{}
	sampled := make([]bool, n)
	for k := range int64(samples) {
		sampled[k*stride%int64(n)] = true
	}
	for i := range t.Targets {
		_, variables := t.Row(i)
		for _, u := range variables {
			if sampled[u] {
				rows[u] = append(rows[u], int32(i))
			}
		}
	}
	ends, seenBy := 0, make([]int32, n)
	for u, own := range rows {
		seenBy[u] = u + 1
		for _, i := range own {
			_, variables := t.Row(int(i))
			for _, v := range variables {
				ends += int(mark(seenBy[v] != u+1))
				seenBy[v] = u + 1
			}
		}
	}
	return math.Round(float64(ends) / 2 * float64(n) / float64(samples))
}
