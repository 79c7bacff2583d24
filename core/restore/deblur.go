package restore

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"image"
	"math"
	"strconv"

	"qpbf/core"
	"qpbf/core/model"
)

// DeblurOptions say what [Deblur] need not find out for itself. The zero value is the default.
type DeblurOptions struct {
	// Levels are found from the image if both are 0.
	Levels Levels
	// Beta is the cost of two adjacent pixels that are unlike, where 1 is that of a blurred pixel
	// which is out by the whole contrast. If it is nil, it follows from the noise in the image.
	Beta *float64
	// Start makes the image, cut half way between its levels, the problem's labeling.
	Start bool
}

// Deblur is the energy of a two-level image that the kernel turns into blurred, but for noise:
//
//	E(x) = Σ (kernel ∗ x - blurred)² + β Σ [x[u] ≠ x[v]]
//
// for adjacent u and v, scaled to small integers. 1 is ink. Its pairs are not listed, so the problem has no Function.
// Its source has the tags "ink", "paper", "deviation" (of the noise) and "beta", with what was found or given.
// It returns the context's error if that ends first.
func Deblur(ctx context.Context, blurred *image.Gray, kernel Kernel, o DeblurOptions) (*core.Problem, error) {
	p, err := newPhoto(blurred, kernel)
	if err = cmp.Or(err, o.check()); err != nil {
		return nil, err
	}
	levels, noise := p.survey(ctx, o.Levels)
	target := p.ownInk(ctx, levels, noise)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	share := noise / (levels.Paper - levels.Ink)
	beta := 2 * stiffness * share * share
	if o.Beta != nil {
		beta = *o.Beta
	}
	weights := p.kernel.integers()
	scale := weights.sum()
	for u, ink := range target {
		target[u] = math.Round(ink * scale)
	}
	arrays := p.arrays(weights, target)
	if w := math.Round(beta * scale * scale); w > 0 {
		arrays["offsets"] = model.Array{Shape: []int{2, 2}, Numbers: []float64{0, 1, 1, 0}}
		arrays["offset_weights"] = model.Array{Shape: []int{2}, Numbers: []float64{w, w}}
	}
	if o.Start {
		arrays["start"] = p.threshold(levels)
	}
	problem, err := model.FromArrays(arrays)
	if err != nil {
		return nil, err
	}
	problem.Source.Tags = map[string]string{
		"ink": strconv.Itoa(int(math.Round(levels.Ink))), "paper": strconv.Itoa(int(math.Round(levels.Paper))),
		"deviation": strconv.FormatFloat(noise, 'f', 1, 64), "beta": strconv.FormatFloat(beta, 'g', 3, 64),
	}
	return problem, nil
}

func (o DeblurOptions) check() error {
	if l := o.Levels; l != (Levels{}) && !(0 <= l.Ink && l.Ink+1 <= l.Paper && l.Paper <= white) {
		return fmt.Errorf("the levels %v and %v are not a darker and a lighter shade from 0 to 255", l.Ink, l.Paper)
	}
	if o.Beta != nil && !(0 <= *o.Beta && *o.Beta <= 1e9) {
		return fmt.Errorf("the weight %v is not from 0 to 1e9", *o.Beta)
	}
	return nil
}

func newPhoto(img *image.Gray, kernel Kernel) (*photo, error) {
	if img == nil || img.Rect.Empty() {
		return nil, errors.New("the image is empty")
	}
	if err := kernel.Check(); err != nil {
		return nil, err
	}
	p := &photo{grid: grid{img.Rect.Dx(), img.Rect.Dy()}, kernel: kernel.gathering().trimmed()}
	p.shades = make([]float32, 0, p.pixels())
	for y := range p.height {
		for _, shade := range img.Pix[y*img.Stride:][:p.width] {
			p.shades = append(p.shades, float32(shade))
		}
	}
	return p, nil
}

// arrays states the squared distance of a blurred labeling from the target.
func (p *photo) arrays(kernel Kernel, target []float64) map[string]model.Array {
	return map[string]model.Array{
		"unary":         {Shape: []int{p.height, p.width, 2}, Numbers: make([]float64, 2*p.pixels())},
		"kernel":        {Shape: []int{kernel.Height, kernel.Width}, Numbers: kernel.Weights},
		"kernel_target": {Shape: []int{p.height, p.width}, Numbers: target},
	}
}

func (p *photo) threshold(l Levels) model.Array {
	labels := make([]float64, p.pixels())
	for u, shade := range p.shades {
		if l.inkOf(shade) > 0.5 {
			labels[u] = 1
		}
	}
	return model.Array{Shape: []int{p.height, p.width}, Numbers: labels}
}
