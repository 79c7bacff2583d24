package population

import (
	"math"

	"qpbf/core"
)

// A Population holds good labelings that are far apart, best first. A newcomer
// competes with its nearest member if that is close, and else with the worst (crowding).
type Population struct {
	Members []Sample
	Size    int
	// Close reports whether a newcomer is in the valley of its nearest member.
	Close func(Distances) bool
	// KeepsTies is set if a member stays against a newcomer of the same energy.
	KeepsTies bool
}

// Distances say how a labeling lies among some members.
type Distances struct {
	// Nearest is a place among the Count members.
	Nearest, Count     int
	Least, Most, Total int
}

// Locate measures the distances from x to the members.
func Locate(x core.Labeling, members []Sample) Distances {
	n := Distances{Least: math.MaxInt, Count: len(members)}
	for k, member := range members {
		d := Distance(x, member.X)
		if n.Most, n.Total = max(n.Most, d), n.Total+d; d < n.Least {
			n.Nearest, n.Least = k, d
		}
	}
	return n
}

// Full reports whether a newcomer would have to replace a member.
func (p *Population) Full() bool { return len(p.Members) >= p.Size }

// Insert offers a newcomer.
func (p *Population) Insert(s Sample) {
	opponent := len(p.Members) - 1
	wins := func() bool {
		held := p.Members[opponent].Energy
		return s.Energy < held || s.Energy == held && !p.KeepsTies
	}
	if p.Full() && !wins() {
		return
	}
	switch n := Locate(s.X, p.Members); {
	case n.Count > 0 && p.Close(n):
		opponent = n.Nearest
	case !p.Full():
		p.Members = Ranked(append(p.Members, s))
		return
	}
	if wins() {
		p.Members[opponent] = s
		Ranked(p.Members)
	}
}
