package restore_test

import (
	"archive/zip"
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"flag"
	"fmt"
	"image/png"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"qpbf/core"
	"qpbf/core/bp"
	"qpbf/core/essp"
	"qpbf/core/restore"
)

var (
	characters = flag.String("characters", "../../../shared/data/characters", "the folder with the optdigits and Omniglot files")
	full       = flag.Bool("full", false, "restore as many images as docs/restoration.md reports")
)

// A trial is clean images to learn from, and others to restore.
type trial struct{ training, test []restore.Image }

// The priors' constants were fitted on images 50 to 65 of each digit, and on
// other alphabets than Korean.
func TestDigits(t *testing.T) {
	each := 1
	if *full {
		each = 10
	}
	var trials []trial
	for _, images := range digits(t) {
		trials = append(trials, trial{images[:50], images[100:][:each]})
	}
	atEachNoise(t, []float64{0.1, 0.2, 0.3}, func(t *testing.T, noise float64) {
		beatMedian(t, trials, noise)
		if noise == 0.2 || *full {
			paper := wrongPixels(trials, noise, restorer(t, restore.Options{Paper: true}))
			t.Logf("paper %.2f%%", 100*paper)
			if noise == 0.2 && paper > noise/2 {
				t.Error("the paper's prior does not halve the noise")
			}
		}
	})
}

func TestKorean(t *testing.T) {
	letters := 3
	if *full {
		letters = 40
	}
	var trials []trial
	for k := range letters {
		drawings := omniglot(t, fmt.Sprintf("Korean/character%02d", k+1))
		trials = append(trials, trial{drawings[:19], drawings[19:]})
	}
	// The strokes are thin, so wiping them out would already remove most of the error.
	blank := wrongPixels(trials, 0, func([]restore.Image) filter {
		return func(noisy restore.Image) core.Labeling { return make(core.Labeling, len(noisy.Pixels)) }
	})
	t.Logf("a blank page %.2f%%", 100*blank)
	atEachNoise(t, []float64{0.2}, func(t *testing.T, noise float64) {
		if wrong := beatMedian(t, trials, noise); noise == 0.2 && wrong > blank/3 {
			t.Error("the strokes are lost")
		}
	})
}

func atEachNoise(t *testing.T, levels []float64, test func(*testing.T, float64)) {
	if *full {
		levels = []float64{0, 0.02, 0.1, 0.2, 0.3}
	}
	for _, noise := range levels {
		t.Run(fmt.Sprintf("%.0f%%", 100*noise), func(t *testing.T) { test(t, noise) })
	}
}

func beatMedian(t *testing.T, trials []trial, noise float64) float64 {
	gaussian, median := wrongPixels(trials, noise, restorer(t, restore.Options{})), wrongPixels(trials, noise, medianFilter)
	t.Logf("gaussian %.2f%%, median %.2f%%", 100*gaussian, 100*median)
	if gaussian >= median {
		t.Error("the median filter is as good")
	}
	return gaussian
}

type filter func(noisy restore.Image) core.Labeling

// wrongPixels is the share that stays wrong. Every filter meets the same noise.
func wrongPixels(trials []trial, noise float64, learn func([]restore.Image) filter) (wrong float64) {
	for i, trial := range trials {
		clean := learn(trial.training)
		for j, truth := range trial.test {
			for u, label := range clean(must(restore.AddNoise(truth, noise, uint64(i), uint64(j)))) {
				wrong += float64(label^truth.Pixels[u]) / float64(len(trials)*len(trial.test)*len(truth.Pixels))
			}
		}
	}
	return wrong
}

// restorer runs the default pipeline. Without -full its search is cut short,
// since BP alone comes near enough to pass.
func restorer(t *testing.T, o restore.Options) func([]restore.Image) filter {
	var search essp.Options
	if !*full {
		search.Time = 20 * time.Millisecond
	}
	return func(training []restore.Image) filter {
		prior := must(restore.Learn(t.Context(), training, o))
		return func(noisy restore.Image) core.Labeling {
			p := must(prior.Problem(noisy))
			if err := errors.Join(bp.Solve(t.Context(), p, bp.Options{}), essp.Solve(t.Context(), p, search)); err != nil {
				t.Fatal(err)
			}
			return p.Labeling
		}
	}
}

// medianFilter takes the majority of 3×3 pixels, repeating the edges.
func medianFilter([]restore.Image) filter {
	return func(noisy restore.Image) core.Labeling {
		x := make(core.Labeling, len(noisy.Pixels))
		for u := range x {
			for k := range 9 {
				column, row := min(max(u%noisy.Width+k%3-1, 0), noisy.Width-1), min(max(u/noisy.Width+k/3-1, 0), noisy.Height-1)
				x[u] += noisy.Pixels[row*noisy.Width+column]
			}
			x[u] /= 5
		}
		return x
	}
}

func needData(t *testing.T, name string) string {
	t.Helper()
	path := filepath.Join(*characters, name)
	if _, err := os.Stat(path); err != nil {
		t.Skip("the public benchmark data is absent")
	}
	return path
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// digits reads the UCI optdigits file: 32 rows of pixels, then a line with the digit.
func digits(t *testing.T) (byDigit [10][]restore.Image) {
	t.Helper()
	packed := must(os.ReadFile(needData(t, "optdigits-orig.tra.gz")))
	var pixels core.Labeling
	for lines := bufio.NewScanner(must(gzip.NewReader(bytes.NewReader(packed)))); lines.Scan(); {
		line := strings.TrimSpace(lines.Text())
		if len(line) == 32 && strings.Trim(line, "01") == "" {
			for _, c := range line {
				pixels = append(pixels, uint8(c-'0'))
			}
		} else if len(line) == 1 {
			byDigit[line[0]-'0'] = append(byDigit[line[0]-'0'], restore.Image{Width: 32, Height: 32, Pixels: pixels})
			pixels = nil
		}
	}
	return byDigit
}

// omniglot reads the 20 drawings of one character.
func omniglot(t *testing.T, character string) []restore.Image {
	t.Helper()
	packed := must(os.ReadFile(needData(t, "omniglot_images_background_small1.zip")))
	archive := must(zip.NewReader(bytes.NewReader(packed), int64(len(packed))))
	var drawings []restore.Image
	for _, name := range must(fs.Glob(archive, "*/"+character+"/*.png")) {
		img := must(png.Decode(must(archive.Open(name))))
		drawing := restore.Image{Width: img.Bounds().Dx(), Height: img.Bounds().Dy()}
		for u := range drawing.Width * drawing.Height {
			red, _, _, _ := img.At(u%drawing.Width, u/drawing.Width).RGBA()
			drawing.Pixels = append(drawing.Pixels, uint8(1-red>>15))
		}
		drawings = append(drawings, drawing)
	}
	return drawings
}
