package restore

import (
	"image"
	"math"

	"qpbf/core"
	"qpbf/core/model"
)

// HalftoneOptions are the choices of [Halftone]. The zero value is the default.
type HalftoneOptions struct {
	// Start makes the image, cut at mid-grey, the problem's labeling.
	Start bool
}

// Halftone is the energy of the dots that look most like a grey image to an eye that blurs both (Analoui and Allebach 1992):
//
//	E(x) = Σ (eye ∗ x - eye ∗ grey)²
//
// scaled to small integers. 1 is a black dot. Its pairs are not listed, so the problem has no Function.
func Halftone(grey *image.Gray, eye Kernel, o HalftoneOptions) (*core.Problem, error) {
	p, err := newPhoto(grey, eye)
	if err != nil {
		return nil, err
	}
	// Both images lie on white paper, so the dots keep their tone up to the border.
	p.kernel = p.kernel.integers()
	s := p.newSketch(p.bounds())
	for y := range p.height {
		row := s.x[(y+p.kernel.Height/2)*s.stride+p.kernel.Width/2:]
		for x, shade := range p.shades[y*p.width:][:p.width] {
			row[x] = white - shade
		}
	}
	s.blur.apply(s.blurred, s.x)
	target := make([]float64, 0, p.pixels())
	for y := range p.height {
		_, seen := s.row(y)
		for _, dark := range seen {
			target = append(target, math.Round(float64(dark)/white))
		}
	}
	arrays := p.arrays(p.kernel, target)
	if o.Start {
		arrays["start"] = p.threshold(blackOnWhite)
	}
	return model.FromArrays(arrays)
}
