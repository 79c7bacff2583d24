package structure

import (
	"math/rand/v2"

	"qpbf/core"
	"qpbf/core/internal/base/random"
	"qpbf/core/internal/model"
)

// A descent to a local minimum ends after mostPasses.
const mostPasses = 32

// localMinimum descends from a random labeling, in a random order. It keeps some one-hot groups, which share no variable.
func (q *Quadratic) localMinimum(groups []model.Row, rng *rand.Rand, stopped func() bool) core.Labeling {
	x, order, field := random.Labeling(q.N(), rng), rng.Perm(q.N()), make([]float64, q.N())
	holders := make([]*int, q.N())
	for _, group := range groups {
		holder := group.Terms[rng.IntN(len(group.Terms))].Variable
		for _, t := range group.Terms {
			x[t.Variable], holders[t.Variable] = model.Bit(t.Variable == holder), &holder
		}
	}
	for u := range field {
		field[u] = q.field(int32(u), x)
	}
	flip := func(u int) {
		sign := 1 - 2*float64(x[u])
		x[u] ^= 1
		others, couplings := q.Row(int32(u))
		for k, v := range others {
			field[v] += float64(couplings[k] * sign)
		}
	}
	for pass, moved := 0, true; moved && pass < mostPasses && !stopped(); pass++ {
		moved = false
		for _, u := range order {
			switch holder := holders[u]; {
			case holder == nil && field[u]*(1-2*float64(x[u])) < 0:
				flip(u)
				moved = true
			case holder != nil && field[u]-q.at(int32(u), int32(*holder)) < field[*holder]:
				flip(*holder)
				flip(u)
				*holder, moved = u, true
			}
		}
	}
	return x
}
