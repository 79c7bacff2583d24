package search

import (
	"slices"

	"qpbf/core"
	"qpbf/core/internal/search/population"
)

const (
	// Quorum is the usual number of votes that end the search of a function of up to smallFunction variables.
	Quorum, smallFunction = 12, 200
	// RunVotes are for one run from a random start.
	RunVotes = 1
	// PopulationVotes are for a search that has chosen among several runs.
	PopulationVotes = 2
	// An epoch of a pool has crossed dozens.
	epochVotes = 6
	// A tie in a new place counts for little. A plateau can be hit every time, and still lie above a needle.
	newPlaceShare, rememberedPlaces = 1.0 / 8, 16
	// After two epochs, a move has its first turn if that adds less than one part in so many to the work.
	overdueParts = 16
)

// A consensus weighs the searches from random starts that have ended as low as the
// incumbent. A lower valley is seldom much harder to find than the one above it,
// so after many such searches there is unlikely to be one.
type consensus struct {
	votes float64
	// epochs counts those of a pool that have settled there.
	epochs int
	// seen has the first few labelings that got a vote.
	seen []core.Labeling
}

// Vote says that a search from a random start has ended at x, as low as the incumbent.
func (s *State) Vote(x core.Labeling, votes float64) {
	c := &s.consensus
	if slices.ContainsFunc(c.seen, func(y core.Labeling) bool { return population.Distance(x, y) == 0 }) {
		c.votes += votes
		return
	}
	c.votes += float64(votes * newPlaceShare)
	if len(c.seen) < rememberedPlaces {
		c.seen = append(c.seen, x)
	}
}

// VoteEpoch is Vote for an epoch of a pool.
func (s *State) VoteEpoch(x core.Labeling) {
	s.consensus.epochs++
	s.Vote(x, epochVotes)
}

// Epochs counts those that have voted for the incumbent.
func (s *State) Epochs() int { return s.consensus.epochs }

// quorate asks more of a large function, whose best valley has more rivals that are easier to find.
func (s *State) quorate() bool {
	size := max(1, float64(len(s.Best))/smallFunction)
	return s.Config.Quorum > 0 && s.consensus.votes >= s.Config.Quorum*size*size
}

// agreed reports whether the search of the part may end. Annealing can agree on the
// wrong valley where another move does not, so each has its say first.
func (s *State) agreed() bool {
	return s.quorate() && !slices.ContainsFunc(s.allocation, func(a *account) bool { return a.settled == 0 && a.Share() > 0 })
}

// overdue reports whether a move of this cost should have its first turn now, since the others have settled.
func (s *State) overdue(cost int64) bool {
	return s.quorate() || s.consensus.epochs > 1 && overdueParts*cost < s.Work
}
