package search

import (
	"qpbf/core/internal/search/annealing"
)

// A pool is a population in epochs. Once it stops
// improving it has settled on one valley, and a new epoch starts it afresh.
type pool struct {
	population
	epoch int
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

func newPool() pool {
	return pool{population: population{size: poolSize, close: func(n neighbourhood) bool { return nichesAcross*n.least <= n.most }}}
}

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
		settled = &p.members[0]
		p.members, p.epoch, p.age, p.lastGain = nil, p.epoch+1, 0, 0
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
