package flips

import (
	"math"
	"slices"

	"qpbf/core/internal/search"
	"qpbf/core/internal/search/population"
	"qpbf/core/internal/search/recombine"
)

// The share is large where a function comes apart into regions, as a lattice does.
var leadingShares, trailingShares = shares{sparse: 1.2}, shares{sparse: 0.1}

const (
	geneticParents, geneticSweeps = 10, 30
	// The population doubles with each epoch, since a larger one is slower but loses fewer valleys.
	firstSize, largestSize, populationBytes = 48, 256, 32 << 20
	// It has stalled once the children in a row that replaced no parent number one in stallingParts of its members.
	stallingParts = 7
	// With fewer variables, a few recombinations find as much.
	fewestForGenetic = 500
)

// genetic is the genetic algorithm of Houdayer and Martin (1999): many annealed labelings are recombined among
// themselves. The incumbent stays out: a labeling that is polished in every region would
// draw all others into its own valley, though a rough one may lie in a deeper.
type genetic struct {
	family *Family
	generation
	// rival is the lowest energy that annealing has reached unaided, and
	// trails whether the last epoch ended no lower.
	rival  float64
	trails bool
}

// A generation is the population at one time.
type generation struct {
	members []population.Sample
	epoch   int
	// barren counts the children in a row that replaced no parent.
	barren int
}

func newGenetic(f *Family) *genetic { return &genetic{family: f, rival: math.Inf(1)} }

func (g *genetic) move() search.Move {
	return g.family.move("genetic algorithm", g.share, g.family.recombinationCost(), func(t *task) search.Job {
		own := &generation{members: slices.Clone(g.members), epoch: g.epoch}
		return search.Job{Run: func() { own.breed(t) }, Learn: func() { g.adopt(own) }}
	})
}

func (g *genetic) size() int {
	return min(firstSize<<min(g.epoch, 8), largestSize, populationBytes/g.family.N())
}

// share is 0 while recombining has found nothing that annealing did not.
func (g *genetic) share() float64 {
	switch {
	case len(g.members) < max(geneticParents, g.size()), g.rival <= g.family.state.Incumbent.Energy:
		return 0
	case g.trails:
		return g.family.share(trailingShares)
	}
	return g.family.share(leadingShares)
}

func (g *genetic) applies() bool { return !g.family.Dense() && g.family.N() >= fewestForGenetic }

// recruit takes members from the results of a run, which come best first.
func (g *genetic) recruit(found []population.Sample) {
	if len(g.members) >= g.size() {
		g.noteRival(found[0])
		return
	}
	for _, s := range found {
		if g.applies() && len(g.members) < g.size() {
			s.Energy = g.family.graph.Energy(s.X)
			g.members, g.rival = append(g.members, s), min(g.rival, s.Energy)
		}
	}
}

func (g *genetic) noteRival(s population.Sample) {
	if g.applies() {
		g.rival = min(g.rival, g.family.graph.Energy(s.X))
	}
}

// adopt takes in the children of a task. A population that has stalled starts afresh.
func (g *genetic) adopt(bred *generation) {
	if bred.epoch != g.epoch {
		return
	}
	for k, s := range bred.members {
		if s.Energy < g.members[k].Energy {
			g.members[k] = s
		}
	}
	if bred.stalled() {
		g.trails = population.Ranked(g.members)[0].Energy >= g.rival
		g.generation = generation{epoch: g.epoch + 1}
	}
}

func (g *generation) stalled() bool { return stallingParts*g.barren >= len(g.members) }

// breed lets each child replace its nearest parent, which keeps the population varied.
func (g *generation) breed(t *task) {
	for limit := t.Spent() + int64(t.sweeps)*t.SweepWork; t.Spent() < limit && !t.Stopped() && !g.stalled(); {
		pick, parents := t.Rand.Perm(len(g.members))[:geneticParents], []population.Sample(nil)
		for _, k := range pick {
			parents = append(parents, g.members[k])
		}
		x := recombine.Parents(t.graph, population.Labelings(parents, geneticParents), nil, geneticSweeps, &t.Effort)
		child := population.Sample{X: x, Energy: t.graph.Energy(x)}
		t.Spend(int64(2 * (t.graph.N() + t.graph.M())))
		nearest := pick[population.Locate(x, parents).Nearest]
		if g.barren++; child.Energy < g.members[nearest].Energy {
			g.members[nearest], g.barren = child, 0
		}
	}
	best := population.Labelings(population.Ranked(slices.Clone(g.members)), geneticParents)
	t.Propose(best[0])
	t.recombineWith(best)
}
