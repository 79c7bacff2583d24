package picture

import (
	"image"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"qpbf/core/restore"
)

func loadKernelOf(t *testing.T, content string) (restore.Kernel, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "psf")
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
	return LoadKernel(path)
}

func TestKernelsAreReadFromTextAndImages(t *testing.T) {
	for content, want := range map[string][]float64{
		"# from numpy\n1e0 2 0\r\n\n0,0.5,\t3\n": {1, 2, 0, 0, 0.5, 3},
		"P2 3 2 255 0 9 0 0 255 0":               {0, 9, 0, 0, 255, 0},
		"P2 3 2 255 255 250 255 255 0 255":       {0, 5, 0, 0, 255, 0},
		"P2 3 2 1 1 1 1 1 1 1":                   {255, 255, 255, 255, 255, 255},
	} {
		if k, err := loadKernelOf(t, content); err != nil || k.Width != 3 || k.Height != 2 || !slices.Equal(k.Weights, want) {
			t.Errorf("%q: got %v (%v)", content, k, err)
		}
	}
}

func TestBadKernelsNameTheFileAndTheCause(t *testing.T) {
	for content, want := range map[string]string{
		"": "empty", "1 2\n3\n": "line 2 has 1", "1 nan": `"nan"`, "0 0": "add up", "P2 2 2 9 1": "cut short",
		strings.Repeat("1 ", 300): "300×1", "P1 300 1 " + strings.Repeat("0", 300): "300×1",
	} {
		if _, err := loadKernelOf(t, content); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "psf: ") {
			t.Errorf("%.20q: got %v, want %q", content, err, want)
		}
	}
}

func TestAKernelShrinksAboutItsPoint(t *testing.T) {
	for width, want := range map[int][]float64{9: {3, 3, 3}, 5: {1, 3, 1}, 4: {0, 3, 1}, 1: {1}} {
		k := restore.Kernel{Width: width, Height: 1, Weights: slices.Repeat([]float64{1}, width)}
		if got := ShrinkKernel(k, image.Pt(30, 30), image.Pt(10, 10)); got.Height != 1 || !slices.Equal(got.Weights, want) {
			t.Errorf("a box of %d became %v", width, got)
		}
	}
}

func TestNoiseHasItsDeviation(t *testing.T) {
	grey := &image.Gray{Pix: slices.Repeat([]uint8{100}, 10000), Stride: 100, Rect: image.Rect(0, 0, 100, 100)}
	noisy, squares := AddNoise(grey, 0.04, 1, 2), 0.0
	for _, shade := range noisy.Pix {
		squares += math.Pow(float64(shade)-100, 2)
	}
	if got := math.Sqrt(squares / 10000); math.Abs(got-0.04*white) > 0.5 {
		t.Errorf("the deviation is %v", got)
	}
	same := func(seed, index uint64) bool { return slices.Equal(noisy.Pix, AddNoise(grey, 0.04, seed, index).Pix) }
	if !same(1, 2) || same(2, 2) || same(1, 3) {
		t.Error("the noise does not follow the seed and the index")
	}
}
