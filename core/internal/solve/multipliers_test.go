package solve

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"qpbf/core"
	"qpbf/core/internal/run"
)

// A picture is a noisy segmentation on a square. Its variables are shuffled unless order counts up.
type picture struct {
	side  int
	order []int
}

func (im picture) function(smooth, noise float64, rng *rand.Rand) *core.Function {
	b := core.NewBuilder(len(im.order))
	for at, u := range im.order {
		y, x := at/im.side, at%im.side
		b.AddLinear(u, math.Round(noise*(rng.NormFloat64()+0.5*math.Sin(float64(x)/5)*math.Cos(float64(y)/7))))
		if x > 0 {
			b.AddCut(u, im.order[at-1], smooth)
		}
		if y > 0 {
			b.AddCut(u, im.order[at-im.side], smooth)
		}
	}
	f, _ := b.Build()
	return f
}

// volume asks for so many ones among the pixels from one to another.
func (im picture) volume(from, to int, count float64) core.Constraint {
	c := core.Constraint{Lower: count, Upper: count}
	for _, u := range im.order[from:to] {
		c.Terms = append(c.Terms, core.Term{Variable: u, Weight: 1})
	}
	return c
}

func newPicture(side int, shuffled bool, rng *rand.Rand) picture {
	order := rng.Perm(side * side)
	if !shuffled {
		slices.Sort(order)
	}
	return picture{side, order}
}

func solvedWithRows(t *testing.T, f *core.Function, s core.Settings, rows ...core.Constraint) *core.Problem {
	t.Helper()
	p := &core.Problem{Function: f, Constraints: rows}
	if err := run.Method(context.Background(), p, "test", s, func(r *run.Run) (core.Stop, error) { return Solve(r, Options{}) }); err != nil {
		t.Fatal(err)
	}
	return p
}

func TestVolumesOnAnImageEndNearTheirBound(t *testing.T) {
	skipIfShort(t)
	const side, n, smooth = 64, 64 * 64, 60
	// The last three are hard. On 18 the multipliers of a proximal cut must be precise, and 239 needs many rounds without a gain.
	for _, seed := range []uint64{0, 1, 2, 3, 18, 23, 239} {
		rng := rand.New(rand.NewPCG(seed, 0))
		im := newPicture(side, seed%2 == 0, rng)
		f, rows := im.function(smooth, 100, rng), []core.Constraint{im.volume(0, n, n/4)}
		if seed%4 >= 2 {
			rows = append(rows, im.volume(0, n/2, n/6), im.volume(n/3, n, n/7))
		}
		p := solvedWithRows(t, f, core.Settings{Seed: seed, Threads: 1}, rows...)
		if p.LowerBound == nil {
			t.Fatalf("seed %d: there is no bound", seed)
		}
		if energy := p.Energy(p.Labeling); energy-*p.LowerBound > float64(4*smooth*len(rows)) {
			t.Errorf("seed %d: the energy %v is more than one pixel's pairs for each row above the bound %v", seed, energy, *p.LowerBound)
		}
		if seed == 1 && !slices.Equal(p.Labeling, solvedWithRows(t, f, core.Settings{Seed: seed, Threads: 3}, rows...).Labeling) {
			t.Error("the labeling depends on the threads")
		}
	}
}

// Without linear terms the multipliers give only all or nothing. The least boundary of 400 pixels is that of a square in a corner.
func TestAVolumeThatNoMultiplierGivesIsOneCompactRegion(t *testing.T) {
	skipIfShort(t)
	const side, least, farFromBorders = 90, 40, 80
	for seed := range uint64(3) {
		rng := rand.New(rand.NewPCG(seed, 1))
		im := newPicture(side, seed%2 == 0, rng)
		p := solvedWithRows(t, im.function(1, 0, rng), core.Settings{Seed: seed}, im.volume(0, side*side, 400))
		if energy := p.Energy(p.Labeling); energy < least || energy > 1.1*farFromBorders {
			t.Errorf("seed %d: the boundary has the length %v", seed, energy)
		}
	}
}
