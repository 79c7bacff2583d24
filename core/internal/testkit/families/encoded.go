package families

import (
	"math"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/base/random"
	"qpbf/core/tables"
)

// Patches is a grid of variables whose noisy costs favour one label in each square
// patch. Neighbours pay for different labels, so a wrong region is hard to melt.
func Patches(side, labels int, seed uint64) *core.Problem {
	const patch, noise, favour, border = 10, 40, 5, 16
	rng, model := random.New(seed, 0), tables.New(slices.Repeat([]int{labels}, side*side))
	differ := make([]float64, labels*labels)
	for k := range differ {
		differ[k] = border * float64(min(1, k%(labels+1)))
	}
	// The model keeps its first error.
	for u := range side * side {
		costs := make([]float64, labels)
		for label := range costs {
			costs[label] = float64(rng.IntN(noise))
		}
		costs[(u%side/patch+3*(u/side/patch))%labels] -= favour
		_ = model.AddTable([]int{u}, costs)
		if u%side > 0 {
			_ = model.AddTable([]int{u - 1, u}, differ)
		}
		if u >= side {
			_ = model.AddTable([]int{u - side, u}, differ)
		}
	}
	return must(model.Problem())
}

// Network has random tables on two and on three variables. They forbid a few entries, but no label 0.
func Network(n, labels, count int, seed uint64) *core.Problem {
	rng, model := random.New(seed, 0), tables.New(slices.Repeat([]int{labels}, n))
	for k := range count {
		scope, size := rng.Perm(n)[:2], labels*labels
		if k%3 == 2 {
			scope, size = rng.Perm(n)[:3], size*labels
		}
		energies := make([]float64, size)
		for entry := range energies {
			if energies[entry] = float64(rng.IntN(20)); entry > 0 && rng.IntN(10) == 0 {
				energies[entry] = math.Inf(1)
			}
		}
		_ = model.AddTable(scope, energies)
	}
	return must(model.Problem())
}

// Clauses counts those that are false, among random ones of a length. A planted labeling meets them all.
func Clauses(n, count, length int, seed uint64) *core.Problem {
	rng := random.New(seed, 0)
	planted, terms := random.Labeling(n, rng), []core.Monomial(nil)
	for len(terms) < count {
		t, falsified := core.Monomial{Weight: 1}, 0
		for _, u := range rng.Perm(n)[:length] {
			a := core.Assignment{Variable: u, Value: uint8(rng.IntN(2))}
			t.Factors, falsified = append(t.Factors, a), falsified+int(1^a.Value^planted[u])
		}
		// Its opposite meets them too, which hides it.
		if 0 < falsified && falsified < length {
			terms = append(terms, t)
		}
	}
	p := &core.Problem{Function: must(core.NewBuilder(n).Build())}
	return must(p, p.AddMonomials(terms...))
}
