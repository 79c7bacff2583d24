package gaussian

import (
	"math"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/parallel"
	"qpbf/core/internal/base/random"
)

const (
	// So many rows are summed exactly, over one variable in every few, and at least over about fewestColumns.
	sampledRows, fewestColumns, widestStride = 128, 1 << 14, 16
	// A lattice needs the points to have a mean row sum of sparsestMass, and at most mostDimensions.
	sparsestMass, mostDimensions = 12, 12
)

// calibratedLattice scales a lattice so that some sampled rows have their exact sum. It is nil where no lattice suits, or if it was stopped.
func calibratedLattice(p *points, threads int, stopped func() bool) *lattice {
	if p.dimensions() > mostDimensions || p.n <= sparsestMass {
		return nil
	}
	rng, stride := random.New(0, 0), min(max(2, p.n/fewestColumns), widestStride)
	var columns, rows []int32
	chosen := make([]float32, p.n)
	for from := 0; from+stride <= p.n; from += stride {
		u := from + rng.IntN(stride)
		columns, chosen[u] = append(columns, int32(u)), 1
	}
	// No row is among the columns, so that no variable's own coupling is counted.
	for k := range sampledRows {
		u := int(columns[(k*len(columns)+rng.IntN(len(columns)))/sampledRows])
		rows = append(rows, int32(u-u%stride+(u+1+rng.IntN(stride-1))%stride))
	}
	blocks, exact, centres := p.blocks(columns, budget.Paced(stopped)), make([]float32, len(rows)), make([][]float32, threads)
	parallel.For(threads, len(rows), stopped, func(thread, k int) { exact[k] = p.sum(blocks, int(rows[k]), &centres[thread]) })
	var wanted, found float64
	for _, sum := range exact {
		wanted += float64(sum)
	}
	mass := wanted / sampledRows * float64(stride)
	if mass < sparsestMass {
		return nil
	}
	l := newLattice(p, threads, stopped)
	if l == nil || !l.prepare(chosen, 1, threads, stopped) {
		return nil
	}
	for _, u := range rows {
		var sum [1]float32
		l.add(sum[:], nil, 1, 0, int(u), int(u)+1)
		found += float64(sum[0])
	}
	if l.mass = mass; math.IsInf(wanted/found, 0) {
		return nil
	}
	l.scale(wanted / found)
	return l
}
