package core

import (
	"math"
	"sort"

	"qpbf/internal/exact"
)

// rows turns the builder's pairs into compressed rows, with repeats added up.
func (b *Builder) rows() (start []int, other []int32, weight []float64) {
	if b.disordered {
		return b.merged(b.grouped())
	}
	// Most files list their pairs in order, once each.
	start, other, weight = make([]int, b.n+1), make([]int32, b.pairs), make([]float64, b.pairs)
	if b.pairs == 0 {
		return start, other, weight
	}
	at := 0
	for _, block := range b.blocks {
		for _, p := range block {
			other[at], weight[at] = p.v, p.w
			at++
			start[p.u+1] = at
		}
	}
	for u := range b.n {
		start[u+1] = max(start[u+1], start[u])
	}
	return start, other, weight
}

// merged sorts each row and adds up its repeats, in place.
func (b *Builder) merged(start []int, other []int32, weight []float64) ([]int, []int32, []float64) {
	kept := 0
	for u := range b.n {
		from, to := start[u], start[u+1]
		start[u] = kept
		kept += b.mergeRow(row{other[from:to], weight[from:to]}, row{other[kept:], weight[kept:]})
	}
	start[b.n] = kept
	return start, other[:kept], weight[:kept]
}

// grouped groups the pairs by their lower variable, keeping their order.
func (b *Builder) grouped() (start []int, other []int32, weight []float64) {
	start = make([]int, b.n+2)
	for _, block := range b.blocks {
		for _, p := range block {
			start[int(p.u)+2]++
		}
	}
	for u := range b.n {
		start[u+2] += start[u+1]
	}
	other, weight = make([]int32, start[b.n+1]), make([]float64, start[b.n+1])
	for _, block := range b.blocks {
		for _, p := range block {
			at := &start[p.u+1]
			other[*at], weight[*at] = p.v, p.w
			*at++
		}
	}
	return start[:b.n+1], other, weight
}

// mergeRow sorts in and writes its non-zero sums to out, which may overlap it
// from below. It returns how many it wrote.
func (b *Builder) mergeRow(in, out row) int {
	for k := 1; k < len(in.other); k++ {
		if in.other[k] < in.other[k-1] {
			sort.Sort(in)
			break
		}
	}
	kept := 0
	for k := 0; k < len(in.other); {
		v, sum := in.other[k], exact.Running{High: in.weight[k]}
		for k++; k < len(in.other) && in.other[k] == v; k++ {
			b.rounding += sum.Add(in.weight[k])
		}
		b.rounding += math.Abs(sum.Low)
		if sum.High != 0 {
			out.other[kept], out.weight[kept] = v, sum.High
			kept++
		}
	}
	return kept
}

type row struct {
	other  []int32
	weight []float64
}

func (r row) Len() int           { return len(r.other) }
func (r row) Less(i, j int) bool { return r.other[i] < r.other[j] }
func (r row) Swap(i, j int) {
	r.other[i], r.other[j] = r.other[j], r.other[i]
	r.weight[i], r.weight[j] = r.weight[j], r.weight[i]
}
