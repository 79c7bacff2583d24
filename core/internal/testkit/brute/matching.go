package brute

import (
	"fmt"
	"iter"
	"math/rand/v2"
	"slices"

	"qpbf/core"
)

// Matchings yields problems whose rows are two families of groups, with up to so many points a side, and the feasible labelings
// of each. Some points must be used, some candidates have a point on one side only, and some share both. Weights are of every kind.
func Matchings(count, points int) iter.Seq2[*core.Problem, []core.Labeling] {
	return func(yield func(*core.Problem, []core.Labeling) bool) {
		for seed := range uint64(fewer(count)) {
			rng := rand.New(rand.NewPCG(seed, 11))
			own := 2 + rng.IntN(points-1)
			n, mustUse := own*(1+rng.IntN(own)), [2]float64{float64(rng.IntN(3)) / 2, float64(rng.IntN(3)) / 2}
			p := &core.Problem{Name: fmt.Sprint("matching seed ", seed), Function: Function(rng, n, rng.Float64(), kinds[seed%uint64(len(kinds))])}
			for _, share := range mustUse {
				groups := make([][]core.Term, own+rng.IntN(2))
				for k, u := range rng.Perm(n)[rng.IntN(2)*n/8:] {
					groups[k%len(groups)] = append(groups[k%len(groups)], core.Term{Variable: u, Weight: 1})
				}
				for _, terms := range groups {
					row := core.AtMost(1, terms...)
					if rng.Float64() < share {
						row.Lower = 1
					}
					if terms != nil {
						p.Constraints = append(p.Constraints, row)
					}
				}
			}
			rng.Shuffle(len(p.Constraints), func(a, b int) { p.Constraints[a], p.Constraints[b] = p.Constraints[b], p.Constraints[a] })
			if !yield(p, packings(p, make(core.Labeling, n), 0)) {
				return
			}
		}
	}
}

// packings lists the feasible labelings that raise some of x's variables from the given one on. No row may have a negative weight.
func packings(p *core.Problem, x core.Labeling, from int) (feasible []core.Labeling) {
	broken := false
	for _, c := range p.Constraints {
		sum := 0.0
		for _, t := range c.Terms {
			sum += t.Weight * float64(x[t.Variable])
		}
		if broken = broken || sum < c.Lower; sum > c.Upper {
			return nil
		}
	}
	if !broken {
		feasible = append(feasible, slices.Clone(x))
	}
	for u := from; u < len(x); u++ {
		x[u] = 1
		feasible = append(feasible, packings(p, x, u+1)...)
		x[u] = 0
	}
	return feasible
}
