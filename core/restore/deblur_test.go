package restore_test

import (
	"context"
	"errors"
	"image"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"qpbf/core"
	"qpbf/core/essp"
	"qpbf/core/restore"
	"qpbf/internal/stated"
)

const sceneWidth, sceneHeight = 64, 48

// seeded follows QPBF_SEED.
func seeded() *rand.Rand {
	seed, _ := strconv.ParseUint(os.Getenv("QPBF_SEED"), 10, 64)
	return rand.New(rand.NewPCG(seed, 1))
}

// A scene is 1 where it has ink, beyond the image too.
type scene func(x, y int) int64

// discs has a disc of its own size and place in each cell of a grid. They cross every border.
func discs(rng *rand.Rand) scene {
	var all [][3]float64
	for k := range 20 {
		all = append(all, [3]float64{float64(k%5*16-3) + 6*rng.Float64(), float64(k/5*16-3) + 6*rng.Float64(), 4 + 3*rng.Float64()})
	}
	return func(x, y int) int64 {
		if slices.ContainsFunc(all, func(d [3]float64) bool { return math.Hypot(float64(x)-d[0], float64(y)-d[1]) < d[2] }) {
			return 1
		}
		return 0
	}
}

// strokes has crosses whose arms are two pixels wide.
func strokes(rng *rand.Rand) scene {
	centres := make([]image.Point, 12)
	for k := range centres {
		centres[k] = image.Pt(5+rng.IntN(5), 5+rng.IntN(5))
	}
	return func(x, y int) int64 {
		if !image.Pt(x, y).In(image.Rect(0, 0, sceneWidth, sceneHeight)) {
			return 0
		}
		d := image.Pt(x%16, y%16).Sub(centres[y/16*4+x/16])
		if d.In(image.Rect(-4, 0, 6, 2)) || d.In(image.Rect(0, -4, 2, 6)) {
			return 1
		}
		return 0
	}
}

func (s scene) folded(fold func(at, size int) int) scene {
	return func(x, y int) int64 { return s(fold(x, sceneWidth), fold(y, sceneHeight)) }
}

func (s scene) padded(outside int64) scene {
	return func(x, y int) int64 {
		if image.Pt(x, y).In(image.Rect(0, 0, sceneWidth, sceneHeight)) {
			return s(x, y)
		}
		return outside
	}
}

// shoot spreads each point by the kernel, and adds noise of this deviation.
func (s scene) shoot(k restore.Kernel, l restore.Levels, noise float64, rng *rand.Rand) *image.Gray {
	var ink [sceneHeight][sceneWidth]float64
	total := 0.0
	for _, w := range k.Weights {
		total += w
	}
	for y := -k.Height; y < sceneHeight+k.Height; y++ {
		for x := -k.Width; x < sceneWidth+k.Width; x++ {
			for at, w := range k.Weights[:int(s(x, y))*len(k.Weights)] {
				if column, row := x+at%k.Width-(k.Width-1)/2, y+at/k.Width-(k.Height-1)/2; uint(column) < sceneWidth && uint(row) < sceneHeight {
					ink[row][column] += w / total
				}
			}
		}
	}
	img := image.NewGray(image.Rect(0, 0, sceneWidth, sceneHeight))
	for u := range img.Pix {
		shade := l.Paper - ink[u/sceneWidth][u%sceneWidth]*(l.Paper-l.Ink) + noise*rng.NormFloat64()
		img.Pix[u] = uint8(math.Round(min(max(shade, 0), 255)))
	}
	return img
}

func solved(t *testing.T, p *core.Problem) []int64 {
	t.Helper()
	if err := essp.Solve(t.Context(), p, essp.Options{Effort: 0.3}); err != nil {
		t.Fatal(err)
	}
	return stated.Values(p)
}

// wrong is the percentage of pixels that the solved problem gets wrong.
func (s scene) wrong(t *testing.T, p *core.Problem) (percent float64) {
	t.Helper()
	for u, label := range solved(t, p) {
		percent += 100 * float64(label^s(u%sceneWidth, u/sceneWidth)) / (sceneWidth * sceneHeight)
	}
	return percent
}

func tag(p *core.Problem, name string) float64 {
	return must(strconv.ParseFloat(p.Source.Tags[name], 64))
}

var (
	pure = restore.Levels{Ink: 0, Paper: 255}
	box7 = must(restore.Square(7, 0))
)

func TestDeblurringHoldsUnderEveryBorderRule(t *testing.T) {
	rng := seeded()
	s := discs(rng)
	for name, s := range map[string]scene{
		"cropped": s, "white": s.padded(0), "black": s.padded(1),
		"repeated":  s.folded(func(at, size int) int { return min(max(at, 0), size-1) }),
		"reflected": s.folded(func(at, size int) int { return min(max(at, -1-at), 2*size-1-at) }),
		"mirrored":  s.folded(func(at, size int) int { return min(max(at, -at), 2*size-2-at) }),
		"wrapped":   s.folded(func(at, size int) int { return (at + size) % size }),
	} {
		p := must(restore.Deblur(t.Context(), s.shoot(box7, pure, 1, seeded()), box7, restore.DeblurOptions{}))
		if wrong := s.wrong(t, p); wrong > 0.5 {
			t.Errorf("%s: %.2f%% of the pixels are wrong", name, wrong)
		}
	}
}

func TestDeblurringUndoesEachKindOfKernel(t *testing.T) {
	hook := restore.Kernel{Width: 5, Height: 4, Weights: []float64{3, 2, 2, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 1}}
	for name, k := range map[string]restore.Kernel{
		"none": must(restore.Square(1, 0)), "even": must(restore.Square(6, 0)), "Gaussian": must(restore.Square(9, 1.3)),
		"lopsided": hook, "level": {Width: 7, Height: 1, Weights: slices.Repeat([]float64{0.1}, 7)},
	} {
		rng := seeded()
		s := discs(rng)
		p := must(restore.Deblur(t.Context(), s.shoot(k, pure, 1, rng), k, restore.DeblurOptions{}))
		if wrong := s.wrong(t, p); wrong > 0.5 {
			t.Errorf("%s: %.2f%% of the pixels are wrong", name, wrong)
		}
	}
}

func TestTheCostOfTheBoundaryFollowsTheNoise(t *testing.T) {
	rng := seeded()
	s, l := discs(rng), restore.Levels{Ink: 40, Paper: 215}
	img := s.shoot(box7, l, 14, rng)
	p := must(restore.Deblur(t.Context(), img, box7, restore.DeblurOptions{}))
	without := must(restore.Deblur(t.Context(), img, box7, restore.DeblurOptions{Beta: new(0.0)}))
	if noise, wrong, rough := tag(p, "deviation"), s.wrong(t, p), s.wrong(t, without); math.Abs(noise-14) > 1.5 || wrong > 5 || rough < 1.5*wrong {
		t.Errorf("the noise is put at %v; %.2f%% of the pixels are wrong, and %.2f%% with no cost", noise, wrong, rough)
	}
}

func TestTheLevelsAreFound(t *testing.T) {
	rng := seeded()
	thin := strokes(rng)
	for _, c := range []struct {
		name   string
		scene  scene
		levels restore.Levels
	}{
		{"dim discs", discs(rng), restore.Levels{Ink: 20, Paper: 110}},
		{"black strokes", thin, pure},
		{"grey strokes", thin, restore.Levels{Ink: 70, Paper: 230}},
		{"light strokes", func(x, y int) int64 { return 1 - thin(x, y) }, restore.Levels{Ink: 30, Paper: 200}},
	} {
		p := must(restore.Deblur(t.Context(), c.scene.shoot(box7, c.levels, 1, rng), box7, restore.DeblurOptions{}))
		miss := max(math.Abs(tag(p, "ink")-c.levels.Ink), math.Abs(tag(p, "paper")-c.levels.Paper))
		if wrong := c.scene.wrong(t, p); wrong > 1 || miss > 6 {
			t.Errorf("%s: %.2f%% of the pixels are wrong, with %v", c.name, wrong, p.Source.Tags)
		}
	}
}

func TestABlankPageStaysBlank(t *testing.T) {
	for ink := range int64(2) {
		for _, noise := range []float64{0, 8} {
			s := scene(func(int, int) int64 { return ink })
			p := must(restore.Deblur(t.Context(), s.shoot(box7, restore.Levels{Ink: 20, Paper: 235}, noise, seeded()), box7, restore.DeblurOptions{}))
			if wrong := s.wrong(t, p); wrong > noise/16 { // Noise looks like a speck now and then.
				t.Errorf("ink %d under noise %v: %.2f%% of the pixels are wrong, with %v", ink, noise, wrong, p.Source.Tags)
			}
		}
	}
}

func TestImagesMayBeSmallerThanTheKernel(t *testing.T) {
	rng := seeded()
	whole := discs(rng).shoot(box7, pure, 1, rng)
	for _, size := range []image.Point{{1, 1}, {1, 9}, {9, 1}, {2, 3}, {5, 5}} {
		img := whole.SubImage(image.Rectangle{Max: size}.Add(image.Pt(9, 9))).(*image.Gray)
		for _, p := range []*core.Problem{
			must(restore.Deblur(t.Context(), img, box7, restore.DeblurOptions{Start: true})),
			must(restore.Halftone(img, box7, restore.HalftoneOptions{Start: true})),
		} {
			if err := p.Validate(); err != nil || p.Source.Width != size.X || len(stated.Values(p)) != size.X*size.Y {
				t.Errorf("%v: got %+v (%v)", size, p.Source, err)
			}
		}
	}
}

func TestDeblurringRefusesMistakes(t *testing.T) {
	img := image.NewGray(image.Rect(0, 0, 4, 4))
	for _, c := range []struct {
		img     *image.Gray
		kernel  restore.Kernel
		options restore.DeblurOptions
		want    string
	}{
		{&image.Gray{}, box7, restore.DeblurOptions{}, "empty"},
		{img, restore.Kernel{}, restore.DeblurOptions{}, "0×0"},
		{img, restore.Kernel{Width: 2, Height: 1, Weights: []float64{1}}, restore.DeblurOptions{}, "1 weights"},
		{img, restore.Kernel{Width: 2, Height: 1, Weights: []float64{1, -1}}, restore.DeblurOptions{}, "add up"},
		{img, restore.Kernel{Width: 1, Height: 1, Weights: []float64{math.NaN()}}, restore.DeblurOptions{}, "not a number"},
		{img, box7, restore.DeblurOptions{Levels: restore.Levels{Ink: 200, Paper: 100}}, "levels"},
		{img, box7, restore.DeblurOptions{Beta: new(-1.0)}, "weight"},
	} {
		if _, err := restore.Deblur(t.Context(), c.img, c.kernel, c.options); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := restore.Deblur(ctx, img, box7, restore.DeblurOptions{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
