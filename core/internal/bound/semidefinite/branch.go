package semidefinite

import (
	"cmp"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/base/kernel"
	"qpbf/core/internal/model"
	"qpbf/core/internal/model/signed"
)

// pivot is the node with the most weight, or the reference if there are rows, and the inner products of its vector.
func (s *solver) pivot() (pivot int32, cosines []float32) {
	if len(s.rows) == 0 {
		pivot = int32(slices.Index(s.weight, slices.Max(s.weight)))
	}
	return pivot, s.cosinesWith(s.vectors[pivot])
}

func (s *solver) cosinesWith(normal kernel.Vector) []float32 {
	for u := range s.trial {
		s.trial[u] = normal
	}
	cosines := make([]float32, s.n)
	kernel.Dots(cosines, s.vectors, s.trial)
	return cosines
}

func tieOf(u, v int32, cosine float32) signed.Tie {
	return signed.Tie{model.LiteralOf(u, 0), model.LiteralOf(v, model.Bit(cosine < 0))}
}

// branch picks the pivot, and a heavy node that leans to neither of its sides.
func (s *solver) branch() (tie signed.Tie) {
	pivot, cosines := s.pivot()
	highest := float32(-1)
	for u, cosine := range cosines {
		if merit := (1.001 - abs(cosine)) * s.weight[u]; int32(u) != pivot && (merit > highest || highest == -1) {
			tie, highest = tieOf(pivot, int32(u), cosine), merit
		}
	}
	return tie
}

// fixings proves, for the nodes whose vectors are nearest to the pivot's, that the other sign would reach the target.
func (s *solver) fixings() (ties []signed.Tie) {
	if s.n > largestForCliques {
		return nil
	}
	gap := max(0, s.target()-s.estimate())
	pivot, cosines := s.pivot()
	var order []int32
	for u, cosine := range cosines {
		if int32(u) != pivot && abs(cosine) >= leastCosine {
			order = append(order, int32(u))
		}
	}
	slices.SortStableFunc(order, func(u, v int32) int { return cmp.Compare(abs(cosines[v]), abs(cosines[u])) })
	loss, failures := max(gap, min(2*s.lossPerGradient*s.gradientNorm(), 4*(s.estimate()-s.proven()))), 0
	for k := 0; k < len(order) && failures < mostFailures && !s.job.Stopped(); k++ {
		likely := tieOf(pivot, order[k], cosines[order[k]])
		// The assumption adds four times its multiplier, which must make up for the gap and the loss.
		bound, proven := s.prove(loss, &assumption{likely.Not(), 0.26 * (gap + loss)})
		if proven && !bound.Less(s.job.Target()) {
			ties = append(ties, likely)
		} else {
			failures++
		}
	}
	return ties
}

// guess rounds the vectors by the side of a node's on which they lie.
func (s *solver) guess() core.Labeling {
	node := int32(0)
	if len(s.rows) == 0 {
		node = s.job.Rand.Int32N(int32(s.n))
	}
	x := make(core.Labeling, s.n)
	for u, cosine := range s.cosinesWith(s.vectors[node]) {
		x[u] = model.Bit(cosine < 0)
	}
	return x
}
