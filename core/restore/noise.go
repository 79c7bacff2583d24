package restore

import (
	"fmt"
	"math"
	"slices"

	"qpbf/core/internal/base/random"
)

// AddNoise returns a copy of img in which each pixel is flipped with the given
// chance, from 0 to 0.5. The flips depend on the seed and the index alone.
func AddNoise(img Image, chance float64, seed, index uint64) (Image, error) {
	if !(0 <= chance && chance <= 0.5) {
		return Image{}, fmt.Errorf("the noise %v is not between 0 and 0.5", chance)
	}
	rng := random.New(seed, index)
	img.Pixels = slices.Clone(img.Pixels)
	for u := range img.Pixels {
		if rng.Float64() < chance {
			img.Pixels[u] ^= 1
		}
	}
	return img, nil
}

// smoothness is the mean product of the spins of adjacent pixels: 1 for a blank image, 0 for pure noise.
func smoothness(img Image) float64 {
	adjacent, differ := 0, 0
	for u, label := range img.Pixels {
		if u%img.Width > 0 {
			adjacent, differ = adjacent+1, differ+int(label^img.Pixels[u-1])
		}
		if u >= img.Width {
			adjacent, differ = adjacent+1, differ+int(label^img.Pixels[u-img.Width])
		}
	}
	return 1 - 2*float64(differ)/float64(max(1, adjacent))
}

// estimateNoise guesses the chance p with which the pixels of noisy were
// flipped. Independent flips scale a clean image's smoothness by (1-2p)².
func estimateNoise(noisy Image, cleanSmoothness float64) float64 {
	// Within these limits the noisy image is never certain and never ignored.
	const least, most = 0.001, 0.45
	if cleanSmoothness == 0 {
		return least
	}
	kept := max(0, smoothness(noisy)/cleanSmoothness)
	return min(max((1-math.Sqrt(kept))/2, least), most)
}
