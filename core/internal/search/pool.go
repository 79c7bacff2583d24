package search

import (
	"cmp"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/heat"
)

// A candidate is a labeling and its energy. The labeling is shared, and never changed.
type candidate struct {
	x      core.Labeling
	energy float64
}

func ranked(candidates []candidate) []candidate {
	slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Compare(a.energy, b.energy) })
	return candidates
}

func labelings(candidates []candidate, most int) (xs []core.Labeling) {
	for _, c := range candidates[:min(most, len(candidates))] {
		xs = append(xs, c.x)
	}
	return xs
}

// A pool holds good labelings that are far apart, best first. Once it stops
// improving it has settled on one valley, and a new epoch starts it afresh.
type pool struct {
	members []candidate
	epoch   int
	// age counts the epoch's results, and lastGain is the age at its best one.
	age, lastGain int
}

const (
	poolSize = 8
	// An epoch ends after as many results without a gain as its last gain took, and patience more.
	patience = 30
	// Two labelings are close if so many such distances fit across the pool.
	nichesAcross = 5
)

func (p *pool) full() bool { return len(p.members) >= poolSize }

// add takes the results of one task, best first.
func (p *pool) add(found []candidate) {
	if len(found) == 0 {
		return
	}
	if p.age++; len(p.members) == 0 || found[0].energy < p.members[0].energy {
		p.lastGain = p.age
	}
	for _, c := range found {
		p.insert(c)
	}
	if p.age-p.lastGain > patience+p.lastGain {
		*p = pool{epoch: p.epoch + 1}
	}
}

// insert lets c compete with its nearest member if one is close, and else with the worst.
func (p *pool) insert(c candidate) {
	rival := len(p.members) - 1
	if p.full() && c.energy > p.members[rival].energy {
		return
	}
	nearest, distance, spread := -1, len(c.x), 0
	for k, member := range p.members {
		d := heat.Distance(c.x, member.x)
		if spread = max(spread, d); d < distance {
			nearest, distance = k, d
		}
	}
	switch {
	case nearest >= 0 && nichesAcross*distance <= spread:
		rival = nearest
	case !p.full():
		p.members = append(p.members, c)
		rival++
	}
	if c.energy <= p.members[rival].energy {
		p.members[rival] = c
		ranked(p.members)
	}
}
