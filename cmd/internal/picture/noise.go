package picture

import (
	"encoding/binary"
	"image"
	"math"
	"math/rand/v2"
)

// AddNoise returns a copy of img with Gaussian noise, whose deviation is this share of the range
// from black to white. Shades are clipped to that range. The noise depends on the seed and the index alone.
func AddNoise(img *image.Gray, deviation float64, seed, index uint64) *image.Gray {
	if deviation == 0 {
		return img
	}
	var key [32]byte
	binary.LittleEndian.PutUint64(key[:], seed)
	binary.LittleEndian.PutUint64(key[8:], index)
	rng, noisy := rand.New(rand.NewChaCha8(key)), image.NewGray(img.Rect)
	for y := range img.Rect.Dy() {
		for x, shade := range img.Pix[y*img.Stride:][:img.Rect.Dx()] {
			// Twelve uniform numbers are near enough to a normal one, and the same on every processor.
			sum := 0
			for range 3 {
				bits := rng.Uint64()
				sum += int(bits&0xffff + bits>>16&0xffff + bits>>32&0xffff + bits>>48)
			}
			change := math.Round(float64(sum-6*0xffff) / 0x10000 * deviation * white)
			noisy.Pix[y*noisy.Stride+x] = uint8(min(max(float64(shade)+change, 0), white))
		}
	}
	return noisy
}
