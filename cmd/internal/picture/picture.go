// Package picture reads image files as shades of grey and as labelings.
package picture

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"io"
	"os"

	"qpbf/core"
	"qpbf/internal/stated"
)

const (
	// maxPixels matches the default limit on a problem's variables.
	maxPixels = 50_000_000
	midGrey   = 128
	white     = 255
)

var errNoImage = errors.New("not a PNG, JPEG, PBM, PGM or PPM image")

// Load reads a PNG, JPEG, PBM, PGM or PPM file, whatever its name ends in.
func Load(path string) (*image.Gray, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close() //nolint:errcheck // It was only read.
	if info, err := file.Stat(); err == nil && info.IsDir() {
		return nil, fmt.Errorf("%s: this is a folder, not an image", path)
	}
	return Read(file, path)
}

// Read is [Load] for an open file, which errors call name.
func Read(r io.Reader, name string) (*image.Gray, error) {
	grey, err := decode(bufio.NewReader(r))
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		err = errors.New("the image is cut short")
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return grey, nil
}

func decode(r *bufio.Reader) (*image.Gray, error) {
	magic, err := r.Peek(2)
	switch {
	case len(magic) == 0 && errors.Is(err, io.EOF):
		return nil, errors.New("the file is empty")
	case err != nil:
		return nil, err
	case string(magic) == "\x89P":
		return decodeWithinLimit(r, png.DecodeConfig, png.Decode)
	case string(magic) == "\xff\xd8":
		return decodeJPEG(r)
	case magic[0] == 'P' && '1' <= magic[1] && magic[1] <= '6':
		return decodeNetpbm(r)
	}
	return nil, errNoImage
}

// decodeWithinLimit reads the header first, since the decoders allocate what it claims.
func decodeWithinLimit(r io.Reader, header func(io.Reader) (image.Config, error), whole func(io.Reader) (image.Image, error)) (*image.Gray, error) {
	var seen bytes.Buffer
	config, err := header(io.TeeReader(r, &seen))
	if err != nil {
		return nil, err
	}
	if err := checkSize(config.Width, config.Height); err != nil {
		return nil, err
	}
	img, err := whole(io.MultiReader(&seen, r))
	if err != nil {
		return nil, err
	}
	return flatten(img), nil
}

func checkSize(width, height int) error {
	if width <= 0 || height <= 0 {
		return fmt.Errorf("an image of %d×%d pixels is empty", width, height)
	}
	if width > maxPixels/height {
		return fmt.Errorf("an image of %d×%d pixels is over the limit of %d pixels", width, height, maxPixels)
	}
	return nil
}

// flatten lays img on white paper. A drawing in light ink on a transparent
// ground would vanish there, so its opacity is taken as the ink.
func flatten(img image.Image) *image.Gray {
	if grey, ok := img.(*image.Gray); ok && grey.Stride == grey.Rect.Dx() {
		return grey
	}
	shades, opacity := image.NewGray(img.Bounds()), image.NewGray(img.Bounds())
	var anyDark, anyClear bool
	for y := range shades.Rect.Dy() {
		for x := range shades.Rect.Dx() {
			c := img.At(x, y)
			_, _, _, alpha := c.RGBA()
			paper := white - uint8(alpha>>8)
			shade := color.GrayModel.Convert(c).(color.Gray).Y + paper
			shades.Pix[y*shades.Stride+x], opacity.Pix[y*shades.Stride+x] = shade, paper
			anyDark, anyClear = anyDark || shade < midGrey, anyClear || paper == white
		}
	}
	if anyClear && !anyDark {
		return opacity
	}
	return shades
}

// Labeling lists the pixels row by row: 1 for ink, which is darker than mid-grey.
func Labeling(img *image.Gray) core.Labeling {
	x := make(core.Labeling, 0, img.Rect.Dx()*img.Rect.Dy())
	for y := img.Rect.Min.Y; y < img.Rect.Max.Y; y++ {
		for _, shade := range img.Pix[img.PixOffset(img.Rect.Min.X, y):][:img.Rect.Dx()] {
			x = append(x, 1-shade/midGrey)
		}
	}
	return x
}

// FromLabeling draws x in black on white. It has width × height labels.
func FromLabeling(x core.Labeling, width, height int) *image.Gray {
	img := image.NewGray(image.Rect(0, 0, width, height))
	for u, label := range x {
		img.Pix[u] = white * (1 - label)
	}
	return img
}

// FromProblem draws the labeling of an image's problem, with each pixel's highest label in black. It is nil without one.
func FromProblem(p *core.Problem) *image.Gray {
	labels := stated.LabelsOf(p)
	if labels == nil {
		return nil
	}
	img := FromLabeling(nil, p.Source.Width, p.Source.Height)
	for u, label := range labels {
		domain := stated.DomainOf(p, u)
		img.Pix[u] = uint8(white - white*label/max(1, domain.Highest-domain.Lowest))
	}
	return img
}
