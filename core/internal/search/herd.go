package search

import (
	"math"
	"slices"

	"qpbf/core/internal/search/annealing"
)

// A herd is many annealed labelings that are recombined among themselves. The
// incumbent stays out of it: a labeling that is polished in every region would
// draw all others into its own valley, though a rough one may lie in a deeper.
type herd struct {
	members []sample
	// epoch counts the herds before this one.
	epoch int
	// barren counts the children in a row that replaced no parent.
	barren int
	// rival is the lowest energy that annealing has reached unaided, and
	// trails whether the last herd ended no lower.
	rival  annealing.Energy
	trails bool
}

const (
	herdParents, herdSweeps = 10, 30
	firstHerd, largestHerd  = 48, 256
	herdBytes               = 32 << 20
	// With fewer variables, a few merges find as much.
	fewestHerded = 500
)

func newHerd() herd { return herd{rival: annealing.Energy(math.Inf(1))} }

// size doubles with each epoch, since a larger herd is slower but loses fewer valleys.
func (h *herd) size(variables int) int {
	return min(firstHerd<<min(h.epoch, 8), largestHerd, herdBytes/variables)
}

func (h *herd) stalled() bool { return 7*h.barren >= len(h.members) }

// onceHerded is large where a function comes apart into regions, as a lattice does.
// It is 0 while recombining has found nothing that annealing did not.
func onceHerded(p *part) float64 {
	switch h := &p.herd; {
	case len(h.members) < max(herdParents, h.size(p.graph.N())), float64(h.rival) <= p.incumbent.Energy:
		return 0
	case h.trails:
		return byLayout(0, 0.1)(p)
	}
	return byLayout(0, 1.2)(p)
}

// interbreed is the genetic algorithm of Houdayer and Martin (1999). Each child
// replaces its nearest parent, which keeps the herd varied.
func (t *task) interbreed() {
	h := &t.herd
	h.barren = 0
	for limit := t.Spent() + int64(t.sweeps)*t.annealer.sweepWork; t.Spent() < limit && !t.Stopped() && !h.stalled(); {
		pick, parents := t.Rand.Perm(len(h.members))[:herdParents], []sample(nil)
		for _, k := range pick {
			parents = append(parents, h.members[k])
		}
		x := recombine(t.graph, labelings(parents, herdParents), nil, herdSweeps, &t.Effort)
		child := sample{x: x, energy: annealing.Energy(t.graph.Energy(x))}
		t.Spend(int64(2 * (t.graph.N() + t.graph.M())))
		nearest := pick[locate(x, parents).nearest]
		if h.barren++; child.energy < h.members[nearest].energy {
			h.members[nearest], h.barren = child, 0
		}
	}
	best := labelings(ranked(slices.Clone(h.members)), herdParents)
	t.propose(best[0])
	t.recombineWith(best)
}

// tend fills the herd from merges, and takes in the children of a task. A herd that has stalled starts afresh.
func (p *part) tend(t *task) {
	h := &p.herd
	switch {
	case (t.move == merge || t.move == evolve) && !p.annealer.dense() && p.graph.N() >= fewestHerded:
		for k, s := range t.found {
			joins := t.move == merge && len(h.members) < h.size(p.graph.N())
			if k > 0 && !joins {
				break
			}
			s.energy = annealing.Energy(p.graph.Energy(s.x))
			if h.rival = min(h.rival, s.energy); joins {
				h.members = append(h.members, s)
			}
		}
	case t.move == interbreed && t.herd.epoch == h.epoch:
		for k, s := range t.herd.members {
			if s.energy < h.members[k].energy {
				h.members[k] = s
			}
		}
		if t.herd.stalled() {
			*h = herd{epoch: h.epoch + 1, rival: h.rival, trails: ranked(h.members)[0].energy >= h.rival}
		}
	}
}
