// Package restore states the deblurring, halftoning or denoising of an image as a function to minimise.
//
// [Deblur] and [Halftone] seek the binary image that a [Kernel] makes most like a grey one.
//
// [Learn] makes a prior from clean examples of what the image may show, such as
// one character in many hands. [Prior.Problem] adds the evidence of one noisy
// image:
//
//	E(x) = α·data(x) + β·prior(x)
//
// A labeling of low energy, from any method, is the restored image.
package restore

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"qpbf/core"
)

// An Image lists its pixels row by row, 1 for ink and 0 for paper.
type Image struct {
	Width, Height int
	Pixels        core.Labeling
}

func (img Image) check() error {
	if img.Width <= 0 || img.Height <= 0 || len(img.Pixels)%img.Width != 0 || len(img.Pixels)/img.Width != img.Height {
		return fmt.Errorf("%d pixels do not make an image of %d×%d", len(img.Pixels), img.Width, img.Height)
	}
	if u := slices.IndexFunc(img.Pixels, func(label uint8) bool { return label > 1 }); u >= 0 {
		return fmt.Errorf("pixel %d has the value %d, not 0 or 1", u, img.Pixels[u])
	}
	return nil
}

// Options choose the prior. The zero value is the default.
type Options struct {
	// Paper picks the prior of Feng, Jia and Liu, which rewards each pair of
	// labels by its frequency in the examples. The default is a Gaussian prior,
	// which restores better and has far fewer pairs.
	Paper bool
	// Radius is the greatest distance, in pixels, between the two of a pair. It
	// is at least 1, or 0 for a radius that suits the prior and the images' size.
	Radius float64
	// Alpha weighs the noisy image and Beta the prior; 0 picks the default.
	// Both default to 1, but the paper's Beta falls with the pairs of a pixel.
	Alpha, Beta float64
	// LowRank lets the paper's prior be held as one square for each example, if the radius pairs all pixels.
	// Its problems then have no Function. That is done for at most 10 examples, where it is the same function,
	// and for more only if the pairs are too many to list: the squares keep the rare pairs of labels too.
	LowRank bool
}

// A Prior is what was learnt from the examples. It is safe for concurrent use.
type Prior struct {
	*pairs
	// squares is nil unless it stands for the pairs.
	squares *squares
	name    string
	alpha   float64
	// costs gives the data term of a pixel that agrees with the noisy image, and of one that differs.
	costs func(noisy Image) (agree, differ float64)
}

// ErrTooLarge is wrapped in the error for a prior that would take too much time
// or memory. Smaller images or a smaller radius avoid it.
var ErrTooLarge = errors.New("the prior is too large")

// Learn makes a prior from clean images of one size. It returns the context's
// error if that ends first.
func Learn(ctx context.Context, examples []Image, o Options) (*Prior, error) {
	if err := o.check(); err != nil {
		return nil, err
	}
	if len(examples) == 0 {
		return nil, errors.New("there is no example to learn from")
	}
	g := grid{examples[0].Width, examples[0].Height}
	for k, example := range examples {
		if err := g.check(example); err != nil {
			return nil, fmt.Errorf("example %d: %w", k, err)
		}
	}
	if o.Paper {
		return learnFrequencies(ctx, g, examples, o)
	}
	return learnGaussian(ctx, g, examples, o)
}

func (o Options) check() error {
	if o.Radius != 0 && !(o.Radius >= 1) {
		return fmt.Errorf("the radius %v is not at least 1", o.Radius)
	}
	for _, weight := range []float64{o.Alpha, o.Beta} {
		if !(weight >= 0) || math.IsInf(weight, 0) {
			return fmt.Errorf("the weight %v is not a positive number", weight)
		}
	}
	return nil
}

// Problem is the energy of restoring noisy, which has the size of the examples.
// Its source has that size, and the tags "prior" and "radius". All problems of
// one prior share the memory of their pairs.
func (p *Prior) Problem(noisy Image) (*core.Problem, error) {
	if err := p.check(noisy); err != nil {
		return nil, err
	}
	agree, differ := p.costs(noisy)
	constant, linear := p.constant, slices.Clone(p.linear)
	for u, seen := range noisy.Pixels {
		paper, ink := float64(p.alpha*agree), float64(p.alpha*differ)
		if seen == 1 {
			paper, ink = ink, paper
		}
		constant += paper
		linear[u] += ink - paper
	}
	problem, err := p.with(constant, linear)
	if err != nil {
		return nil, err
	}
	tags := map[string]string{"prior": p.name, "radius": strconv.FormatFloat(p.radius, 'g', -1, 64)}
	problem.Source.Width, problem.Source.Height, problem.Source.Tags = p.width, p.height, tags
	return problem, nil
}

// with adds the prior's pairs to the other terms.
func (p *Prior) with(constant float64, linear []float64) (*core.Problem, error) {
	if p.squares != nil {
		return p.squares.problem(p.grid, constant, linear)
	}
	f, err := core.NewFunction(core.Cut, constant, linear, p.start, p.other, p.weight)
	return &core.Problem{Function: f}, err
}

// Pairs is the number of pairs that each of the prior's problems lists, which is 0 in low rank.
func (p *Prior) Pairs() int { return len(p.other) }
