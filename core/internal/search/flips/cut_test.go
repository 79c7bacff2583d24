package flips

import (
	"math/rand/v2"
	"testing"

	"qpbf/core"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/testkit/families"
)

func TestSupermodularShareFollowsTheFlips(t *testing.T) {
	triangle := view.Of(families.Build(3, 0, func(b *core.Builder, _ *rand.Rand) {
		b.AddCut(0, 1, 4)
		b.AddCut(1, 2, -3)
		b.AddCut(0, 2, -1)
	}))
	for want, flips := range map[float64]core.Labeling{0.5: {0, 0, 0}, 0: {0, 0, 1}, 0.625: {0, 1, 0}} {
		if got := supermodularShare(triangle, flips); got != want {
			t.Errorf("flips %v: %v, want %v", flips, got, want)
		}
	}
}
