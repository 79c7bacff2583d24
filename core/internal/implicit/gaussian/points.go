package gaussian

import (
	"math"
	"slices"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/kernel"
)

const (
	// Up to widestRange, single precision holds a feature to a thousandth of a deviation.
	widestRange = 1 << 14
	// A feature whose range is below narrowestRange counts as constant.
	narrowestRange = 1e-3
	// absent is the feature of what fills up a block.
	absent = -1 << 20
)

// toBase2 scales features so that the kernel is 2^-‖f[p] - f[q]‖².
var toBase2 = math.Sqrt(math.Log2E / 2)

// points are a kernel's features, without those that are constant.
type points struct {
	features []float64
	n, all   int
	// kept has the places of the features that vary, and lows their least values. There is at least one, unless all is 0.
	kept []int
	lows []float64
}

// newPoints is nil if the features are too far apart, or it was stopped.
func newPoints(features []float64, n int, stopped func() bool) *points {
	p := &points{features: features, n: n, all: len(features) / n}
	lows, highs := slices.Clone(features[:p.all]), slices.Clone(features[:p.all])
	paced := budget.Paced(stopped)
	for at := 0; at < len(features); at += p.all {
		for j, f := range features[at:][:p.all] {
			if f < lows[j] {
				lows[j] = f
			} else if f > highs[j] {
				highs[j] = f
			}
		}
		if paced(2 * p.all) {
			return nil
		}
	}
	for j, low := range lows {
		if highs[j]-low > widestRange {
			return nil
		}
		if highs[j]-low > narrowestRange {
			p.kept, p.lows = append(p.kept, j), append(p.lows, low)
		}
	}
	return p
}

// dimensions counts one that is always 0 where there is no other.
func (p *points) dimensions() int { return max(1, len(p.kept)) }

// place writes the features of variable u for [kernel.BellSum], so many apart.
func (p *points) place(out []float32, stride, u int) {
	out[0] = 0
	for k, j := range p.kept {
		out[k*stride] = float32((p.features[u*p.all+j] - p.lows[k]) * toBase2)
	}
}

// blocks lays out some of the variables for [kernel.BellSum].
func (p *points) blocks(members []int32, paced func(int) bool) []float32 {
	size := kernel.BellBlock * p.dimensions()
	blocks := make([]float32, (len(members)+kernel.BellBlock-1)/kernel.BellBlock*size)
	for k := max(0, len(blocks)-size); k < len(blocks); k++ {
		blocks[k] = absent
	}
	for i := 0; i < len(members) && !paced(4*p.all); i++ {
		p.place(blocks[i/kernel.BellBlock*size+i%kernel.BellBlock:], kernel.BellBlock, int(members[i]))
	}
	return blocks
}

// sum adds the kernel between u and the members of some blocks. centre is scratch space.
func (p *points) sum(blocks []float32, u int, centre *[]float32) float32 {
	p.place(resized(centre, p.dimensions()), 1, u)
	return kernel.BellSum(blocks, *centre)
}
