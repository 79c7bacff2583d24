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
	lookedAt = 32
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

// A survey samples the pairs of a tree on several threads.
type survey struct {
	tree    *dualtree.Tree
	moments dualtree.Moments
	parts   []dualtree.Part
	threads int
	stopped func() bool
}

// A tally has a sample's sum, its variance in squared steps, and what [dualtree.Sampler] counts.
type tally struct{ sum, variance, bound, work float64 }

func (s survey) sample(step float64, take func(part int, i, j int32, weight float64)) (all tally) {
	tallies := make([]tally, len(s.parts))
	parallel.For(s.threads, len(s.parts), s.stopped, func(_, k int) {
		var own tally
		sampler := dualtree.Sampler{Tree: s.tree, Step: step, Moments: s.moments, Stopped: s.stopped, Take: func(i, j int32, count float64) {
			w := float64(count * s.tree.Kernel(i, j))
			if own.sum += w; count != 1 {
				own.variance += float64(w / step * (w / step))
			}
			take(k, i, j, w)
		}}
		sampler.Sample(s.parts[k])
		tallies[k] = tally{own.sum, own.variance, sampler.Bound, float64(sampler.Work)}
	})
	for _, t := range tallies {
		all = tally{all.sum + t.sum, all.variance + t.variance, all.bound + t.bound, all.work + t.work}
	}
	return all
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
	s := survey{tree: tree, moments: tree.Moments(stopped), parts: tree.Parts(), threads: threads, stopped: stopped}
	most := min(max(fewPairs, keptPairs*float64(n)), math.MaxInt32/4)
	// Coarser samples tell the sum of the kernel, how fine a one is needed, and how fine a one can be afforded.
	l, step := new(lists), float64(n)*float64(n)/firstDraws
	for fine := false; !fine && !stopped(); {
		t := s.sample(step, func(int, int32, int32, float64) {})
		l.unit = max(t.sum/most, 0x1p-900)
		// Drawing should add no more variance than leaving out the light pairs will. Both are as shares of this step.
		needed, afforded := l.unit/step*min(1, t.sum/step/(t.variance+0x1p-900)), t.work/(lookedAt*most)
		if fine = t.bound <= l.unit || max(needed, afforded) > 1.0/16; fine {
			step *= min(1, max(needed, afforded))
		} else {
			step = min(step/8, max(l.unit, t.bound/t.work/2))
		}
	}
	kept := make([][]pair, len(s.parts))
	sum := s.sample(step, func(part int, i, j int32, weight float64) {
		if weight /= l.unit; weight > float64(random.Scatter(uint64(i)<<32|uint64(j))>>11)/(1<<53) {
			kept[part] = append(kept[part], pair{tree.Order[i], tree.Order[j], float32(min(max(1, weight), 0x1p100))})
		}
	}).sum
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
