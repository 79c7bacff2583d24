package population

import "slices"

const (
	// PoolSize is the usual number of members.
	PoolSize = 8
	// An epoch ends after as many results without a gain as its last gain took, and patience more.
	patience = 30
	// Two labelings are close if so many such distances fit across the pool.
	nichesAcross = 5
)

// A Pool is a population with restarts. Once it stops
// improving it has settled on one valley, and a new epoch starts it afresh.
type Pool struct {
	Population
	Epoch int
	// age counts the epoch's results, and lastGain is the age at its best one.
	age, lastGain int
}

// NewPool is empty.
func NewPool() Pool {
	return Pool{Population: Population{Size: PoolSize, Close: func(n Distances) bool { return nichesAcross*n.Least <= n.Most }}}
}

// Snapshot is a copy that a task can read while the pool changes.
func (p *Pool) Snapshot() Pool {
	copied := *p
	copied.Members = slices.Clone(p.Members)
	return copied
}

// Add takes the results of one task, best first. If that ends the epoch, it returns the best member.
func (p *Pool) Add(found []Sample) (settled *Sample) {
	if len(found) == 0 {
		return nil
	}
	p.age++
	if len(p.Members) == 0 || found[0].Energy < p.Members[0].Energy {
		p.lastGain = p.age
	}
	for _, s := range found {
		p.Insert(s)
	}
	if p.age-p.lastGain > patience+p.lastGain {
		settled = &p.Members[0]
		p.Members, p.Epoch, p.age, p.lastGain = nil, p.Epoch+1, 0, 0
	}
	return settled
}

// HalfFull reports whether the pool has a better half.
func (p *Pool) HalfFull() bool { return len(p.Members) >= p.Size/2 }

// BetterHalf is the sum of its energies. It falls when a result is news, and good news.
func (p *Pool) BetterHalf() (sum float64) {
	for _, member := range p.Members[:min(len(p.Members), p.Size/2)] {
		sum += member.Energy
	}
	return sum
}
