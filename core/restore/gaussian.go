package restore

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
)

// These were tuned on handwritten digits and on letters of four alphabets;
// see docs/restoration.md. The results change little near them.
const (
	taperLength = 8    // the covariance is damped by e at this distance
	ridge       = 0.03 // added to each variance
	trust       = 2.1  // the data term's weight at log-odds 1
)

// maxWork caps pixels × window³ at about a minute's work.
const maxWork = 3e11

// learnGaussian makes the energy
//
//	E(x) = α λ Σ [x[u] ≠ y[u]] + β/2 (x-μ)ᵀ Q (x-μ) + constant
//
// where μ is the examples' mean and Q the inverse of their covariance, tapered
// with distance and regularised. Q falls off quickly, so each of its rows comes
// from the window around that pixel alone, and the cost is linear in the pixels.
// λ follows from the noise that the image itself shows.
func learnGaussian(ctx context.Context, g grid, examples []Image, o Options) (*Prior, error) {
	radius := min(cmp.Or(o.Radius, g.gaussianRadius()), g.diameter())
	p, err := newPairs(g, radius)
	if err != nil {
		return nil, err
	}
	window := g.window(radius)
	if float64(g.pixels())*math.Pow(float64(len(window)), 3) > maxWork {
		return nil, fmt.Errorf("%w: %d×%d pixels at radius %g would take too long to learn", ErrTooLarge, g.width, g.height, radius)
	}
	m, err := newMoments(ctx, g, examples, 2*radius+0.5)
	if err != nil {
		return nil, err
	}
	precision, err := m.precision(ctx, window)
	if err != nil {
		return nil, err
	}
	p.addQuadratic(precision, window, m.mean, cmp.Or(o.Beta, 1))
	return &Prior{pairs: p, name: "gaussian", alpha: cmp.Or(o.Alpha, 1), costs: noiseCosts(examples)}, nil
}

// gaussianRadius gives up a little quality on large images to learn them in seconds.
func (g grid) gaussianRadius() float64 {
	switch {
	case g.pixels() <= 512*512:
		return 3
	case g.pixels() <= 1024*1024:
		return 2
	}
	return 1.5
}

// window lists all offsets within radius in the pixels' order. No offset is in
// the middle, and opposite offsets are equally far from the two ends.
func (g grid) window(radius float64) []offset {
	ahead := slices.Collect(g.ahead(radius))
	var window []offset
	for _, d := range slices.Backward(ahead) {
		window = append(window, offset{-d.x, -d.y})
	}
	return slices.Concat(window, []offset{{}}, ahead)
}

// addQuadratic fills p with beta/2 (x-μ)ᵀ Q (x-μ), less its value on a blank
// image. The two windows that hold a pair differ a little, so it takes their mean.
func (p *pairs) addQuadratic(precision []float32, window []offset, mean []float32, beta float64) {
	size := len(window)
	for u := range p.linear {
		pull := 0.0
		for place, d := range window {
			v, inside := p.step(u%p.width, u/p.width, d)
			if !inside {
				continue
			}
			q := 2 * coarse((float64(precision[u*size+place])+float64(precision[v*size+size-1-place]))/4)
			pull += float64(q * (float64(mean[v]) - 0.5))
			if v > u {
				p.add(v, -beta*q/2)
			}
		}
		p.linear[u] = -beta * coarse(pull)
		p.endRow()
	}
}

// noiseCosts charges for each changed pixel by the log-odds that it was right.
// A Gaussian is too sure of itself on binary pixels to be weighed against the
// log-odds themselves; their root fits from 2% to 30% noise.
func noiseCosts(examples []Image) func(Image) (agree, differ float64) {
	clean := 0.0
	for _, example := range examples {
		clean += smoothness(example) / float64(len(examples))
	}
	return func(noisy Image) (agree, differ float64) {
		chance := estimateNoise(noisy, clean)
		return 0, coarse(trust * math.Sqrt(math.Log((1-chance)/chance)))
	}
}

// coarse drops digits that the examples cannot support. Short coefficients add
// up without rounding and compress well.
func coarse(w float64) float64 {
	const steps = 1 << 10
	return math.Round(w*steps) / steps
}
