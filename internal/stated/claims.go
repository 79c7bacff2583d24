package stated

import (
	"math"
	"slices"

	"qpbf/core"
)

// claims are what is known of one lowering, in its bits. They count only for a lowering
// with the same digest, so a release that lowers differently drops them and keeps the answer.
type claims struct {
	digest []float64
	// A labeling is listed as the bits that are 1.
	labeling, flips, solutions, solutionLengths []int32
	// fixed has pairs of a bit and its value, and merged triples of a bit, another, and 1 if they differ.
	fixed, merged []int32
	bound         []float64
	// infeasible and ranked are marks, which are set unless they are nil.
	infeasible, ranked []int32
}

func (c *claims) fields() []field {
	return []field{
		{"digest", &c.digest}, {"labeling", &c.labeling}, {"flips", &c.flips}, {"solutions", &c.solutions}, {"solution_lengths", &c.solutionLengths},
		{"fixed", &c.fixed}, {"merged", &c.merged}, {"bound", &c.bound}, {"infeasible", &c.infeasible}, {"ranked", &c.ranked},
	}
}

func (c *claims) empty() bool { return arraysOf([]group{{claimsGroup, c.fields()}}) == nil }

// claimsOf leaves out the digest. It takes the bound and infeasibility only if they hold for nothing but the lowering.
func claimsOf(p *core.Problem, rounded bool) claims {
	c := claims{labeling: onesOf(p.Labeling), flips: onesOf(p.Flips)}
	for _, a := range p.Fixed {
		c.fixed = append(c.fixed, int32(a.Variable), int32(a.Value))
	}
	for _, merge := range p.Merged {
		c.merged = append(c.merged, int32(merge.Variable), int32(merge.Into), mark(merge.Opposite))
	}
	if rounded && p.LowerBound != nil {
		c.bound = []float64{*p.LowerBound}
	}
	if rounded && p.Infeasible {
		c.infeasible = []int32{1}
	}
	if r := p.Ranking; r != nil {
		for _, x := range r.Labelings {
			ones := onesOf(x)
			c.solutions, c.solutionLengths = append(c.solutions, ones...), append(c.solutionLengths, int32(len(ones)))
		}
		if r.Proven {
			c.ranked = []int32{1}
		}
	}
	return c
}

// restore leaves the labelings to the answer, which they must agree with.
func (c *claims) restore(p *core.Problem) error {
	if len(c.fixed)%2 != 0 || len(c.merged)%3 != 0 || len(c.bound) > 1 || checkLengths(c.solutionLengths, len(c.solutionLengths), len(c.solutions)) != nil {
		return errLengths
	}
	p.Flips = withOnes(p.Function.N(), c.flips)
	for pair := range slices.Chunk(c.fixed, 2) {
		p.Fixed = append(p.Fixed, core.Assignment{Variable: int(pair[0]), Value: uint8(min(uint32(pair[1]), math.MaxUint8))})
	}
	for triple := range slices.Chunk(c.merged, 3) {
		p.Merged = append(p.Merged, core.Merge{Variable: int(triple[0]), Into: int(triple[1]), Opposite: triple[2] != 0})
	}
	if len(c.bound) > 0 && (p.LowerBound == nil || *p.LowerBound < c.bound[0]) {
		p.LowerBound = new(c.bound[0])
	}
	p.Infeasible = p.Infeasible || c.infeasible != nil
	return p.Validate()
}

// onesOf is nil only if x is.
func onesOf(x core.Labeling) []int32 {
	if x == nil {
		return nil
	}
	ones := []int32{}
	for u, value := range x {
		if value == 1 {
			ones = append(ones, int32(u))
		}
	}
	return ones
}

// withOnes is a labeling of n bits, or nil if ones is nil or does not fit.
func withOnes(n int, ones []int32) core.Labeling {
	if ones == nil {
		return nil
	}
	x := make(core.Labeling, n)
	for _, u := range ones {
		if checkIndex(int(u), n) != nil {
			return nil
		}
		x[u] = 1
	}
	return x
}
