package convex

import (
	"math"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/model/view"
)

const (
	// Equilibration ends after mostPasses, or once the rows' squared lengths are on average within evenEnough of 1.
	mostPasses, evenEnough = 8, 0.04
	lanczosSteps           = 12
	// A Lanczos vector shorter than this is rounding noise.
	exhausted  = 1e-4
	bisections = 30
)

// A spectrum stands in for the diagonal that a function has lost, since x² = x.
// With -least·diagonal[u] at each u, its matrix is about positive semidefinite.
type spectrum struct {
	// Each weight over the roots of the diagonal at its ends gives a matrix whose rows have about length 1.
	diagonal []float64
	// least and greatest are near that matrix's extreme eigenvalues, and between them.
	least, greatest float64
}

// newSpectrum is of no use if it was stopped.
func newSpectrum(g *view.Graph, m *matrix, effort *budget.Effort) *spectrum {
	s := &spectrum{diagonal: equilibrate(g, effort)}
	t := lanczos(m, s.diagonal, effort)
	// The eigenvalues add up to 0 and their squares average 1, so the limits bind only where the start was unlucky or one mode is all.
	s.least, s.greatest = min(t.eigenvalue(0), -exhausted), max(t.eigenvalue(len(t)-1), 1)
	return s
}

// stiffness is the greatest eigenvalue after the shift, over the diagonal. Gradient steps must be that much shorter than a single variable's could be.
func (s *spectrum) stiffness() float64 { return 1 - s.greatest/s.least }

// equilibrate is the symmetric form of Sinkhorn's iteration, on the squared weights.
// It undoes any scaling of the variables, such as columns of different lengths in ‖Ax-b‖².
func equilibrate(g *view.Graph, effort *budget.Effort) []float64 {
	n, scale := g.N(), g.Capacity(scaleOf(g))
	diagonal, inverse, sums := make([]float64, n), make([]float64, n), make([]float64, n)
	for u := range diagonal {
		diagonal[u], inverse[u] = 1, 1
	}
	for pass := 0; pass < mostPasses && !effort.Stopped(); pass++ {
		clear(sums)
		for u := range g.Variables(effort.Stopped) {
			others, weights := g.Row(u)
			sum, own := sums[u], inverse[u]
			for k, v := range others {
				w := weights[k] * scale
				sum += float64(w * w * inverse[v])
				sums[v] += float64(w * w * own)
			}
			sums[u] = sum
		}
		effort.Spend(int64(3*g.M()/2 + 10*n))
		var uneven float64
		for u, sum := range sums {
			uneven += math.Abs(sum/diagonal[u] - 1)
			diagonal[u] = max(faintest, math.Sqrt(diagonal[u]*sum))
			inverse[u] = 1 / diagonal[u]
		}
		if pass > 0 && uneven < evenEnough*float64(n) {
			break
		}
	}
	return diagonal
}

// A tridiagonal matrix is symmetric. Each row has its entry on the diagonal, and the one before that.
type tridiagonal []struct{ on, before float64 }

// lanczos projects the equilibrated matrix on a Krylov space, from a random start.
func lanczos(m *matrix, diagonal []float64, effort *budget.Effort) (t tridiagonal) {
	now, last, factor := make([]float64, m.n), make([]float64, m.n), make([]float64, m.n)
	for u := range now {
		now[u], factor[u] = float64(2*effort.Rand.IntN(2)-1)/math.Sqrt(float64(m.n)), 1/math.Sqrt(diagonal[u])
	}
	spins, field := make([]float32, m.n), m.newField()
	for before := 0.0; len(t) == 0 || len(t) < lanczosSteps && before > exhausted && !effort.Stopped(); {
		for u, value := range now {
			spins[u] = float32(value * factor[u])
		}
		clear(field)
		m.addProduct(field, spins, effort)
		var on, squares float64
		for u, value := range now {
			last[u] = float64(float64(field[u])*factor[u]) - float64(before*last[u])
			on += float64(last[u] * value)
		}
		for u, value := range now {
			last[u] -= float64(on * value)
			squares += float64(last[u] * last[u])
		}
		t = append(t, struct{ on, before float64 }{on, before})
		before, now, last = math.Sqrt(squares), last, now
		for u := range now {
			now[u] /= max(before, exhausted)
		}
		effort.Spend(6 * int64(m.n))
	}
	return t
}

// eigenvalue finds the one that has so many below it, by bisection.
func (t tridiagonal) eigenvalue(rank int) float64 {
	var high float64
	for _, row := range t {
		high += math.Abs(row.on) + row.before
	}
	low := -high
	for range bisections {
		if middle := float64((low + high) / 2); t.countBelow(middle) > rank {
			high = middle
		} else {
			low = middle
		}
	}
	return high
}

// countBelow counts the eigenvalues below a value, which are as many as the negative pivots (Sturm).
func (t tridiagonal) countBelow(value float64) (count int) {
	pivot := 1.0
	for _, row := range t {
		if pivot = row.on - value - row.before*row.before/pivot; pivot < 0 {
			count++
		}
	}
	return count
}
