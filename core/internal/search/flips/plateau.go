package flips

import (
	"math"

	"qpbf/core/internal/model"
	"qpbf/core/internal/search"
	"qpbf/core/internal/search/annealing"
)

var plateauShares = shares{dense: 1}

const (
	// The tenure is learned, from firstTenure. It is between shortestTenure and a quarter of the variables more.
	firstTenure, shortestTenure = 16, 4
	// A search has a step for each variable, and plateauGrowth times the root of the work done.
	plateauGrowth = 4
)

// plateauSearch is two long tabu searches from scratch, with different tenures.
// Lowered penalties leave wide plateaus, where cooling has nothing to go by.
func (f *Family) plateauSearch() []search.Move {
	if f.state.Firm == nil {
		return nil
	}
	tenure := search.Tuned{Value: firstTenure, Least: shortestTenure, Most: shortestTenure + float64(f.N())/4}
	return []search.Move{f.move("plateau search", f.always(plateauShares), f.preparing, func(t *task) search.Job {
		middle, winner := tenure.Value, 0.0
		return search.Job{Run: func() { winner = t.compareTenures(middle) }, Learn: func() { tenure.Approach(winner, t.Number) }}
	})}
}

// compareTenures returns the one that did better, or 0.
func (t *task) compareTenures(middle float64) (winner float64) {
	steps := t.N() + int(plateauGrowth*math.Sqrt(float64(t.WorkDone)))
	var tenures, ends [2]float64
	for k := range ends {
		w := t.NewWalker(&t.Effort).(annealing.Searcher)
		tenures[k] = search.Around(middle, t.Number, int64(k))
		w.Walk(steps, int(tenures[k]))
		found := annealing.Finish(w, 1, &t.Effort)
		ends[k] = found[0].Energy
		t.keep(found)
	}
	if ends[0] == ends[1] {
		return 0
	}
	return tenures[model.Bit(ends[1] < ends[0])]
}
