package population

import (
	"math/rand/v2"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
)

// Parents draws two members.
func Parents(members []Sample, rng *rand.Rand) (mother, father core.Labeling) {
	pick := rng.Perm(len(members))
	return members[pick[0]].X, members[pick[1]].X
}

// Aligned returns the mother, and the father or his mirror image, whichever is nearer to her.
func Aligned(mother, father core.Labeling) (_, _ core.Labeling) {
	if 2*Differences(father, mother) <= len(father) {
		return mother, father
	}
	father = slices.Clone(father)
	for u := range father {
		father[u] ^= 1
	}
	return mother, father
}

// UniformCrossover keeps what two parents agree on, and draws the rest.
func UniformCrossover(mother, father core.Labeling, effort *budget.Effort) core.Labeling {
	x, coins := make(core.Labeling, len(mother)), uint64(0)
	for u, value := range mother {
		if u%64 == 0 {
			coins = effort.Rand.Uint64()
		}
		x[u] = value ^ (value^father[u])&uint8(coins>>(u%64))
	}
	effort.Spend(3 * int64(len(x)))
	return x
}
