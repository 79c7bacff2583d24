package gaussian

import (
	"math"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/kernel"
	"qpbf/core/internal/base/parallel"
	"qpbf/core/internal/base/random"
	"qpbf/internal/dualtree"
)

const (
	// At most about so many pairs are kept for each variable, or fewPairs in all.
	keptPairs, fewPairs = 24, 1 << 18
	// Up to about so many are looked at for each that may be kept.
	lookedAt = 8
	// The first sample has at most about so many pairs.
	firstDraws = 1 << 14
)

// lists hold a kernel's heavy pairs as they are, and a sample of the light ones, each of which stands for those left out.
type lists struct {
	matrix
	// The weights are multiples of unit, until they are scaled.
	unit, mass float64
}

type pair struct {
	p, q   int32
	weight float32
}

// newLists is nil if it was stopped.
func newLists(features []float64, n, threads int, stopped func() bool) *lists {
	if stopped() {
		return nil
	}
	tree := dualtree.New(features, n, stopped)
	if tree == nil {
		return nil
	}
	parts, most := tree.Parts(), min(max(fewPairs, keptPairs*float64(n)), math.MaxInt32/4)
	sums, samplers := make([]float64, len(parts)), make([]dualtree.Sampler, len(parts))
	sample := func(step float64, take func(part int, i, j int32, weight float64)) (sum, bound, work float64) {
		parallel.For(threads, len(parts), stopped, func(_, k int) {
			var own float64
			s := dualtree.Sampler{Tree: tree, Step: step, Stopped: stopped, Take: func(i, j int32, count float64) {
				w := float64(count * tree.Kernel(i, j))
				own += w
				take(k, i, j, w)
			}}
			s.Sample(parts[k])
			sums[k], samplers[k] = own, s
		})
		for k, s := range samplers {
			sum, bound, work = sum+sums[k], bound+s.Bound, work+float64(s.Work)
		}
		return sum, bound, work
	}
	// Coarser samples tell the sum of the kernel, and how fine a one can be afforded.
	l, step := new(lists), float64(n)*float64(n)/firstDraws
	for fine := false; !fine && !stopped(); {
		sum, bound, work := sample(step, func(int, int32, int32, float64) {})
		l.unit = max(sum/most, 0x1p-1000)
		step = max(l.unit, min(step/8, bound/work/2))
		fine = step == l.unit || 6*work > lookedAt*most
	}
	kept := make([][]pair, len(parts))
	sum, _, _ := sample(step, func(part int, i, j int32, weight float64) {
		if weight /= l.unit; weight > float64(random.Scatter(uint64(i)<<32|uint64(j))>>11)/(1<<53) {
			kept[part] = append(kept[part], pair{tree.Order[i], tree.Order[j], float32(min(max(1, weight), 0x1p100))})
		}
	})
	l.mass = 2 * sum / float64(n)
	if l.matrix = symmetric(kept, n, budget.Paced(stopped)); stopped() {
		return nil
	}
	return l
}

// symmetric is of no use if it was stopped.
func symmetric(parts [][]pair, n int, paced func(int) bool) matrix {
	starts := make([]int32, n+2)
	for _, pairs := range parts {
		for k := 0; k < len(pairs) && !paced(4); k++ {
			starts[pairs[k].p+2]++
			starts[pairs[k].q+2]++
		}
	}
	for p := range n {
		starts[p+2] += starts[p+1]
	}
	m := kernel.Sparse{Starts: starts[:n+1], Columns: make([]int32, starts[n+1]), Weights: make([]float32, starts[n+1])}
	put := func(p, q int32, weight float32) {
		m.Columns[starts[p+1]], m.Weights[starts[p+1]] = q, weight
		starts[p+1]++
	}
	for _, pairs := range parts {
		for k := 0; k < len(pairs) && !paced(24); k++ {
			put(pairs[k].p, pairs[k].q, pairs[k].weight)
			put(pairs[k].q, pairs[k].p, pairs[k].weight)
		}
	}
	return matrix{m}
}

func (l *lists) scale(by float64) { l.matrix.scale(by * l.unit) }

func (l *lists) prepare([]float32, int, int, func() bool) bool { return true }

func (l *lists) add(out, in []float32, channels, _, from, to int) {
	kernel.Slice(out, in, channels, l.Rows(from, to))
}

func (l *lists) near(p int, visit func(q int, coupling float32)) {
	for k := l.Starts[p]; k < l.Starts[p+1]; k++ {
		visit(int(l.Columns[k]), l.Weights[k])
	}
}
