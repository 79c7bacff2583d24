package main

import (
	"context"
	"errors"
	"fmt"
	"image"
	"os"

	"qpbf/cmd/internal/cli"
	"qpbf/cmd/internal/picture"
	"qpbf/cmd/internal/stage"
	"qpbf/core/restore"
)

// A training is a prior, and the size that its first image set.
type training struct {
	prior         *restore.Prior
	longestSide   int // 0 for no scaling
	first         string
	width, height int
}

func (c *imageCommand) learn(ctx context.Context) (*training, error) {
	const mostPixels = 1 << 30 // a byte each
	paths, err := picture.List(c.Train)
	if err != nil {
		return nil, fmt.Errorf("--train: %w", err)
	}
	t, examples := &training{longestSide: int(c.Size)}, make([]restore.Image, len(paths))
	for k, path := range paths {
		if examples[k], err = t.load(path); err != nil || ctx.Err() != nil {
			return nil, errors.Join(err, ctx.Err())
		}
		if k == 0 {
			t.first, t.width, t.height = path, examples[0].Width, examples[0].Height
		}
		if len(paths)*t.width*t.height > mostPixels {
			return nil, fmt.Errorf("%s: %d images of %d×%d pixels are too many to hold; scale them down with --size", c.Train, len(paths), t.width, t.height)
		}
	}
	o := restore.Options{Paper: c.Prior == "paper", Radius: orZero(c.Radius), Alpha: orZero(c.Alpha), Beta: orZero(c.Beta)}
	t.prior, err = restore.Learn(ctx, examples, o)
	return t, err
}

func orZero(value *cli.Finite) float64 {
	if value == nil {
		return 0
	}
	return float64(*value)
}

func (t *training) load(path string) (restore.Image, error) {
	var img *image.Gray
	var err error
	if path == "-" {
		img, err = picture.Read(os.Stdin, stage.DisplayName(path))
	} else {
		img, err = picture.Load(path)
	}
	if err != nil {
		return restore.Image{}, err
	}
	width, height := img.Rect.Dx(), img.Rect.Dy()
	advice := "; --size N scales images of the same shape to one size"
	if t.longestSide > 0 {
		width, height = picture.Fit(img, t.longestSide)
		advice = ", after --size, which keeps an image's shape and never enlarges it"
	}
	if t.first != "" && (width != t.width || height != t.height) {
		return restore.Image{}, fmt.Errorf("%s has %d×%d pixels, but %s has %d×%d%s",
			stage.DisplayName(path), width, height, t.first, t.width, t.height, advice)
	}
	return restore.Image{Width: width, Height: height, Pixels: picture.Labeling(picture.Shrink(img, width, height))}, nil
}
