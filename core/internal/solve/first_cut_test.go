package solve

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/search/ssp"
	"qpbf/core/internal/testkit/families"
)

func TestUnderALimitThePapersCutComesFirst(t *testing.T) {
	const side = 160
	rng := rand.New(rand.NewPCG(1, 2))
	f := families.Plus(newPicture(side, false, rng).function(100, 100, rng), func(b *core.Builder, _ *rand.Rand) {
		for range side * side / 5 {
			u := rng.IntN(side*side - 1)
			b.AddCut(u, u+1, -130)
		}
	})
	first := ssp.First(view.Of(f), 1, budget.Until(budget.Never))
	if p := solvedWithRows(t, f, core.Settings{Time: time.Hour, Target: new(f.Energy(first))}); !slices.Equal(p.Labeling, first) {
		t.Errorf("the first labeling as good as the cut's, %v, has the energy %v", f.Energy(first), f.Energy(p.Labeling))
	}
}
