package grids

import (
	"math"
	"math/rand/v2"
)

func zero() float64 { return 0 }

// Blobs draws an image of overlapping discs, whose labels add up to less than labels.
func Blobs(rng *rand.Rand, side, labels int) []int64 {
	x := make([]int64, side*side)
	for range 8 {
		top, left, radius := rng.IntN(side), rng.IntN(side), float64(side)*(0.08+0.2*rng.Float64())
		for u := range x {
			if math.Hypot(float64(u/side-top), float64(u%side-left)) < radius {
				x[u] = (x[u] + 1) % int64(labels)
			}
		}
	}
	return x
}

// Blurred states the least squares of a square image under a box of a width. grey gives its pixels, and the noise is a share of the box's sum.
func Blurred(rng *rand.Rand, grey func(u int) float64, side, labels, width int, noise float64) Arrays {
	a := Arrays{}
	a.Draw("unary", zero, side, side, labels)
	a.Draw("kernel", func() float64 { return 10 }, width, width)
	target := a.Draw("kernel_target", func() float64 { return math.Round(noise * float64(10*width*width) * rng.NormFloat64()) }, side, side)
	for u := range target {
		for tap := range width * width {
			if v := shifted([]int{side, side}, u, func(axis int) int { return [2]int{tap / width, tap % width}[axis] - width/2 }); v >= 0 {
				target[u] += math.Round(10 * grey(v))
			}
		}
	}
	return a
}

// Segmentation states a noisy square image of discs, in multiples of a scale. A share of its neighbours repel.
func Segmentation(rng *rand.Rand, side int, repelling, scale float64) Arrays {
	a := Arrays{}
	unary := a.Draw("unary", func() float64 { return scale * math.Round(30*rng.NormFloat64()) }, side, side, 2)
	for u, label := range Blobs(rng, side, 2) {
		unary[2*u+int(label)] -= 20 * scale
	}
	a.Smooth(0).Draw("offset_weights", func() float64 {
		if rng.Float64() < repelling {
			return -scale * float64(rng.IntN(20))
		}
		return scale * float64(rng.IntN(40))
	}, 2, side, side)
	return a
}

// Smooth adds a weight on the labels of adjacent pixels.
func (a Arrays) Smooth(weight float64) Arrays {
	copy(a.Draw("offsets", zero, 2, 2), []float64{0, 1, 1, 0})
	a.Set("offset_weights", weight, weight)
	return a
}

// Projected states a square image by its sums along the rows, the columns and some slanted lines, and a short boundary.
func Projected(x []int64, side int) Arrays {
	a := Arrays{}
	a.Draw("unary", zero, side, side, 2)
	var variables, targets []float64
	starts := []float64{0}
	for _, slope := range [][2]int{{1, 0}, {0, 1}, {1, 1}, {1, -1}, {1, 2}, {2, -1}} {
		rays := make([][]float64, 6*side)
		for u := range x {
			ray := 2*side + slope[0]*(u/side) + slope[1]*(u%side)
			rays[ray] = append(rays[ray], float64(u))
		}
		for _, ray := range rays {
			sum := 0.0
			for _, u := range ray {
				sum += float64(x[int(u)])
			}
			variables, targets, starts = append(variables, ray...), append(targets, sum), append(starts, starts[len(starts)-1]+float64(len(ray)))
		}
	}
	a.Set("matrix_indices", variables...)
	a.Set("matrix_indptr", starts...)
	a.Set("matrix_target", targets...)
	a.Draw("matrix_data", func() float64 { return 1 }, len(variables))
	return a.Smooth(1)
}

// Factors states the choice of a tenth of n gains, under a risk of low rank.
func Factors(rng *rand.Rand, n, rank int) Arrays {
	a := Arrays{}
	for u, unary := 0, a.Draw("unary", zero, n, 2); u < n; u++ {
		unary[2*u+1] = -math.Round(300 * rng.ExpFloat64())
	}
	a.Draw("matrix", Integers(rng, 17), rank, n)
	a.Draw("matrix_target", zero, rank)
	a.Set("volume", float64(n/10))
	return a
}
