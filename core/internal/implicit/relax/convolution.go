package relax

import (
	"math"

	"qpbf/core/internal/base/kernel"
	"qpbf/core/internal/implicit/grid"
)

// The duals of a convolution act as momentum. They fade in each step by friction over the root of a run's steps.
const friction = 1.2

type convolution struct {
	*grid.Convolution
	// The duals are gain times residuals, which is a sum of them that fades to keep in each step.
	residuals  []float32
	keep, gain float32
	// target is the one for the quick filter and for values that count from the middle.
	target  []float32
	halfway [][]float32
	aimed   bool
}

func newConvolution(r *Relaxation) *convolution {
	return &convolution{Convolution: r.Convolution, residuals: r.Plane(), target: r.Plane(), halfway: r.Convolution.Quick.Halfway()}
}

// setFriction leaves the duals as they are. A concave term has none, but only its gradient.
func (c *convolution) setFriction(steps int) {
	before := c.gain
	if c.Weight > 0 {
		c.keep = float32(1 / (1 + friction/math.Sqrt(float64(steps))))
	}
	c.gain = float32(2*c.Weight) * (1 - c.keep)
	kernel.Accumulate(c.residuals, before/c.gain, nil, nil)
}

func (c *convolution) load() float32 {
	load := float32(math.Abs(float64(c.gain)) * c.Sizes * c.Sizes)
	if c.keep > 0 {
		return load / c.keep
	}
	return load
}

// aim moves the target by what the quick filter gets wrong at the present values. It borrows the extrapolated ones.
func (c *convolution) aim(r *Relaxation) {
	if c.aimed && c.Quick == c.Exact {
		return
	}
	c.aimed = true
	c.Pass(func(_, from, to int) {
		for cell := range c.Variables(from, to) {
			r.ahead[cell] = r.x[cell] + r.middle
		}
	})
	c.Quick.Prepare(c.halfway, r.x, false)
	c.Pass(func(_, from, to int) {
		target := c.target[from:to]
		copy(target, c.Target[from:])
		c.Exact.Add(target, -1, nil, r.ahead, from, false)
		c.Quick.Add(target, -1, c.halfway, r.x, from, false)
	})
	copy(r.ahead, r.x)
}

var (
	added      = []kernel.Tap{{Weight: 1}}
	subtracted = []kernel.Tap{{Weight: -1}}
)

func (c *convolution) ascend(ahead []float32) (finished bool) {
	return c.Quick.Prepare(c.halfway, ahead, false) && c.Pass(func(_, from, to int) {
		c.Quick.Add(c.residuals[from:to], c.keep, c.halfway, ahead, from, false)
		kernel.Accumulate(c.residuals[from:to], 1, c.target[from:], subtracted)
		c.ClearPadding(c.residuals, from, to)
	}) && c.Quick.Prepare(c.halfway, c.residuals, true)
}

// setGradient sets it to the pull of the duals plus the linear terms.
func (c *convolution) setGradient(gradient, linear []float32, from int) {
	clear(gradient)
	c.Quick.Add(gradient, 1, c.halfway, c.residuals, from, true)
	kernel.Accumulate(gradient, c.gain, linear[from:], added)
}

func (c *convolution) work() int64 { return int64(c.End * c.Quick.Taps / 14) }
