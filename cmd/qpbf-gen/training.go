package main

import (
	"context"
	"errors"
	"fmt"
	"image"
	"path/filepath"
	"sync"

	"qpbf/cmd/internal/picture"
	"qpbf/cmd/internal/stage"
	"qpbf/core"
	"qpbf/core/restore"
	"qpbf/internal/stated"
)

// A training is a prior, and the size that its first image set.
type training struct {
	prior         *restore.Prior
	longestSide   int
	firstPath     string
	first         *image.Gray
	width, height int
}

// validateTraining checks the flags of denoising.
func (c *imageCommand) validateTraining() error {
	switch {
	case !c.noiseInRange():
		return errors.New("--noise is a chance from 0 to 0.5, such as 0.2 for 20%")
	case c.Radius != nil && *c.Radius < 1:
		return errors.New("--radius must be at least 1")
	case c.Alpha != nil && *c.Alpha <= 0, c.Beta != nil && *c.Beta <= 0:
		return errors.New("--alpha and --beta must be above 0")
	}
	return nil
}

// trainedUse denoises under a learnt prior.
func (c *imageCommand) trainedUse(ctx context.Context) (imageUse, error) {
	t, err := c.learn(ctx)
	if errors.Is(err, restore.ErrTooLarge) {
		return nil, fmt.Errorf("%w; scale the images down with --size, or give a smaller --radius", err)
	} else if err != nil {
		return nil, err
	}
	return func(path string) (imageRecipe, error) {
		load := sync.OnceValues(func() (restore.Image, error) { return t.load(path) })
		return imageRecipe{pixels: t.width * t.height, pairs: t.prior.Pairs(), problem: func(n noise) (*core.Problem, error) {
			img, err := load()
			if err != nil {
				return nil, err
			}
			if img, err = restore.AddNoise(img, n.size, n.seed, n.index); err != nil {
				return nil, err
			}
			p, err := t.prior.Problem(img)
			if err == nil && c.Start {
				err = setLabeling(p, img.Pixels)
			}
			if err != nil {
				return nil, fmt.Errorf("%s: %w", filepath.Base(stage.DisplayName(path)), err)
			}
			return p, nil
		}}, nil
	}, nil
}

func setLabeling(p *core.Problem, x core.Labeling) error {
	if p.Function != nil {
		p.Labeling = x
		return nil
	}
	values := make([]int64, len(x))
	for u, label := range x {
		values[u] = int64(label)
	}
	return stated.SetValues(p, values)
}

func (c *imageCommand) learn(ctx context.Context) (*training, error) {
	const mostPixels = 1 << 30 // a byte each
	paths, err := picture.List(c.Train)
	if err != nil {
		return nil, fmt.Errorf("--train: %w", err)
	}
	t, examples := &training{longestSide: c.longestSide()}, make([]restore.Image, len(paths))
	for k, path := range paths {
		img, err := readImage(path)
		if err != nil || ctx.Err() != nil {
			return nil, errors.Join(err, ctx.Err())
		}
		if k == 0 {
			t.firstPath, t.first = path, img
			t.width, t.height = picture.Fit(img, t.longestSide)
		}
		examples[k], err = t.scale(path, img)
		if err != nil {
			return nil, err
		}
		if len(paths)*t.width*t.height > mostPixels {
			return nil, fmt.Errorf("%s: %d images of %d×%d pixels are too many to hold; scale them down with --size", c.Train, len(paths), t.width, t.height)
		}
	}
	o := restore.Options{Paper: c.Prior != nil && *c.Prior == "paper", LowRank: true, Radius: orZero(c.Radius), Alpha: orZero(c.Alpha), Beta: orZero(c.Beta)}
	t.prior, err = restore.Learn(ctx, examples, o)
	return t, err
}

func (t *training) load(path string) (restore.Image, error) {
	img, err := readImage(path)
	if err != nil {
		return restore.Image{}, err
	}
	return t.scale(path, img)
}

func (t *training) scale(path string, img *image.Gray) (restore.Image, error) {
	width, height := picture.Fit(img, t.longestSide)
	if width != t.width || height != t.height {
		return restore.Image{}, fmt.Errorf("%s has %d×%d pixels, but %s has %d×%d; %s", stage.DisplayName(path),
			img.Rect.Dx(), img.Rect.Dy(), t.firstPath, t.first.Rect.Dx(), t.first.Rect.Dy(), t.sizeAdvice(img))
	}
	return restore.Image{Width: width, Height: height, Pixels: picture.Labeling(picture.Shrink(img, width, height))}, nil
}

// sizeAdvice says how to make img match the first image. --size keeps an image's
// shape and never enlarges it.
func (t *training) sizeAdvice(img *image.Gray) string {
	side := min(max(img.Rect.Dx(), img.Rect.Dy()), max(t.width, t.height))
	width, height := picture.Fit(img, side)
	firstWidth, firstHeight := picture.Fit(t.first, side)
	if width != firstWidth || height != firstHeight {
		return "their shapes differ, so crop or pad one of them"
	}
	return fmt.Sprintf("'--size %d' scales both to one size", side)
}
