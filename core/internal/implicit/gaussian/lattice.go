package gaussian

import (
	"math"
	"slices"
	"sync/atomic"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/kernel"
	"qpbf/core/internal/base/parallel"
	"qpbf/core/internal/base/random"
)

const (
	// A tile has longestSpan variables, or widestTile from manyVariables on.
	widestTile, manyVariables = 4 * longestSpan, 1 << 16
	// The lattice is given up if it has more than so many vertices for each variable, or its tiles so many copies of them.
	mostVertices, mostCopies = 2, 6
)

// A lattice is the permutohedral one of Adams, Baek and Davis 2010. Each variable is splatted on the
// corners of the simplex that holds it, the vertices are blurred, and each variable is sliced from its corners.
//
// It is worked with as the integer grid, sheared along its diagonal. A simplex is then the path from a cell's lowest corner
// to its highest, in the order of falling fractions. A vertex is known by a random linear function of its coordinates.
type lattice struct {
	n, tile int
	// tiles have a row for each of their variables, and their own copies of vertices, so that threads can splat at once.
	tiles []kernel.Sparse
	// firsts has the number of each tile's first copy.
	firsts []int
	// stages add up the copies, blur along each axis, and copy the vertices again.
	stages        []matrix
	copies, spare []float32
	mass          float64
}

// newLattice is nil if it would be too large, or it was stopped.
func newLattice(p *points, threads int, stopped func() bool) *lattice {
	l, d := &lattice{n: p.n, tile: longestSpan}, p.dimensions()
	if p.n >= manyVariables {
		l.tile = widestTile
	}
	axes, rng := make([]uint64, d+1), random.New(0, 1)
	for j := range d {
		axes[j] = rng.Uint64() | 1
		axes[d] += axes[j]
	}
	starts := make([]int32, l.tile+1)
	for i := range starts {
		starts[i] = int32(i * (d + 1))
	}
	l.tiles = make([]kernel.Sparse, (p.n+l.tile-1)/l.tile)
	keys, tables := make([][]uint64, len(l.tiles)), make([]vertices, threads)
	var copies atomic.Int64
	givenUp := func() bool { return copies.Load() > min(mostCopies*int64(p.n), math.MaxInt32) || stopped() }
	finished := parallel.Ranges(threads, p.n, l.tile, givenUp, func(thread, from, to int) {
		own := &tables[thread]
		own.reset()
		tile := kernel.Sparse{Starts: starts[:to-from+1], Columns: make([]int32, (to-from)*(d+1)), Weights: make([]float32, (to-from)*(d+1))}
		embed(tile, p, from, axes[:d], own)
		l.tiles[from/l.tile], keys[from/l.tile] = tile, slices.Clone(own.keys)
		copies.Add(int64(len(own.keys)))
	})
	if !finished || givenUp() {
		return nil
	}
	var all vertices
	all.reset()
	spread, paced := newMatrix(int(copies.Load()), int(copies.Load())), budget.Paced(stopped)
	for _, own := range keys {
		l.firsts = append(l.firsts, spread.rows())
		for _, key := range own {
			spread.put(all.add(key), 1)
			spread.endRow()
		}
		if len(all.keys) > mostVertices*p.n || paced(16*len(own)) {
			return nil
		}
	}
	l.firsts = append(l.firsts, spread.rows())
	l.stages = make([]matrix, len(axes)+2)
	parallel.For(threads, len(axes)+1, stopped, func(_, k int) {
		if k == 0 {
			l.stages[k] = spread.transposed(len(all.keys), stopped)
		} else {
			l.stages[k] = blur(&all, axes[k-1], budget.Paced(stopped))
		}
	})
	if l.stages[len(axes)+1] = spread; stopped() {
		return nil
	}
	return l
}

// blur is [1 2 1] along an axis, and is of no use if it was stopped. What passes through an empty vertex is lost.
func blur(v *vertices, axis uint64, paced func(int) bool) matrix {
	stage := newMatrix(len(v.keys), 3*len(v.keys))
	for k := 0; k < len(v.keys) && !paced(48); k++ {
		stage.put(int32(k), 0.5)
		for _, key := range [...]uint64{v.keys[k] - axis, v.keys[k] + axis} {
			if other := v.find(key); other >= 0 {
				stage.put(other, 0.25)
			}
		}
		stage.endRow()
	}
	return stage
}

func (l *lattice) scale(by float64) { l.stages[len(l.stages)-1].scale(by) }

func (l *lattice) prepare(in []float32, channels, threads int, stopped func() bool) bool {
	resized(&l.copies, l.firsts[len(l.tiles)]*channels)
	finished := parallel.Ranges(threads, l.n, l.tile, stopped, func(_, from, _ int) {
		k := from / l.tile
		own := l.copies[l.firsts[k]*channels : l.firsts[k+1]*channels]
		clear(own)
		kernel.Splat(own, in[from*channels:], channels, l.tiles[k])
	})
	for k := 0; k < len(l.stages) && finished; k++ {
		finished = l.stages[k].multiply(&l.spare, l.copies, channels, threads, stopped)
		l.copies, l.spare = l.spare, l.copies
	}
	return finished
}

func (l *lattice) add(out, _ []float32, channels, _, from, to int) {
	k := from / l.tile
	kernel.Slice(out, l.copies[l.firsts[k]*channels:], channels, l.tiles[k].Rows(from-k*l.tile, to-k*l.tile))
}

func (l *lattice) near(int, func(int, float32)) {}

func (l *lattice) work(channels int) int64 {
	work := 2 * entryWork(l.n*int(l.tiles[0].Starts[1]), channels)
	for _, stage := range l.stages {
		work += stage.work(channels)
	}
	return work
}
