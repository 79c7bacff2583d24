package grid

import (
	"math"
	"math/rand/v2"
	"testing"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/testkit/grids"
	"qpbf/internal/stated"
)

func layOut(t *testing.T, arrays grids.Arrays, maximize bool) *Model {
	p := arrays.Problem(t)
	p.SetSense(maximize)
	m, err := New(stated.Of(p).OnGrid(), 2, budget.Never)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestEveryChangeCostsWhatTheDefinitionSays(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 21))
	for round := range 300 {
		arrays := grids.Small(rng, 100, grids.Integers(rng, 5), "features", "volume")
		s, x := layOut(t, arrays, round%3 == 0).NewState(), arrays.Labeling(rng)
		for cell, u := range s.Variables(s.First, s.End) {
			s.X[cell] = float32(x[u])
		}
		energy, _ := s.Load()
		constant := arrays.Energy(x) - energy/s.Scale
		for change := range 12 {
			if change%5 == 4 {
				energy, _ = s.Load()
			}
			// Small integers and a scale that is a power of two leave nothing to round.
			if want := arrays.Energy(x) - constant; energy/s.Scale != want {
				t.Fatalf("round %d: after %d changes the energy is %v, not %v, for %v", round, change, energy/s.Scale, want, arrays)
			}
			u := rng.IntN(s.N())
			if label := s.Allowed(u, rng.IntN(s.Labels)); label != int(x[u]) {
				energy += float64(s.Change(s.Cell(u), float32(label-int(x[u]))))
				x[u] = int64(label)
			}
			energy += swap(rng, s, x)
		}
	}
}

// swap makes one near the middle, if that is allowed, and returns its cost.
func swap(rng *rand.Rand, s *State, x []int64) float64 {
	var at, step, there stated.Point
	for axis, size := range s.Size {
		at[axis], there[axis] = size/2, min(max(0, size/2+rng.IntN(3)-1), size-1)
		step[axis] = there[axis] - at[axis]
	}
	u, v, by := s.Index(at), s.Index(there), 1-2*rng.IntN(2)
	a, b := int(x[u])+by, int(x[v])-by
	if u == v || s.Convolution == nil || min(a, b) < 0 || max(a, b) >= s.Labels || s.Allowed(u, a) != a || s.Allowed(v, b) != b {
		return 0
	}
	x[u], x[v] = int64(a), int64(b)
	return float64(s.Swap(s.Cell(u), s.Cell(v), float32(by), s.Convolution.Difference(step), s.Convolution.InStencil(step)))
}

func TestAQuickFilterIsNearItsKernelAndQuicker(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 21))
	for _, shape := range [][]int{{40, 50}, {12, 14, 20}} {
		arrays := grids.Random(rng, rng.NormFloat64, shape, 2, "kernel")
		// Two bells side by side and one above the other make a kernel of rank 2.
		kernel := arrays.Draw("kernel", rng.Float64, []int{3, 15, 17}[3-len(shape):]...)
		for tap := range kernel {
			y, x := float64(tap/17%15), float64(tap%17)
			kernel[tap] = math.Exp(-((y-4)*(y-4)+(x-5)*(x-5))/9) - math.Exp(-((y-9)*(y-9)+(x-12)*(x-12))/5)
		}
		m := layOut(t, arrays, false)
		c, in := m.Convolution, m.Plane()
		if 2*c.Quick.Taps > c.Exact.Taps {
			t.Errorf("the quick filter has %d taps, and the kernel %d", c.Quick.Taps, c.Exact.Taps)
		}
		for cell := range m.Variables(m.First, m.End) {
			in[cell] = rng.Float32()
		}
		for _, transposed := range []bool{false, true} {
			got, want, halfway := m.Plane(), m.Plane(), c.Quick.Halfway()
			c.Quick.Prepare(halfway, in, transposed)
			c.Quick.Add(got[m.First:m.End], 0, halfway, in, m.First, transposed)
			c.Exact.Add(want[m.First:m.End], 0, nil, in, m.First, transposed)
			for cell, u := range m.Variables(m.First, m.End) {
				if math.Abs(float64(got[cell]-want[cell])) > 1e-3 {
					t.Fatalf("variable %d of %v gets %v, not %v", u, shape, got[cell], want[cell])
				}
			}
		}
	}
}
