package picture

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"io"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"qpbf/core/restore"
)

// LoadKernel reads what a blur makes of one point: an image of it, or a text with a row of numbers on each line.
func LoadKernel(path string) (restore.Kernel, error) {
	const mostBytes = 16 << 20
	file, err := os.Open(path)
	if err != nil {
		return restore.Kernel{}, err
	}
	defer file.Close() //nolint:errcheck // It was only read.
	data, err := io.ReadAll(io.LimitReader(file, mostBytes+1))
	if err != nil {
		return restore.Kernel{}, err
	}
	if len(data) > mostBytes {
		return restore.Kernel{}, fmt.Errorf("%s: over %d MB are too much for a kernel", path, mostBytes>>20)
	}
	var k restore.Kernel
	img, err := Read(bytes.NewReader(data), path)
	switch {
	case err == nil:
		k = kernelOf(img)
	case errors.Is(err, errNoImage) || len(data) == 1:
		if k, err = parseKernel(string(data)); err != nil {
			return k, fmt.Errorf("%s: not an image, nor rows of numbers: %w", path, err)
		}
	default:
		return k, err
	}
	if err := k.Check(); err != nil {
		return k, fmt.Errorf("%s: %w", path, err)
	}
	return k, nil
}

// kernelOf takes light for weight, unless the image is a mark on white paper.
func kernelOf(img *image.Gray) restore.Kernel {
	k := restore.Kernel{Width: img.Rect.Dx(), Height: img.Rect.Dy()}
	if max(k.Width, k.Height) > restore.MaxKernel {
		return k
	}
	rim, paper := 0, 0
	for u, shade := range img.Pix {
		if x, y := u%k.Width, u/k.Width; x == 0 || y == 0 || x == k.Width-1 || y == k.Height-1 {
			rim, paper = rim+1, paper+int(shade/white)
		}
	}
	onPaper := 2*paper > rim && slices.Min(img.Pix) < midGrey
	for _, shade := range img.Pix {
		if onPaper {
			shade = white - shade
		}
		k.Weights = append(k.Weights, float64(shade))
	}
	return k
}

func parseKernel(text string) (k restore.Kernel, err error) {
	for at, line := range strings.Split(strings.TrimPrefix(text, "\ufeff"), "\n") {
		line, _, _ = strings.Cut(line, "#")
		words := strings.FieldsFunc(line, func(r rune) bool { return unicode.IsSpace(r) || r == ',' })
		if len(words) == 0 {
			continue
		}
		if k.Height > 0 && len(words) != k.Width {
			return k, fmt.Errorf("line %d has %d numbers, but those before it have %d", at+1, len(words), k.Width)
		}
		for _, word := range words {
			w, err := strconv.ParseFloat(word, 64)
			if err != nil || math.IsNaN(w) || math.IsInf(w, 0) {
				return k, fmt.Errorf("line %d: %.20q is not a finite number", at+1, word)
			}
			k.Weights = append(k.Weights, w)
		}
		k.Width, k.Height = len(words), k.Height+1
	}
	return k, nil
}

// ShrinkKernel gives the blur of an image that [Shrink] has scaled from one size to another.
func ShrinkKernel(k restore.Kernel, from, to image.Point) restore.Kernel {
	if from == to {
		return k
	}
	across, down := shares(k.Width, from.X, to.X), shares(k.Height, from.Y, to.Y)
	small := restore.Kernel{Width: len(across), Height: len(down)}
	for _, rows := range down {
		line := make([]float64, k.Width)
		for at, w := range k.Weights {
			line[at%k.Width] += float64(w * rows[at/k.Width])
		}
		for _, columns := range across {
			sum := 0.0
			for x, w := range line {
				sum += float64(w * columns[x])
			}
			small.Weights = append(small.Weights, sum)
		}
	}
	return small
}

// shares has, for each of an odd number of new pixels, how much of each of a kernel's old ones lies in it.
func shares(size, from, to int) (pixels [][]float64) {
	// In these units a new pixel is 2·from long and an old one 2·to, and the kernel's point is at 0.
	reach := ((size|1)*to + from - 1) / (2 * from)
	for i := -reach; i <= reach; i++ {
		own := make([]float64, size)
		for at := range own {
			j := at - (size-1)/2
			own[at] = float64(max(0, min((2*i+1)*from, (2*j+1)*to)-max((2*i-1)*from, (2*j-1)*to))) / float64(2*to)
		}
		pixels = append(pixels, own)
	}
	return pixels
}
