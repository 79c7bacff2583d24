package brute

import (
	"iter"
	"math"
	"math/rand/v2"
	"strconv"

	"qpbf/core"
	"qpbf/core/internal/base/random"
)

// ConstrainedProblems yields count seeded problems of up to maxN variables, each
// with linear constraints. About one in five is infeasible, but never by its
// evidence and forbidden combinations alone. Some have a labeling, which may be infeasible.
func ConstrainedProblems(count, maxN int) iter.Seq[*core.Problem] {
	return func(yield func(*core.Problem) bool) {
		for seed := range fewer(count) {
			rng := rand.New(rand.NewPCG(uint64(seed), ^uint64(maxN)))
			// Small problems are mostly trivial, so they are drawn less often.
			n := max(rng.IntN(maxN+1), rng.IntN(maxN+1))
			p := &core.Problem{Name: "constrained seed " + strconv.Itoa(seed)}
			p.Function = Function(rng, n, rng.Float64(), kinds[seed%len(kinds)])
			hidden, planted := constrain(p, rng), rng.IntN(5) > 1
			for k := range 1 + rng.IntN(2+n/2) {
				if !planted {
					hidden = random.Labeling(n, rng)
				}
				c := Row(rng, hidden)
				if !planted && rng.IntN(4) == 0 {
					c.Lower, c.Upper = c.Lower+1, c.Upper+1
				}
				if rng.IntN(2) == 0 {
					c.Name = "row" + strconv.Itoa(k)
				}
				p.Constraints = append(p.Constraints, c)
			}
			if !yield(p) {
				return
			}
		}
	}
}

// Row draws a constraint that x meets: a one-hot group, or an equation, an
// inequality or a range with integer or decimal weights. It may be empty, and may
// repeat a variable or have weights of zero.
func Row(rng *rand.Rand, x core.Labeling) core.Constraint {
	members := rng.Perm(len(x))[:rng.IntN(len(x)+1)]
	if rng.IntN(2) == 0 {
		members = members[:min(len(members), 2+rng.IntN(3))]
	}
	if rng.IntN(4) == 0 {
		return oneHot(rng, x, members)
	}
	if len(members) > 0 && rng.IntN(5) == 0 {
		members = append(members, members[rng.IntN(len(members))])
	}
	// Weights are integers over a denominator, so that sums are right on paper and not in binary.
	denominator, factor := []float64{1, 1, 1, 10, 100}[rng.IntN(5)], []int{1, 1, 2, 3}[rng.IntN(4)]
	largest, signed := []int{1, 3, 9}[rng.IntN(3)], rng.IntN(2) == 0
	var c core.Constraint
	sum := 0
	for _, u := range members {
		w := factor * (1 + rng.IntN(largest))
		if signed {
			w = factor * (rng.IntN(2*largest+1) - largest)
		}
		c.Terms, sum = append(c.Terms, core.Term{Variable: u, Weight: float64(w) / denominator}), sum+w*int(x[u])
	}
	room := func() float64 { return float64(rng.IntN(2)*rng.IntN(4*largest)) / 2 }
	c.Lower, c.Upper = (float64(sum)-room())/denominator, (float64(sum)+room())/denominator
	switch rng.IntN(4) {
	case 0:
		c.Lower = math.Inf(-1)
	case 1:
		c.Upper = math.Inf(1)
	case 2:
		c.Lower, c.Upper = float64(sum)/denominator, float64(sum)/denominator
	}
	return c
}

// oneHot keeps the members that are 0 in x, and the first that is 1.
func oneHot(rng *rand.Rand, x core.Labeling, members []int) core.Constraint {
	var terms []core.Term
	hot := false
	for _, u := range members {
		if x[u] == 0 || !hot {
			terms, hot = append(terms, core.Term{Variable: u, Weight: 1}), hot || x[u] == 1
		}
	}
	if hot && rng.IntN(3) > 0 {
		return core.Exactly(1, terms...)
	}
	return core.AtMost(1, terms...)
}
