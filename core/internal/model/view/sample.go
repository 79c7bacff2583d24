package view

import (
	"math/rand/v2"
	"slices"
)

// A Sample is some variables of a sparse graph, which lie together in patches.
type Sample struct {
	Variables []int32
	// Place has each variable's place among those, or -1.
	Place []int32
	// Pairs counts the pairs within the patches.
	Pairs int
}

// Patches grows patches of a size breadth first, each from a random variable, until they have so many of the n variables or all.
// neighbours visits those of one variable.
func Patches(n, variables, size int, neighbours func(u int32, visit func(v int32)), rng *rand.Rand) Sample {
	s := Sample{Place: slices.Repeat([]int32{-1}, n)}
	take := func(u int32) { s.Place[u], s.Variables = int32(len(s.Variables)), append(s.Variables, u) }
	// A walk through all variables, in steps that are about the golden share of them, spreads the patches evenly.
	for seed, step := rng.IntN(n), coprimeStep(n); len(s.Variables) < min(n, variables); seed = (seed + step) % n {
		if s.Place[seed] >= 0 {
			continue
		}
		first := len(s.Variables)
		take(int32(seed))
		for k := first; k < len(s.Variables); k++ {
			neighbours(s.Variables[k], func(v int32) {
				if s.Place[v] < 0 && len(s.Variables) < first+size {
					take(v)
				}
				if int(s.Place[v]) > k {
					s.Pairs++
				}
			})
		}
	}
	return s
}

func coprimeStep(n int) int {
	for step := int(0.618*float64(n)) + 1; ; step++ {
		a, b := n, step
		for b > 0 {
			a, b = b, a%b
		}
		if a == 1 {
			return step
		}
	}
}

// Neighbours is for [Patches].
func (a *Adjacency) Neighbours(u int32, visit func(v int32)) {
	for _, side := range a.Sides(int(u)) {
		for _, v := range side.Others {
			visit(v)
		}
	}
}
