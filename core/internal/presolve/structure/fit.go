package structure

import (
	"math"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/model"
)

// A row's fit is measured on fitSample pairs. The terms whose weights differ from most must have leastOddFit among themselves.
const fitSample, leastOddFit = 128, 0.25

// fit is the share of a sample of the row's pairs that have about the coupling that its square gives them. It is 0 if
// the few terms that differ from the rest do not fit each other: they are then neighbours of a group, and not in a row with it.
func (r *recovery) fit(row model.Row) float64 {
	typical := median(sizesOf(row.Terms))
	odd := slices.DeleteFunc(slices.Clone(row.Terms), func(t core.Term) bool { return math.Abs(t.Weight) == typical })
	if len(odd) > 1 && 2*len(odd) < len(row.Terms) && r.fitOf(odd, row.Penalty) < leastOddFit {
		return 0
	}
	return r.fitOf(row.Terms, row.Penalty)
}

func (r *recovery) fitOf(terms []core.Term, penalty float64) float64 {
	fitting := 0
	for range fitSample {
		i, j := r.rng.IntN(len(terms)), r.rng.IntN(len(terms)-1)
		a, b := terms[i], terms[(i+1+j)%len(terms)]
		fitting += bit(near(r.Objective.at(int32(a.Variable), int32(b.Variable)), 2*penalty*a.Weight*b.Weight, noiseShare))
	}
	return float64(fitting) / fitSample
}

func sizesOf(terms []core.Term) []float64 {
	sizes := make([]float64, len(terms))
	for k, t := range terms {
		sizes[k] = math.Abs(t.Weight)
	}
	return sizes
}
