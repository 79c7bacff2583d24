package restore

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"qpbf/core"
)

func blank(width, height int) Image { return Image{width, height, make(core.Labeling, width*height)} }

// speckled returns images whose pixels get darker from first to last.
func speckled(rng *rand.Rand, count, width, height int) []Image {
	images := make([]Image, count)
	for k := range images {
		images[k] = blank(width, height)
		for u := range width * height {
			if rng.Float64()*float64(width*height) < float64(u) {
				images[k].Pixels[u] = 1
			}
		}
	}
	return images
}

func energyOf(t *testing.T, examples []Image, o Options, noisy Image) *core.Function {
	t.Helper()
	prior, err := Learn(t.Context(), examples, o)
	if err != nil {
		t.Fatal(err)
	}
	p, err := prior.Problem(noisy)
	if err == nil {
		err = p.Validate()
	}
	if err != nil {
		t.Fatal(err)
	}
	if p.Source.Width != noisy.Width || p.Source.Height != noisy.Height || p.Function.M() != prior.Pairs() {
		t.Fatalf("the source is %+v, with %d of %d pairs", p.Source, p.Function.M(), prior.Pairs())
	}
	return p.Function
}

func distance(u, v, width int) float64 {
	return math.Hypot(float64(u%width-v%width), float64(u/width-v/width))
}

var shapes = [][2]int{{1, 1}, {1, 7}, {7, 1}, {2, 2}, {2, 9}, {9, 2}, {6, 5}}

func TestThePapersEnergyIsItsFormula(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, shape := range shapes {
		for _, radius := range []float64{0, 1, 2.3} {
			examples, images := speckled(rng, 70, shape[0], shape[1]), speckled(rng, 6, shape[0], shape[1])
			o, noisy := Options{Paper: true, Radius: radius, Alpha: 1.5, Beta: 0.25}, images[0]
			f := energyOf(t, examples, o, noisy)
			for _, img := range images {
				if got, want := f.Energy(img.Pixels), paperFormula(examples, o, noisy.Pixels, img.Pixels); math.Abs(got-want) > 1e-9 {
					t.Errorf("%v at radius %v: energy %v, want %v", shape, radius, got, want)
				}
			}
		}
	}
}

func paperFormula(examples []Image, o Options, y, x core.Labeling) (energy float64) {
	for u := range x {
		energy += o.Alpha * -1 / (1 + math.Abs(float64(y[u])-float64(x[u])))
		for v := range u {
			count := 0.0
			for _, example := range examples {
				if example.Pixels[u] == x[u] && example.Pixels[v] == x[v] {
					count++
				}
			}
			frequency := count / float64(len(examples))
			if frequency >= 0.1 && (o.Radius == 0 || distance(u, v, examples[0].Width) <= o.Radius) {
				energy -= o.Beta * frequency
			}
		}
	}
	return energy
}

// shiftedMoments lists every shift of every example, and takes their weighted moments.
func shiftedMoments(examples []Image, spread int) (mean *mat.VecDense, covariance *mat.Dense) {
	width, height := examples[0].Width, examples[0].Height
	chance := func(shift, n int) (sum float64) {
		reach := min(spread, (n-1)/2)
		for a := -reach; a <= reach; a++ {
			for b := -reach; b <= reach; b++ {
				if (a+b-shift)%n == 0 {
					sum += 1 / float64((2*reach+1)*(2*reach+1))
				}
			}
		}
		return sum
	}
	n := width * height
	mean, covariance = mat.NewVecDense(n, nil), mat.NewDense(n, n, nil)
	for shift := range n {
		dx, dy := shift%width, shift/width
		weight := ((1-anywhere)*chance(dx, width)*chance(dy, height) + anywhere/float64(n)) / float64(len(examples))
		for _, example := range examples {
			x := mat.NewVecDense(n, nil)
			for u := range n {
				x.SetVec(u, float64(example.Pixels[(u/width+dy)%height*width+(u%width+dx)%width]))
			}
			mean.AddScaledVec(mean, weight, x)
			covariance.RankOne(covariance, weight, x, x)
		}
	}
	covariance.RankOne(covariance, -1, mean, mean)
	return mean, covariance
}

// With a radius that covers the image, the windows give the whole inverse.
func TestTheGaussianEnergyIsItsFormula(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for _, shape := range shapes {
		width, height := shape[0], shape[1]
		examples, n := speckled(rng, 9, width, height), width*height
		mean, q := shiftedMoments(examples, bestSpread(t.Context(), grid{width, height}, examples))
		q.Apply(func(u, v int, c float64) float64 {
			if u == v {
				return c + ridge
			}
			return c * math.Exp(-distance(u, v, width)/taperLength)
		}, q)
		if err := q.Inverse(q); err != nil {
			t.Fatal(err)
		}
		prior := func(x core.Labeling) float64 {
			d := mat.NewVecDense(n, nil)
			for u, label := range x {
				d.SetVec(u, float64(label)-mean.AtVec(u))
			}
			return mat.Inner(d, q, d) / 2
		}
		for _, img := range speckled(rng, 5, width, height) {
			got := energyOf(t, examples, Options{Radius: 100, Beta: 2}, img).Energy(img.Pixels)
			if want := 2 * (prior(img.Pixels) - prior(make(core.Labeling, n))); math.Abs(got-want) > 0.05 {
				t.Errorf("%v: energy %v, want %v", shape, got, want)
			}
		}
	}
}

func TestPairsStayWithinTheRadius(t *testing.T) {
	examples := speckled(rand.New(rand.NewPCG(3, 3)), 20, 12, 9)
	f, farthest := energyOf(t, examples, Options{Radius: 2}, examples[0]), 0.0
	for u := range f.N() {
		others, _ := f.Row(u)
		for _, v := range others {
			farthest = max(farthest, distance(u, int(v), 12))
		}
	}
	if farthest != 2 {
		t.Errorf("the farthest pair is %v apart", farthest)
	}
}

func TestOddExamplesGiveAFunction(t *testing.T) {
	for _, shape := range shapes {
		white, black, stripes := blank(shape[0], shape[1]), blank(shape[0], shape[1]), blank(shape[0], shape[1])
		for u := range black.Pixels {
			black.Pixels[u], stripes.Pixels[u] = 1, uint8(u%2)
		}
		for _, examples := range [][]Image{{white}, {black, black}, {stripes}, {white, black, stripes}} {
			for _, o := range []Options{{}, {Paper: true}, {Radius: 1}} {
				energyOf(t, examples, o, stripes)
				if f := energyOf(t, examples[:1], o, examples[0]); f.N() > 1 && examples[0].Pixels[1] == 0 && f.Energy(white.Pixels) >= f.Energy(black.Pixels) {
					t.Errorf("%v, %+v: a blank image would turn black", shape, o)
				}
			}
		}
	}
}

func TestMistakesAreRefused(t *testing.T) {
	small, large := []Image{blank(3, 2)}, []Image{blank(400, 400)}
	for _, c := range []struct {
		examples []Image
		options  Options
		want     string
	}{
		{nil, Options{}, "no example"},
		{[]Image{{}}, Options{}, "0 pixels do not make"},
		{[]Image{blank(3, 2), blank(2, 3)}, Options{}, "example 1: the image has 2×3"},
		{[]Image{{2, 1, core.Labeling{0, 255}}}, Options{}, "pixel 1 has the value 255"},
		{small, Options{Radius: 0.5}, "radius"},
		{small, Options{Beta: math.NaN()}, "weight"},
		{large, Options{Paper: true, Radius: math.Inf(1)}, "too large"},
		{large, Options{Radius: 10}, "too large"},
	} {
		_, err := Learn(t.Context(), c.examples, c.options)
		if err == nil || !strings.Contains(err.Error(), c.want) || errors.Is(err, ErrTooLarge) != (c.want == "too large") {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
	if prior, err := Learn(t.Context(), small, Options{}); err != nil {
		t.Error(err)
	} else if _, err := prior.Problem(large[0]); err == nil {
		t.Error("an image of another size was accepted")
	}
}

func TestLearningStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, paper := range []bool{false, true} {
		if _, err := Learn(ctx, []Image{blank(9, 9), blank(9, 9)}, Options{Paper: paper}); !errors.Is(err, context.Canceled) {
			t.Errorf("got %v", err)
		}
	}
}

func TestThePapersDefaultRadiusIsTheLargestThatFits(t *testing.T) {
	if g := (grid{64, 64}); g.countPairs(g.usualRadius()) != 4096*4095/2 {
		t.Error("64×64 pixels are not all paired")
	}
	for _, g := range []grid{{105, 105}, {1000, 700}} {
		if r := g.usualRadius(); g.countPairs(r) > usualPairs || g.countPairs(r+1) <= usualPairs {
			t.Errorf("%v: radius %v gives %d pairs", g, r, g.countPairs(r))
		}
	}
}

func TestNoiseIsSeededAndCanBeEstimated(t *testing.T) {
	clean := blank(200, 200)
	for u := range clean.Pixels {
		clean.Pixels[u] = uint8((u%200/10 + u/2000) % 2)
	}
	noise := func(chance float64, seed, index uint64) Image {
		noisy, err := AddNoise(clean, chance, seed, index)
		if err != nil {
			t.Fatal(err)
		}
		return noisy
	}
	for _, chance := range []float64{0, 0.02, 0.1, 0.3} {
		noisy, flipped := noise(chance, 1, 2), 0.0
		for u, label := range noisy.Pixels {
			flipped += float64(label^clean.Pixels[u]) / 40000
		}
		if estimate := estimateNoise(noisy, smoothness(clean)); math.Abs(flipped-chance) > 0.01 || math.Abs(estimate-chance) > 0.015 {
			t.Errorf("noise %v flipped %v and was estimated as %v", chance, flipped, estimate)
		}
	}
	same := func(seed, index uint64) bool {
		return slices.Equal(noise(0.2, 1, 2).Pixels, noise(0.2, seed, index).Pixels)
	}
	if !same(1, 2) || same(2, 2) || same(1, 3) {
		t.Error("the noise does not follow the seed and the index")
	}
	if _, err := AddNoise(clean, 20, 0, 0); err == nil {
		t.Error("a percentage was taken for a chance")
	}
}
