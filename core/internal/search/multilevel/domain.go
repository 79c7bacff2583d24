package multilevel

import (
	"math"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
)

const (
	// A pair is strong at a variable if it has this share of the weight of the heaviest there.
	strongShare = 0.75
	// A domain with more than one variable in so many is left to the coarse levels.
	largestDomainParts = 16
)

// flipDomains flips each domain that gains by it, then single variables, and returns the gain. A domain is a connected set of strong pairs that x satisfies.
// Blocks often miss a small one: where its pairs partly cancel, its pieces join their surroundings before they join each other.
func (l *level) flipDomains(x core.Labeling, effort *budget.Effort) (gain float64) {
	b, f := effort.Budget, l.newFrontier()
	const held = math.MaxInt32
	// domain has 1 + the first member of each variable's domain, or 0 until it is reached.
	domain, members := slices.Repeat([]int32{held}, l.n()), []int32(nil)
	clear(domain[l.from:l.to])
	for first := int32(l.from); first < int32(l.to); first++ {
		if domain[first] != 0 {
			continue
		}
		members, domain[first] = append(members[:0], first), first+1
		for k := 0; k < len(members); k++ {
			members = l.reach(x, members[k], domain, members)
			if b.Spend(int64(20 + 2*len(l.arcs(members[k])))); b.Poll() {
				return gain + l.finish(x, f, effort)
			}
		}
		if len(members) > l.free()/largestDomainParts {
			continue
		}
		if cost := l.domainCost(x, members, domain, b); cost < 0 {
			gain -= cost
			l.flipAll(x, members, f)
		}
	}
	return gain + l.finish(x, f, effort)
}

// reach appends the neighbours that join the domain of u.
func (l *level) reach(x core.Labeling, u int32, domain, members []int32) []int32 {
	arcs, heaviest := l.arcs(u), int32(0)
	for k := 1; k < len(arcs); k += 2 {
		heaviest = max(heaviest, arcs[k], -arcs[k])
	}
	least := int32(strongShare * float64(heaviest))
	for k := 0; k+1 < len(arcs); k += 2 {
		if v := arcs[k]; arcs[k+1]*(2*int32(x[u]^x[v])-1) > least && domain[v] == 0 {
			domain[v], members = domain[u], append(members, v)
		}
	}
	return members
}

func (l *level) domainCost(x core.Labeling, members, domain []int32, b *budget.Budget) (cost float64) {
	for _, u := range members {
		arcs, border := l.arcs(u), int32(0)
		for k := 0; k+1 < len(arcs); k += 2 {
			v := arcs[k]
			outside := -(domain[v] ^ domain[u]) >> 31
			border += arcs[k+1] * (2*int32(x[v]) - 1) & outside
		}
		cost += l.shareOfCost(x, u, border)
		b.Spend(int64(10 + len(arcs)))
	}
	return cost
}
