package families

import (
	"math"
	"math/rand/v2"

	"qpbf/core"
)

// onPicture has the linear terms of a noisy picture of some waves, which are about a size, and the pairs that join adds at each pixel.
// at is the pixel at a step from it, and false beyond the border.
func onPicture(side int, size float64, seed uint64, join func(b *core.Builder, rng *rand.Rand, u int, at func(down, right int) (int, bool))) *core.Function {
	return Build(side*side, seed, func(b *core.Builder, rng *rand.Rand) {
		for u := range side * side {
			row, column := u/side, u%side
			shade := math.Sin(float64(row)/9+2*math.Sin(float64(column)/13)) + math.Sin(float64(column)/7)
			b.AddLinear(u, math.Round(size*(math.Tanh(4*shade)+rng.NormFloat64()/2)))
			join(b, rng, u, func(down, right int) (int, bool) {
				return u + down*side + right, row+down < side && column+right >= 0 && column+right < side
			})
		}
	})
}

// Curvature is a segmentation in which three pixels in a line pay if they read 010 or 101 (Nieuwenhuis and others 2014).
// Annealing from a random start freezes it into stripes.
func Curvature(side int, seed uint64) *core.Function { return onPicture(side, 170, seed, addCurvature) }

// CurvaturePrior is [Curvature] without its linear terms.
func CurvaturePrior(side int) *core.Function { return onPicture(side, 0, 0, addCurvature) }

func addCurvature(b *core.Builder, _ *rand.Rand, u int, at func(int, int) (int, bool)) {
	for _, step := range [][3]int{{0, 1, 600}, {1, 0, 600}, {1, 1, 212}, {1, -1, 212}} {
		if far, inside := at(2*step[0], 2*step[1]); inside {
			near, weight := (u+far)/2, float64(step[2])
			b.AddCut(u, near, weight)
			b.AddCut(near, far, weight)
			b.AddCut(u, far, -weight)
		}
	}
}

// NearlySubmodular is a segmentation with weak linear terms, in which a share of the four neighbours repel, as in a fusion move.
func NearlySubmodular(side int, repelling float64, seed uint64) *core.Function {
	return onPicture(side, 20, seed, func(b *core.Builder, rng *rand.Rand, u int, at func(int, int) (int, bool)) {
		for down := range 2 {
			weight := float64(20 + rng.IntN(40))
			if rng.Float64() < repelling {
				weight = -weight
			}
			if v, inside := at(down, 1-down); inside {
				b.AddCut(u, v, weight)
			}
		}
	})
}
