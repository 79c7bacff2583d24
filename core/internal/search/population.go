package search

import (
	"cmp"
	"math"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/search/annealing"
)

// A population holds good labelings that are far apart, best first. A newcomer
// competes with its nearest member if that is close, and else with the worst (crowding).
type population struct {
	members []sample
	size    int
	// close reports whether a newcomer is in the valley of its nearest member.
	close func(neighbourhood) bool
	// keepsTies is set if a member stays against a newcomer of the same energy.
	keepsTies bool
}

// A neighbourhood is how a labeling lies among some members.
type neighbourhood struct {
	// nearest is a place among the members, and the rest are distances from them.
	nearest, least, most, total, count int
}

func locate(x core.Labeling, members []sample) neighbourhood {
	n := neighbourhood{least: math.MaxInt, count: len(members)}
	for k, member := range members {
		d := annealing.Distance(x, member.x)
		if n.most, n.total = max(n.most, d), n.total+d; d < n.least {
			n.nearest, n.least = k, d
		}
	}
	return n
}

func (p *population) full() bool { return len(p.members) >= p.size }

func (p *population) insert(c sample) {
	opponent := len(p.members) - 1
	wins := func() bool {
		held := p.members[opponent].energy
		return c.energy < held || c.energy == held && !p.keepsTies
	}
	if p.full() && !wins() {
		return
	}
	switch n := locate(c.x, p.members); {
	case n.count > 0 && p.close(n):
		opponent = n.nearest
	case !p.full():
		p.members = ranked(append(p.members, c))
		return
	}
	if wins() {
		p.members[opponent] = c
		ranked(p.members)
	}
}

func ranked(samples []sample) []sample {
	slices.SortStableFunc(samples, func(a, b sample) int { return cmp.Compare(a.energy, b.energy) })
	return samples
}

func labelings(samples []sample, most int) (xs []core.Labeling) {
	for _, c := range samples[:min(most, len(samples))] {
		xs = append(xs, c.x)
	}
	return xs
}

// newAtlas has the lowest labeling of each of the best valleys. Crossing draws the pool into
// the widest valley, and a deeper one may look poor until it has been searched by itself.
func newAtlas() population {
	return population{size: 128, keepsTies: true, close: func(n neighbourhood) bool { return 9*n.least*n.count <= 4*n.total }}
}

// next picks a member to search around. Worse ones get fewer turns.
func (p *population) next() core.Labeling {
	turn := func(rank int) int { return (1 + p.members[rank].visits) * (len(p.members) + 4*rank) }
	pick := 0
	for rank := range p.members {
		if turn(rank) < turn(pick) {
			pick = rank
		}
	}
	p.members[pick].visits++
	return p.members[pick].x
}
