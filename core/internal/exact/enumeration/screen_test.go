package enumeration

import (
	"math/rand/v2"
	"testing"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
)

// All weights are negative, so the last code is the lowest, and their total is just short of a power of two.
func TestAScreenRoundsDownWithoutOverflow(t *testing.T) {
	const total = 1<<40 - 1
	for seed := range uint64(20) {
		rng, l, left := rand.New(rand.NewPCG(seed, 1)), new(level), int64(total)
		for u := 1; u < screenBits; u++ {
			for v := range u + 1 {
				// Either the linear terms or the pairs get rounded, so that neither hides the other.
				if (u == v) == (seed%2 == 0) {
					l.weights[u][v] = -rng.Int64N(total / (screenBits * screenBits))
					left += l.weights[u][v]
				}
			}
		}
		l.weights[1-seed%2][0] -= left >> 30 << 30
		l.weights[seed%2][0] -= left & (1<<30 - 1)
		l.tabulate(screenBits, stripBits)
		if bound := newScreen(l, screenBits).bound(l.node(screenBits, 0)); bound > -total {
			t.Errorf("seed %d: the bound %d is above the minimum %d", seed, bound, -total)
		}
	}
}

// Of two heavy rivals the first is better on the top level, and the second once the light variables count.
func TestAScreenAllowsForTheLowerLevels(t *testing.T) {
	const n = screenBits + 6
	b := core.NewBuilder(n)
	b.AddLinear(0, -1)
	b.AddLinear(1, -1+0x1p-50)
	b.AddProduct(0, 1, 4)
	b.AddLinear(2, 0x1p-100)
	for u := 2; u < n; u++ {
		b.AddProduct(1, u, -0x1p-53)
	}
	f, err := b.Build()
	if err != nil {
		t.Fatal(err)
	}
	start := make(core.Labeling, n)
	start[0] = 1
	if x, _ := Minimum(&core.Problem{Function: f, Labeling: start}, budget.Until(budget.Never)); f.Energy(x) != -1+0x1p-50-(n-2)*0x1p-53 {
		t.Errorf("%v is no minimum", x)
	}
}
