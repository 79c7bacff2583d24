package main

import (
	"context"
	"errors"
	"fmt"
	"image"
	"math"
	"strconv"
	"strings"

	"qpbf/cmd/internal/picture"
	"qpbf/cmd/internal/stage"
	"qpbf/core"
	"qpbf/core/restore"
)

// usualEye is the standard deviation, in dots, of the eye's blur.
const usualEye = 1.2

// greyUse deblurs or halftones, which both state a grey image through a kernel.
func (c *imageCommand) greyUse(ctx context.Context) (imageUse, error) {
	kernel, err := c.kernel()
	if err != nil {
		return nil, err
	}
	return func(path string) (imageRecipe, error) {
		img, err := readImage(path)
		if err != nil {
			return imageRecipe{}, err
		}
		width, height := picture.Fit(img, c.longestSide())
		own := kernel
		if !c.Halftone { // The eye's blur is in dots, but an image's is in the pixels that it came with.
			own = picture.ShrinkKernel(kernel, img.Rect.Size(), image.Pt(width, height))
		}
		img = picture.Shrink(img, width, height)
		return imageRecipe{pixels: width * height, problem: func(n noise) (*core.Problem, error) {
			p, err := c.greyProblem(ctx, picture.AddNoise(img, n.size, n.seed, n.index), own)
			if ctx.Err() != nil {
				return nil, nil
			} else if err != nil {
				return nil, fmt.Errorf("%s: %w", stage.DisplayName(path), err)
			}
			return p, nil
		}}, nil
	}, nil
}

func (c *imageCommand) greyProblem(ctx context.Context, img *image.Gray, kernel restore.Kernel) (*core.Problem, error) {
	if c.Halftone {
		return restore.Halftone(img, kernel, restore.HalftoneOptions{Start: c.Start})
	}
	o := restore.DeblurOptions{Beta: (*float64)(c.Beta), Start: c.Start}
	if c.Levels != nil {
		o.Levels = restore.Levels(*c.Levels)
	}
	return restore.Deblur(ctx, img, kernel, o)
}

func (c *imageCommand) kernel() (restore.Kernel, error) {
	if c.Kernel != "" {
		k, err := picture.LoadKernel(c.Kernel)
		if err != nil {
			return k, fmt.Errorf("--kernel: %w", err)
		}
		return k, nil
	}
	sigma, width := orZero(c.Sigma), int(c.Blur)
	if width == 0 {
		if sigma == 0 {
			sigma = usualEye
		}
		width = 2*int(math.Ceil(3*sigma)) + 1
	}
	return restore.Square(width, sigma)
}

// validateGrey checks the flags of deblurring and halftoning.
func (c *imageCommand) validateGrey() error {
	const widestSigma = restore.MaxKernel / 6
	switch {
	case c.Prior != nil || c.Radius != nil || c.Alpha != nil:
		return errors.New("--prior, --radius and --alpha need --train")
	case c.Kernel != "" && (c.Blur > 0 || c.Sigma != nil):
		return errors.New("--kernel gives the whole blur, so leave out --blur and --sigma")
	case c.Halftone && (c.Beta != nil || c.Levels != nil):
		return errors.New("--beta and --levels do not apply to --halftone")
	case c.Blur > restore.MaxKernel:
		return fmt.Errorf("--blur is a width of at most %d pixels", restore.MaxKernel)
	case c.Sigma != nil && (*c.Sigma <= 0 || *c.Sigma > widestSigma):
		return fmt.Errorf("--sigma must be above 0 and at most %d pixels", widestSigma)
	case c.Beta != nil && (*c.Beta < 0 || *c.Beta > 1e9):
		return errors.New("--beta must be from 0 to 1e9")
	case !c.noiseInRange():
		return errors.New("--noise is a deviation from 0 to 0.5 of the range from black to white, such as 0.02 for 5 shades of 255")
	}
	return nil
}

// levels is the value of --levels.
type levels restore.Levels

// UnmarshalText reads INK,PAPER.
func (l *levels) UnmarshalText(text []byte) error {
	first, second, _ := strings.Cut(string(text), ",")
	ink, inkErr := strconv.ParseUint(first, 10, 8)
	paper, paperErr := strconv.ParseUint(second, 10, 8)
	if errors.Join(inkErr, paperErr) != nil || ink >= paper {
		return fmt.Errorf("%q is not two shades from 0 to 255, the darker first, such as 40,220", text)
	}
	*l = levels{Ink: float64(ink), Paper: float64(paper)}
	return nil
}
