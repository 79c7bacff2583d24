package solve

import (
	"slices"

	"qpbf/core/internal/model/matching"
	"qpbf/core/internal/search"
	"qpbf/core/internal/search/complete"
	"qpbf/core/internal/search/convex"
	"qpbf/core/internal/search/flips"
	"qpbf/core/internal/search/matchings"
	"qpbf/core/internal/search/multilevel"
	"qpbf/core/internal/search/structured"
)

// allMoves is the one list of the default solver's moves.
type allMoves struct {
	// cuts is false where the reductions have tried the exact cut, and proofs where the parts' energies are not the problem's.
	cuts, proofs bool
}

func (allMoves) Opening(s *search.State) []search.Move {
	squares := convex.New(s)
	s.Opened = squares
	return slices.Concat(structured.Opening(s), squares.Opening())
}

// Prepare lists first the moves that should win a tie for the next turn.
func (m allMoves) Prepare(s *search.State, t *search.Task) (moves []search.Move) {
	if m.cuts && m.proofs {
		moves = complete.ExactCut(t)
	}
	squares := s.Opened.(*convex.Family)
	if squares == nil {
		if levels := multilevel.Prepare(s, t); levels != nil {
			return slices.Concat(moves, levels.Moves(), flips.Deferred(s))
		}
	}
	along := structured.Prepare(s, t)
	plain := flips.Prepare(s, t)
	moves = slices.Concat(moves, complete.Backtracking(s), along.Moves(plain), squares.Moves(), plain.Moves())
	if m.proofs {
		moves = append(moves, complete.BranchAndBound(s)...)
	}
	return moves
}

// matchingMoves are for a part that is a matching.
type matchingMoves struct{ model *matching.Model }

func (matchingMoves) Opening(*search.State) []search.Move { return nil }

func (m matchingMoves) Prepare(s *search.State, t *search.Task) []search.Move {
	return append(matchings.Prepare(m.model, s, t), complete.BranchAndBound(s)...)
}

// annealingAlone has runs of so many sweeps, unless that is 0.
type annealingAlone struct{ sweeps int }

func (annealingAlone) Opening(*search.State) []search.Move { return nil }

func (a annealingAlone) Prepare(s *search.State, t *search.Task) []search.Move {
	if s.Rows == nil {
		return flips.AnnealingAlone(s, t, a.sweeps)
	}
	return slices.Concat(complete.Backtracking(s), structured.Prepare(s, t).AnnealingAlone(a.sweeps))
}
