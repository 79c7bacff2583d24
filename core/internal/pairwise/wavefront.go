package pairwise

import (
	"sync/atomic"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/parallel"
)

// The sides of a node, and the directions of a sweep.
const backward, forward = 0, 1

// sweep visits the fronts so that each comes after those on the side that it leaves behind. Each thread takes a band, and
// stays a tile behind the band before it, so the results are those of one thread. It reports whether it finished.
func (g *graph) sweep(direction, threads, workPerNode int, stopped func() bool, visit func(thread, first, end int)) bool {
	bands := len(g.tiles) / levelBlocks
	inTurn := func(k, count int) int {
		if direction == backward {
			return count - 1 - k
		}
		return k
	}
	var passed []chan struct{}
	for k := 0; k < bands && threads > 1; k++ {
		passed = append(passed, make(chan struct{}, levelBlocks))
	}
	var cut atomic.Bool
	paced := make([]func(int) bool, threads)
	parallel.For(threads, bands, budget.Never, func(thread, band int) {
		if paced[thread] == nil {
			paced[thread] = budget.Paced(stopped)
		}
		for block := range levelBlocks {
			if passed != nil && band > 0 {
				<-passed[band-1]
			}
			tile := inTurn(band*levelBlocks+block, bands*levelBlocks)
			fronts := g.fronts[g.tiles[tile] : g.tiles[tile+1]+1]
			for k := 0; k < len(fronts)-1 && !cut.Load(); k++ {
				at := inTurn(k, len(fronts)-1)
				for first, end := int(fronts[at]), int(fronts[at+1]); first < end; first += longestVisit {
					if paced[thread](min(end-first, longestVisit) * workPerNode) {
						cut.Store(true)
						break
					}
					visit(thread, first, min(end, first+longestVisit))
				}
			}
			if passed != nil {
				passed[band] <- struct{}{}
			}
		}
	})
	return !cut.Load()
}

// longestVisit is the most nodes that are visited at once.
const longestVisit = 64
