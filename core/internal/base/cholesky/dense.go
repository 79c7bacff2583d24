package cholesky

import (
	"math"
	"sync"
	"unsafe"

	"qpbf/core/internal/base/kernel"
	"qpbf/core/internal/search/annealing"
)

const (
	panel = kernel.Panel
	// Panels go through the earlier ones in groups, which then stay in the cache. Threads join in after fewestForThreads panels.
	group, fewestForThreads = 4, 32
)

// A triangle is the lower half of a matrix, in panels of rows. It is padded with the identity.
type triangle struct {
	panels  int
	columns []kernel.Column
}

func columnsOf(panels int) int { return panel * panels * (panels + 1) / 2 }

// reset makes it zero, for n rows.
func (t *triangle) reset(n int, over func(work int) bool) {
	t.panels = (n + panel - 1) / panel
	if size := columnsOf(t.panels); size > cap(t.columns) {
		t.columns = unsafe.Slice((*kernel.Column)(annealing.Allocate[float64](size*panel)), size)
	} else {
		t.columns = t.columns[:size]
	}
	// Fresh memory is cleared too: the first touch of a page is slow, and here it can be stopped.
	for p := 0; p < t.panels && !over(2*panel*len(t.panel(p))); p++ {
		clear(t.panel(p))
	}
	for u := n; u < t.panels*panel; u++ {
		*t.at(u, u) = 1
	}
}

// at needs a row that is not above the column.
func (t *triangle) at(row, column int) *float64 {
	return &t.columns[columnsOf(row/panel)+column][row%panel]
}

func (t *triangle) panel(p int) []kernel.Column { return t.columns[columnsOf(p):columnsOf(p+1)] }

// factorise reports whether every pivot was positive, and it was not stopped.
func (t *triangle) factorise(threads int, stopped func() bool) bool {
	for first := 0; first < t.panels; {
		workers := 1
		if first >= fewestForThreads {
			workers = threads
		}
		last := min(t.panels, first+group*workers)
		var done sync.WaitGroup
		for from := first + group; from < last; from += group {
			done.Go(func() { t.solveGroup(from, min(from+group, last), first, stopped) })
		}
		t.solveGroup(first, min(first+group, last), first, stopped)
		done.Wait()
		if first > 0 && stopped() {
			return false
		}
		for p := first; p < last; p++ {
			for q := first; q <= p; q++ {
				positive := t.solve(p, q)
				if !positive {
					return false
				}
			}
		}
		first = last
	}
	return true
}

func (t *triangle) solveGroup(from, to, earlier int, stopped func() bool) {
	for q := 0; q < earlier && (q%16 < 15 || !stopped()); q++ {
		for p := from; p < to; p++ {
			t.solve(p, q)
		}
	}
}

// solve finishes the square of panel p that lies under the diagonal square of panel q.
func (t *triangle) solve(p, q int) (positive bool) {
	own, above := t.panel(p), t.panel(q)
	for tile := panel * q; tile < panel*(q+1); tile += kernel.Tile {
		kernel.SubtractColumns((*[kernel.Tile]kernel.Column)(own[tile:]), own[:tile], above, tile%panel)
		for j := tile; j < tile+kernel.Tile; j++ {
			column, row := &own[j], j%panel
			kernel.SubtractColumn(column, own[tile:j], above[tile:], row)
			// The diagonal keeps the inverse of its root, which is all that is needed of it.
			inverse := above[j][row]
			if p == q {
				if !(inverse > smallestPivot) {
					return false
				}
				inverse = 1 / math.Sqrt(inverse)
				clear(column[:row])
			}
			for i := range column {
				column[i] *= inverse
			}
			if p == q {
				column[row] = inverse
			}
		}
	}
	return true
}
