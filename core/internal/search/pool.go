package search

import (
	"cmp"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/search/annealing"
)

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

// A pool holds good labelings that are far apart, best first. Once it stops
// improving it has settled on one valley, and a new epoch starts it afresh.
type pool struct {
	members []sample
	size    int
	epoch   int
	// age counts the epoch's results, and lastGain is the age at its best one.
	age, lastGain int
}

const (
	poolSize = 8
	// Swings end so near the best that it pays to cross them sooner.
	swingPoolSize = 4
	// An epoch ends after as many results without a gain as its last gain took, and patience more.
	patience = 30
	// Two labelings are close if so many such distances fit across the pool.
	nichesAcross = 5
)

func (p *pool) full() bool { return len(p.members) >= p.size }

// add takes the results of one task, best first. If that ends the epoch, it returns the best member.
func (p *pool) add(found []sample) (settled *sample) {
	if len(found) == 0 {
		return nil
	}
	p.age++
	if len(p.members) == 0 || found[0].energy < p.members[0].energy {
		p.lastGain = p.age
	}
	for _, c := range found {
		p.insert(c)
	}
	if p.age-p.lastGain > patience+p.lastGain {
		settled, *p = &p.members[0], pool{size: p.size, epoch: p.epoch + 1}
	}
	return settled
}

// standard is the sum of the better half's energies. It falls when a result is news, and good news.
func (p *pool) standard() (sum annealing.Energy) {
	for _, member := range p.members[:min(len(p.members), p.size/2)] {
		sum += member.energy
	}
	return sum
}

// insert lets c compete with its nearest member if one is close, and else with the worst.
func (p *pool) insert(c sample) {
	opponent := len(p.members) - 1
	if p.full() && c.energy > p.members[opponent].energy {
		return
	}
	nearest, distance, spread := -1, len(c.x), 0
	for k, member := range p.members {
		d := annealing.Distance(c.x, member.x)
		spread = max(spread, d)
		if d < distance {
			nearest, distance = k, d
		}
	}
	switch {
	case nearest >= 0 && nichesAcross*distance <= spread:
		opponent = nearest
	case !p.full():
		p.members = append(p.members, c)
		opponent++
	}
	if c.energy <= p.members[opponent].energy {
		p.members[opponent] = c
		ranked(p.members)
	}
}
