package families

import (
	"math"
	"math/rand/v2"

	"qpbf/core"
	"qpbf/core/internal/base/random"
)

// LeastSquares is ‖Ax-b‖², which is 0 at planted. A has so many rows of normal
// entries about a mean, and its columns differ in length by up to four times.
func LeastSquares(n, rows int, mean float64, seed uint64) (f *core.Function, planted core.Labeling) {
	f = Build(n, seed, func(b *core.Builder, rng *rand.Rand) {
		planted = random.Labeling(n, rng)
		columns, target := make([][]float64, n), make([]float64, rows)
		for u := range columns {
			length := float64(10 + rng.IntN(31))
			for k := range target {
				columns[u] = append(columns[u], math.Round(length*(mean+rng.NormFloat64())))
				target[k] += columns[u][k] * float64(planted[u])
			}
		}
		b.AddConstant(dot(target, target))
		for u, column := range columns {
			b.AddLinear(u, dot(column, column)-2*dot(column, target))
			for v, other := range columns[:u] {
				b.AddProduct(u, v, 2*dot(column, other))
			}
		}
	})
	return f, planted
}

func dot(a, b []float64) (sum float64) {
	for k, value := range a {
		sum += value * b[k]
	}
	return sum
}

// Halftone is the squared distance between dots and an even grey, on a torus and under a binomial
// blur of 5×5. Its pixels are in random order. At a grey of 0.5, its spins have no linear terms.
func Halftone(side int, grey float64, seed uint64) *core.Function {
	// overlap is the blur's autocorrelation along one axis, and total the sum of that over both.
	overlap := [...]float64{1, 8, 28, 56, 70, 56, 28, 8, 1}
	const reach, total = 4, 256 * 256
	return Build(side*side, seed, func(b *core.Builder, rng *rand.Rand) {
		order := rng.Perm(side * side)
		for at, u := range order {
			y, x := at/side, at%side
			b.AddLinear(u, overlap[reach]*overlap[reach]-math.Round(2*total*grey))
			for i, down := range overlap {
				for j, across := range overlap {
					if v := order[(y+i-reach+side)%side*side+(x+j-reach+side)%side]; v < u {
						b.AddProduct(u, v, 2*down*across)
					}
				}
			}
		}
	})
}
