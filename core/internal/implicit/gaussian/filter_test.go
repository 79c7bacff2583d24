package gaussian

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/kernel"
	"qpbf/core/internal/testkit/grids"
	"qpbf/internal/stated"
)

var seed = flag.Uint64("seed", 1, "picks the features and values")

// A family is one kernel, with the method that it should get and the error that this may have.
type family struct {
	name      string
	shape     []int
	d         int
	feature   func(rng *rand.Rand, at stated.Point, j int) float64
	method    method
	tolerance float64
}

func scattered(deviation float64) func(*rand.Rand, stated.Point, int) float64 {
	return func(rng *rand.Rand, _ stated.Point, _ int) float64 { return deviation * rng.NormFloat64() }
}

func coordinates(slopes ...float64) func(*rand.Rand, stated.Point, int) float64 {
	return func(_ *rand.Rand, at stated.Point, j int) float64 { return 7 + slopes[j]*float64(at[2-j%3]) }
}

var families = []family{
	{"line", []int{2500}, 1, coordinates(0.2), new(separable), 0.003},
	{"plane", []int{37, 61}, 4, coordinates(0.3, -0.7, 0, 0.2), new(separable), 0.003},
	{"volume", []int{11, 13, 9}, 3, coordinates(1, 0, 0.5), new(separable), 0.003},
	{"wide line", []int{3000}, 2, coordinates(0.01, 0), new(lattice), 0.05},
	{"bilateral", []int{50, 50}, 5, func(rng *rand.Rand, at stated.Point, j int) float64 {
		if j < 2 {
			return float64(at[1+j]) / 12
		}
		return math.Sin(float64(j*at[1]+at[2])/20) + 0.3*rng.NormFloat64()
	}, new(lattice), 0.12},
	{"crowded", []int{2000}, 3, scattered(1.5), new(lattice), 0.1},
	{"eight dimensions", []int{2000}, 8, scattered(0.5), new(lattice), 0.25},
	{"all alike", []int{400, 3}, 2, scattered(1e-6), new(lattice), 0.001},
	{"sparse", []int{2000}, 3, scattered(10), new(lists), 0.01},
	{"far apart", []int{40, 40}, 2, coordinates(12, 12), new(lists), 0.01},
	{"many dimensions", []int{1000}, 20, scattered(0.4), new(lists), 0.15},
	{"clusters in many dimensions", []int{3000}, 16, func(rng *rand.Rand, at stated.Point, j int) float64 {
		return 1.5*math.Sin(float64((1+at[2]%12)*(3+j*j))) + 0.5*rng.NormFloat64()
	}, new(lists), 0.2},
	{"distant clusters", []int{1500}, 2, func(rng *rand.Rand, at stated.Point, _ int) float64 {
		return 1e9*float64(at[2]%9) + rng.NormFloat64()
	}, new(lists), 0.03},
}

func (c family) model(t *testing.T, rng *rand.Rand, weight float64) *stated.GridModel {
	a, g, k := grids.Arrays{}, stated.Grid{Size: stated.Point{1, 1, 1}}, -1
	copy(g.Size[stated.Axes-len(c.shape):], c.shape)
	a.Draw("unary", func() float64 { return 0 }, append(slices.Clone(c.shape), 2)...)
	a.Draw("features", func() float64 { k++; return c.feature(rng, g.Place(k/c.d), k%c.d) }, slices.Concat([]int{1}, c.shape, []int{c.d})...)
	a.Set("feature_weights", weight)
	return stated.Of(a.Problem(t)).OnGrid()
}

// misfit is the root mean square error of some rows, beside their size. row gives the sum for each label.
func misfit(m *stated.GridModel, labels []int32, count int, unit float64, row func(p int) []float32) float64 {
	var wrong, size float64
	for k := range 41 {
		p, want := k*(m.N()-1)/40, make([]float64, count)
		for q, label := range labels {
			if q != p {
				want[label] += m.Gaussians.Coupling(p, q) / unit
			}
		}
		for label, got := range row(p)[:count] {
			wrong, size = wrong+math.Pow(float64(got)-want[label], 2), size+want[label]*want[label]
		}
	}
	return math.Sqrt(wrong / size)
}

func spelled(rng *rand.Rand, n, channels int) (labels []int32, in []float32) {
	labels, in = make([]int32, n), make([]float32, n*channels)
	for p := range labels {
		labels[p] = rng.Int32N(int32(min(channels, 3)))
		in[p*channels+int(labels[p])] = 1
	}
	return labels, in
}

func TestTheFilterIsNearAllPairsAndRowsAreNearer(t *testing.T) {
	for k, c := range families {
		rng := rand.New(rand.NewPCG(*seed, uint64(k)))
		m, channels := c.model(t, rng, []float64{1, -1e80, 1e-80}[rng.IntN(3)]), []int{1, 3, 8, 41}[rng.IntN(4)]
		f := New(m, 2, budget.Never)
		if got, want := fmt.Sprintf("%T", f.terms[0].method), fmt.Sprintf("%T", c.method); got != want {
			t.Errorf("%s: the method is %s, want %s", c.name, got, want)
		}
		labels, in := spelled(rng, m.N(), channels)
		out := slices.Repeat([]float32{9}, len(in))
		f.Apply(out, in, channels, budget.Never)
		if got := misfit(m, labels, channels, f.Unit, func(p int) []float32 { return out[p*channels:] }); !(got <= c.tolerance) {
			t.Errorf("%s: the filter is off by %.3g", c.name, got)
		}
		if f.RowWork(1) == 0 {
			continue
		}
		rows := f.Rows(labels, channels, budget.Never)
		if got := misfit(m, labels, channels, f.Unit, func(p int) []float32 { rows.Sum(out[:channels], p, 0); return out }); !(got <= min(c.tolerance, 0.03)) {
			t.Errorf("%s: the rows are off by %.3g", c.name, got)
		}
	}
}

func TestTheFilterRepeatsOnAnyThreadsAndKernels(t *testing.T) {
	for _, k := range []int{2, 4, 8} {
		rng := rand.New(rand.NewPCG(*seed, 20))
		m := families[k].model(t, rng, 1)
		_, in := spelled(rng, m.N(), 9)
		var want []float32
		threads := 1
		kernel.ForEach(func(set kernel.Set) {
			got := make([]float32, len(in))
			if New(m, threads, budget.Never).Apply(got, in, 9, budget.Never); want != nil && !slices.Equal(got, want) {
				t.Errorf("%s differs on %v and %d threads", families[k].name, set, threads)
			}
			want, threads = got, threads+2
		})
	}
}

func TestTheFilterStopsAtAnyPoll(t *testing.T) {
	for _, k := range []int{2, 4, 8} {
		m := families[k].model(t, rand.New(rand.NewPCG(*seed, 21)), 1)
		in, out := make([]float32, m.N()), make([]float32, m.N())
		for allowed := 0; ; allowed += 1 + allowed/8 {
			polls := 0
			stopped := func() bool { polls++; return polls > allowed }
			f := New(m, 1, stopped)
			finished := f != nil && f.Apply(out, in, 1, stopped)
			if finished != (polls <= allowed) || finished && allowed == 0 {
				t.Fatalf("%s: finished is %v after %d polls, of which %d allowed it", families[k].name, finished, polls, allowed)
			}
			if finished {
				break
			}
		}
	}
}

func TestALatticeGivesEachPointAboutTheSamePeak(t *testing.T) {
	rng := rand.New(rand.NewPCG(*seed, 22))
	m := family{shape: []int{2000}, d: 5, feature: scattered(0.8)}.model(t, rng, 1)
	f, in, out := New(m, 1, budget.Never), make([]float32, m.N()), make([]float32, m.N())
	var sum, squares float64
	const count = 200
	for p := range count {
		in[p] = 1
		f.Apply(out, in, 1, budget.Never)
		peak := f.Unit*float64(out[p]) + 1
		in[p], sum, squares = 0, sum+peak, squares+peak*peak
	}
	if spread := math.Sqrt(count*squares/sum/sum - 1); !(spread < 0.07) {
		t.Errorf("the peaks differ by %.3g of their mean", spread)
	}
}
