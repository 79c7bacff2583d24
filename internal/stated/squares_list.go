package stated

import (
	"math"
	"slices"

	"qpbf/internal/exact"
)

// transposed lists the entries of a sparse matrix by their variables: where each is stored, and its row.
func (m *Matrix) transposed(n int) (starts, places, rows []int32) {
	starts, places, rows = make([]int32, n+2), make([]int32, len(m.Indices)), make([]int32, len(m.Indices))
	for _, u := range m.Indices {
		starts[u+2]++
	}
	for u := range n {
		starts[u+2] += starts[u+1]
	}
	for i := range len(m.Starts) - 1 {
		for k := m.Starts[i]; k < m.Starts[i+1]; k++ {
			next := &starts[m.Indices[k]+1]
			places[*next], rows[*next] = k, int32(i)
			*next++
		}
	}
	return starts, places, rows
}

// addMatrixColumn gives the row the products of its variable with those from it on, and with the targets.
// starts, places and rows are those of [Matrix.transposed].
func (t *Squares) addMatrixColumn(r *gramRow, starts, places, rows []int32) {
	for i := 0; i < len(t.Targets) && t.Starts == nil; i++ {
		if entries, _ := t.Row(i); entries[r.u] != 0 {
			r.addTimes(r.addTarget(t.RowWeight(i), entries[r.u], t.Targets[i]), int(r.u), entries[r.u:])
		}
	}
	for k := starts[r.u]; k < starts[r.u+1]; k++ {
		i := int(rows[k])
		factor := r.addTarget(t.RowWeight(i), t.Entries[places[k]], t.Targets[i])
		entries, variables := t.Row(i)
		for j, v := range variables {
			if v >= r.u {
				r.addTimes(factor, int(v), entries[j:j+1])
			}
		}
	}
}

// eachConvolutionRow visits the rows that have a variable: its tap in each, the place under the kernel's first tap, and the target.
func (t *Squares) eachConvolutionRow(u int, visit func(tap int, corner Point, target float64)) {
	g, size, centre, here, tap := t.grid, t.Extent().Size, t.Centre(), t.grid.Place(u), 0
	for z := range size[0] {
		for y := range size[1] {
			for x := range size[2] {
				corner := Point{here[0] - z, here[1] - y, here[2] - x}
				if row := (Point{corner[0] + centre[0], corner[1] + centre[1], corner[2] + centre[2]}); t.Kernel[tap] != 0 && g.Inside(row) {
					visit(tap, corner, t.KernelTarget[g.Index(row)])
				}
				tap++
			}
		}
	}
}

// addConvolutionPairs gives the row the products of its variable with those from it on.
func (t *Squares) addConvolutionPairs(r *gramRow) {
	g, extent := t.grid, t.Extent()
	t.eachConvolutionRow(int(r.u), func(tap int, corner Point, _ float64) {
		factor, left, right := exact.TwoProduct(t.Weight(), t.Kernel[tap]), tap%extent.Size[2], min(extent.Size[2], g.Size[2]-corner[2])
		for first := tap - left; first < len(t.Kernel); first += extent.Size[2] {
			from := extent.Place(first)
			if start := (Point{corner[0] + from[0], corner[1] + from[1], corner[2] + left}); g.Inside(start) {
				r.addTimes(factor, g.Index(start), t.Kernel[first+left:first+right])
			}
			left = max(0, -corner[2])
		}
	})
}

// listConvolution works the pairs of a variable out only near the ends of its row. Those between repeat the last.
func (t *Squares) listConvolution(r *gramRow) {
	type shifted struct {
		by int32
		w  float64
	}
	var pairs []shifted
	var lost float64
	out, width, reach := r.out, t.grid.Size[2], t.Extent().Size[2]-1
	kept := listing{
		product: func(u, v int32, w float64) { pairs = append(pairs, shifted{v - u, w}) },
		lost:    func(size float64) { lost += size },
	}
	for r.u = range int32(t.grid.N()) {
		if x := int(r.u) % width; x <= reach || x >= width-reach {
			pairs, lost, r.out = pairs[:0], 0, kept
			t.addConvolutionPairs(r)
			r.flush()
			r.out = out
		}
		for _, pair := range pairs {
			out.product(r.u, r.u+pair.by, pair.w)
		}
		if lost > 0 {
			out.lost(lost)
		}
		t.eachConvolutionRow(int(r.u), func(tap int, _ Point, target float64) { r.addTarget(t.Weight(), t.Kernel[tap], target) })
		r.flush()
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

// addTarget takes the linear term of a row in which the variable has the entry a, and returns the weight times that.
func (r *gramRow) addTarget(weight, a, target float64) (factor [2]float64) {
	factor = exact.TwoProduct(weight, a)
	r.addTimes(factor, len(r.sums)-1, []float64{-target})
	return factor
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
	slices.Sort(r.touched) // A builder is quickest with pairs in order.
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
	r := &gramRow{out: out, sums: make([]exact.Running, n+1), seen: make([]bool, n+1)}
	if t.KernelShape != nil {
		t.listConvolution(r)
	}
	starts, places, rows := t.transposed(n)
	for r.u = 0; int(r.u) < n && len(t.Targets) > 0; r.u++ {
		t.addMatrixColumn(r, starts, places, rows)
		r.flush()
	}
}
