package annealing

import (
	"qpbf/core/internal/base/kernel"
	"qpbf/core/internal/model/view"
)

// strideOf is the length of the rows, and their number, in a matrix for n variables.
func strideOf(n int) int { return (n + kernel.RowBlock - 1) / kernel.RowBlock * kernel.RowBlock }

// matrixOf has the couplings of g as integers, in the given unit. It is incomplete if it was stopped.
func matrixOf[W kernel.Weight](g *view.Graph, unit float64, stopped func() bool) []W {
	stride, scale := strideOf(g.N()), g.Coupling(1)/unit
	rows := Allocate[W](stride * stride)
	mirrorByPairs := density(g) < 0.25
	for u := range g.Variables(stopped) {
		others, weights := g.Row(u)
		row := rows[u*stride:][:stride]
		weights = weights[:len(others)]
		for k, v := range others {
			row[v] = W(roundHalfEven(weights[k] * scale))
		}
		if mirrorByPairs {
			for _, v := range others {
				rows[int(v)*stride+u] = row[v]
			}
		}
	}
	if !mirrorByPairs {
		mirror(rows, stride, stopped)
	}
	return rows
}

// mirror copies the upper triangle to the lower one, in strips that stay in the cache.
func mirror[W kernel.Weight](rows []W, stride int, stopped func() bool) {
	for first := 0; first < stride && !stopped(); first += kernel.RowBlock {
		for v := first + 1; v < stride; v++ {
			at := first*stride + v
			out := rows[v*stride:][first:min(v, first+kernel.RowBlock)]
			for k := range out {
				out[k] = rows[at]
				at += stride
			}
		}
	}
}
