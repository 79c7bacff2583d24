package gaussian

import (
	"math"

	"qpbf/core/internal/base/kernel"
)

const (
	// latticeVariance is that of the blur, 1/2, and of splatting and slicing, in the lattice's own measure.
	latticeVariance = 2.0 / 3
	// A point that is far from its corners is spread wide, which lowers its kernel's peak. Its weights are raised by
	// sharpening times their variance. On images that takes the error of a row from 9% to below 6%.
	sharpening = 0.7
	// Coordinates are held with so many bits after the point, and an axis's number has axisBits.
	fractionBits, axisBits = 20, 4
)

// embed fills a tile with the corners of its variables, from the first on, and their barycentric weights.
func embed(tile kernel.Sparse, p *points, first int, axes []uint64, corners *vertices) {
	const one = 1 << fractionBits
	d := len(axes)
	scale, shear, perCorner := math.Sqrt(latticeVariance)*one, (math.Sqrt(float64(d+1))-1)/float64(d), 1/float32(d+1)
	var coordinates [1 << axisBits]float64
	// Each has a fraction and its axis. The 0 after the last one closes the path.
	var falling [1 << axisBits]int32
	for i := range len(tile.Starts) - 1 {
		features := p.features[(first+i)*p.all:][:p.all]
		var sum float64
		for k, j := range p.kept {
			coordinates[k] = features[j] - p.lows[k]
			sum += coordinates[k]
		}
		var key uint64
		for j, axis := range axes {
			z := int64((coordinates[j] + float64(shear*sum)) * scale)
			key += uint64(z>>fractionBits) * axis
			entry := int32(z&(one-1))<<axisBits | int32(j)
			for k, other := range falling[:j] {
				falling[k], entry = max(other, entry), min(other, entry)
			}
			falling[j] = entry
		}
		// The variance is that of the coordinates, less a share of that of their sum, which is the corner's number.
		var separate, mean, square int64
		for k, entry := range falling[:d] {
			fraction := int64(entry >> axisBits)
			separate, mean, square = separate+fraction*(one-fraction), mean+fraction, square+int64(2*k+1)*fraction
		}
		variance := float32(separate) - float32(float32(square*one-mean*mean)*perCorner)
		gain := 1.0/one + float32(variance*(sharpening/one/one/one))
		columns, weights, above := tile.Columns[i*(d+1):][:d+1], tile.Weights[i*(d+1):][:d+1], int32(one)
		for k, entry := range falling[:d+1] {
			if columns[k] = corners.find(key); columns[k] < 0 {
				columns[k] = corners.add(key)
			}
			weights[k], above = float32(above-entry>>axisBits)*gain, entry>>axisBits
			key += axes[entry&(1<<axisBits-1)]
		}
	}
}
