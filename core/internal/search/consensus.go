package search

import (
	"slices"

	"qpbf/core"
	"qpbf/core/internal/search/annealing"
)

// A consensus weighs the searches from random starts that have ended as low as the
// incumbent. A lower valley is seldom much harder to find than the one above it,
// so after many such searches there is unlikely to be one.
type consensus struct {
	votes float64
	// epochs counts those of the pool that have settled there.
	epochs int
	// seen has the first few labelings that got a vote.
	seen []core.Labeling
}

const (
	// Quorum is the usual number of votes that end the search of a small function. A run has one.
	Quorum = 12
	// An epoch has crossed dozens of runs, and a population has chosen among several.
	epochVotes, populationVotes = 6, 2
)

// vote counts a tie in a new place for little. A plateau can be hit every time, and still lie above a needle.
func (c *consensus) vote(x core.Labeling, votes float64) {
	const remembered = 16
	if slices.ContainsFunc(c.seen, func(y core.Labeling) bool { return annealing.Distance(x, y) == 0 }) {
		c.votes += votes
		return
	}
	c.votes += float64(votes / 8)
	if len(c.seen) < remembered {
		c.seen = append(c.seen, x)
	}
}

// count takes the votes of a task, and of the epoch that it ended, if any. It reports whether the task had one.
func (p *part) count(t *task, settled *sample) (voted bool) {
	if p.incumbent.Broken > 0 {
		return false
	}
	if t.witness != nil && !p.incumbent.Beats(t.witness.Score) {
		p.consensus.vote(t.witness.x, populationVotes)
		return true
	}
	// Where there are walls, single flips agree on where they get stuck.
	if p.exchanger != nil {
		return false
	}
	if settled != nil && p.ties(*settled) {
		p.consensus.epochs++
		p.consensus.vote(settled.x, epochVotes)
	}
	runs, votes := t.found, 1.0
	switch {
	case p.config.Quorum == 0 || t.move != anneal && t.move != merge && t.move != evolve:
		return false
	case t.move == evolve:
		runs, votes = runs[:min(1, len(runs))], populationVotes
	}
	for _, s := range runs {
		if p.ties(s) {
			p.consensus.vote(s.x, votes)
			voted = true
		}
	}
	return voted
}

// ties reports whether a sample is as good as the incumbent, as far as that shows without scoring it.
func (p *part) ties(s sample) bool {
	if energy, exact := p.annealer.model.Exact(s.energy); exact {
		return energy <= p.incumbent.Energy
	}
	return s.energy <= p.lowestSample && annealing.Distance(s.x, p.incumbent.x) == 0
}

// quorate asks more of a large function, whose best valley has more rivals that are easier to find.
func (p *part) quorate() bool {
	const small = 200
	size := max(1, float64(p.graph.N())/small)
	return p.config.Quorum > 0 && p.consensus.votes >= p.config.Quorum*size*size
}

// agreed reports whether the search of p may end. Annealing can agree on the
// wrong valley where another move does not, so each has its say first.
func (p *part) agreed() bool {
	if !p.quorate() {
		return false
	}
	for m, a := range p.allocation {
		if a.settled == 0 && p.floor(move(m)) > 0 {
			return false
		}
	}
	return true
}

// overdue reports whether a move of this cost should have its first turn now, since the others have settled.
func (p *part) overdue(cost int64) bool {
	return p.quorate() || p.consensus.epochs > 1 && 16*cost < p.work
}
