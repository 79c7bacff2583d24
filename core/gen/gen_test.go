package gen

import (
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"

	"qpbf/core"
	"qpbf/core/internal/base/random"
)

func checkHardness(t *testing.T, p *core.Problem, m int, supermodular, unary float64) {
	t.Helper()
	if err := p.Validate(); err != nil {
		t.Fatal(err)
	}
	f := p.Function
	h := f.Hardness(nil)
	if f.Form() != core.Cut || f.M() != m || math.Abs(h.Supermodular-supermodular) > 0.500001/float64(m) || math.Abs(h.Unary-unary) > 1e-9*unary {
		t.Errorf("%s: %d pairs and %+v, want %d pairs", p.Name, f.M(), h, m)
	}
}

func TestRandomHasTheHardnessAskedFor(t *testing.T) {
	names := map[string]bool{}
	for _, shape := range []struct {
		n, m         int
		connectivity float64
	}{{2, 1, 0.5}, {7, 7, 0.3}, {100, 50, 0.01}, {100, 2500, 0.5}, {100, 4950, 0.99}, {100, 4950, 1}, {100_000, 5000, 1e-6}} {
		for _, sr := range []float64{0, 0.1, 0.5, 1} {
			for index, ug := range []float64{0, 1e-20, 0.03, 0.1, 0.1, 1e6} {
				p, err := Random(RandomOptions{N: shape.n, Connectivity: shape.connectivity, Supermodular: sr, Unary: ug, Index: uint64(index)})
				if err != nil {
					t.Fatal(err)
				}
				checkHardness(t, p, shape.m, sr, ug)
				if names[p.Name] || p.Source.Tags["unary"] != fmt.Sprint(ug) {
					t.Errorf("%s is made twice, or has the wrong tags %v", p.Name, p.Source.Tags)
				}
				names[p.Name] = true
			}
		}
	}
}

func TestGridJoinsNeighbours(t *testing.T) {
	for _, c := range [][3]int{{9, 1, 8}, {1, 9, 8}, {2, 2, 4}, {30, 20, 1150}} {
		width := c[0]
		p, err := Grid(GridOptions{Width: width, Height: c[1], Supermodular: 0.25, Unary: 0.5})
		if err != nil {
			t.Fatal(err)
		}
		checkHardness(t, p, c[2], 0.25, 0.5)
		for u := range p.Function.N() {
			others, _ := p.Function.Row(u)
			for _, v := range others {
				if across, down := int(v)%width-u%width, int(v)/width-u/width; across*across+down*down != 1 {
					t.Fatalf("%s joins %d and %d", p.Name, u, v)
				}
			}
		}
	}
}

func TestAProblemDependsOnItsSeedAndIndexOnly(t *testing.T) {
	function := func(seed, index uint64) *core.Function {
		p, err := Random(RandomOptions{N: 30, Connectivity: 0.5, Supermodular: 0.5, Unary: 0.1, Seed: seed, Index: index})
		if err != nil {
			t.Fatal(err)
		}
		return p.Function
	}
	f := function(1, 2)
	if !reflect.DeepEqual(f, function(1, 2)) || reflect.DeepEqual(f, function(2, 2)) || reflect.DeepEqual(f, function(1, 3)) {
		t.Error("the seed and the index do not pick the problem")
	}
}

func TestSampleIsEven(t *testing.T) {
	const total, repeats = 100, 20000
	for _, count := range []uint64{3, 40} { // One for each way of sampling.
		var seen [total]float64
		rng := random.New(1, count)
		for range repeats {
			sample(count, total, rng, func(k uint64) { seen[k]++ })
		}
		want := float64(count * repeats / total)
		for k, got := range seen {
			if math.Abs(got-want) > 4*math.Sqrt(want) {
				t.Errorf("%d of %d: %d came %v times, want about %v", count, total, k, got, want)
			}
		}
	}
}

func TestImpossibleSettingsAreRefused(t *testing.T) {
	failure := func(_ *core.Problem, err error) error { return err }
	for want, err := range map[string]error{
		"variables must be":  failure(Random(RandomOptions{})),
		"not 1.5":            failure(Random(RandomOptions{N: 9, Connectivity: 1.5})),
		"not NaN":            failure(Random(RandomOptions{N: 9, Connectivity: math.NaN()})),
		"supermodular ratio": failure(Random(RandomOptions{N: 9, Connectivity: 0.5, Supermodular: -0.1})),
		"not +Inf":           failure(Random(RandomOptions{N: 9, Connectivity: 0.5, Unary: math.Inf(1)})),
		"give none":          failure(Random(RandomOptions{N: 9, Unary: 0.1})),
		"more than the":      failure(Random(RandomOptions{N: 1_000_000, Connectivity: 0.5})),
		"not 0×3":            failure(Grid(GridOptions{Height: 3})),
		"a grid must":        failure(Grid(GridOptions{Width: math.MaxInt, Height: math.MaxInt})),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}
