// Package families gives tests seeded problems that are too large for brute force.
package families

import (
	"math/rand/v2"

	"qpbf/core"
	"qpbf/core/gen"
	"qpbf/core/internal/base/random"
)

// Build is the function that add puts together from the seed's random numbers.
func Build(n int, seed uint64, add func(*core.Builder, *rand.Rand)) *core.Function {
	b := core.NewBuilder(n)
	add(b, rand.New(rand.NewPCG(seed, 1)))
	return must(b.Build())
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// Plus is f with the terms that add gives.
func Plus(f *core.Function, add func(*core.Builder, *rand.Rand)) *core.Function {
	return Build(f.N(), 0, func(b *core.Builder, rng *rand.Rand) {
		Copy(b, f, 0)
		add(b, rng)
	})
}

// Copy adds f to b, with its variables numbered from first.
func Copy(b *core.Builder, f *core.Function, first int) {
	addPair := b.AddProduct
	if f.Form() == core.Cut {
		addPair = b.AddCut
	}
	b.AddConstant(f.Constant())
	for u, a := range f.Linear() {
		b.AddLinear(first+u, a)
		others, weights := f.Row(u)
		for k, v := range others {
			addPair(first+u, first+int(v), weights[k])
		}
	}
}

// Random is a problem of the paper's family.
func Random(n int, connectivity, supermodular, unary float64, seed uint64) *core.Function {
	return must(gen.Random(gen.RandomOptions{N: n, Connectivity: connectivity, Supermodular: supermodular, Unary: unary, Seed: seed})).Function
}

// Grid is a frustrated square grid with weak linear terms.
func Grid(side int, seed uint64) *core.Function {
	return must(gen.Grid(gen.GridOptions{Width: side, Height: side, Supermodular: 0.5, Unary: 0.1, Seed: seed})).Function
}

// Hubs is Max-Cut on a graph in which each new vertex joins so many others, chosen in proportion to their degree.
func Hubs(n, joins int, seed uint64) *core.Function {
	return Build(n, seed, func(b *core.Builder, rng *rand.Rand) {
		ends := []int{0}
		for u := 1; u < n; u++ {
			earlier := len(ends)
			for range joins {
				v := ends[rng.IntN(earlier)]
				b.AddCut(u, v, -1)
				ends = append(ends, u, v)
			}
		}
	})
}

// Wishart hides its minimum in a narrow valley (Hamze and others 2020). It is a
// sum of squared linear forms of the spins, all of which are 0 at planted.
func Wishart(n, forms int, seed uint64) (f *core.Function, planted core.Labeling) {
	f = Build(n, seed, func(b *core.Builder, rng *rand.Rand) {
		planted = random.Labeling(n, rng)
		for range forms {
			form, sum := make([]int, n), 0
			for u := range form {
				form[u] = rng.IntN(41) - 20
				sum += form[u]
			}
			for ; sum != 0; sum -= sum / max(sum, -sum) {
				form[rng.IntN(n)] -= sum / max(sum, -sum)
			}
			for u := range n {
				for v := range u {
					b.AddCut(u, v, float64(-form[u]*form[v]*(1-2*int(planted[u]^planted[v]))))
				}
			}
		}
	})
	return f, planted
}
