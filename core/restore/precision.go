package restore

import (
	"cmp"
	"context"
	"math"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"
)

// precision returns for each pixel its row of Q, with an entry for each offset of the window.
func (m *moments) precision(ctx context.Context, window []offset) ([]float32, error) {
	taper := make([]float64, len(m.covariance))
	for i, from := range window {
		for _, to := range window[i:] {
			if d := (offset{to.x - from.x, to.y - from.y}); max(d.x, -d.x) < m.width && d.y < m.height {
				taper[m.index(d)] = math.Exp(-math.Hypot(float64(d.x), float64(d.y)) / taperLength)
			}
		}
	}
	rows := make([]float32, m.pixels()*len(window))
	const batch = 64
	return rows, inParallel(ctx, (m.pixels()+batch-1)/batch, func(k int) {
		local := localInverse{moments: m, window: window, taper: taper}
		for u := k * batch; u < min((k+1)*batch, m.pixels()); u++ {
			local.row(u, rows[u*len(window):])
		}
	})
}

// A localInverse inverts the covariance of one window after another, in the same memory.
type localInverse struct {
	*moments
	window []offset
	taper  []float64
	inside []int // the places in the window that are in the image
	matrix mat.SymDense
	column mat.VecDense
}

func (l *localInverse) row(u int, out []float32) {
	x, y := u%l.width, u/l.width
	l.inside = l.inside[:0]
	for place, d := range l.window {
		if _, inside := l.step(x, y, d); inside {
			l.inside = append(l.inside, place)
		}
	}
	size := len(l.inside)
	l.matrix.Reset()
	l.matrix.ReuseAsSym(size)
	entries := l.matrix.RawSymmetric()
	for i, place := range l.inside {
		from := l.window[place]
		v, _ := l.step(x, y, from)
		for j, other := range l.inside[i:] {
			k := l.index(offset{l.window[other].x - from.x, l.window[other].y - from.y})
			entries.Data[i*size+i+j] = l.taper[k] * float64(l.covariance[k][v])
		}
		entries.Data[i*size+i] += ridge
	}
	l.column.Reset()
	l.column.ReuseAsVec(size)
	l.column.SetVec(slices.Index(l.inside, len(l.window)/2), 1)
	// The ridge makes the matrix positive definite and well conditioned, so this cannot fail.
	factor, _ := lapack64.Potrf(entries)
	lapack64.Potrs(factor, blas64.General{Rows: size, Cols: 1, Stride: 1, Data: l.column.RawVector().Data})
	for i, place := range l.inside {
		out[place] = float32(l.column.AtVec(i))
	}
}

// inParallel calls do for each number below count, on all cores, until ctx ends.
func inParallel(ctx context.Context, count int, do func(k int)) error {
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for k := 0; k < count && ctx.Err() == nil; k++ {
		group.Go(func() error {
			do(k)
			return ctx.Err()
		})
	}
	return cmp.Or(group.Wait(), ctx.Err())
}
