package search

import (
	"math"

	"qpbf/core/internal/search/annealing"
)

// Lowered penalties leave wide plateaus, where cooling has nothing to go by.
func onPlateaus(p *part) float64 {
	if p.firm == nil {
		return 0
	}
	return byLayout(1, 0)(p)
}

// walk is two long tabu searches from scratch, with different tenures.
func (t *task) walk() {
	steps := t.graph.N() + int(4*math.Sqrt(float64(t.workDone)))
	var ends [2]annealing.Energy
	for k := range ends {
		w := t.annealer.model.NewWalker(&t.Effort).(annealing.Searcher)
		w.Walk(steps, int(around(t.tenure.value, t.number, int64(k))))
		found := finish(w, 1, &t.Effort)
		ends[k] = found[0].energy
		t.keep(found)
	}
	if ends[0] < ends[1] {
		t.winner = around(t.tenure.value, t.number, 0)
	} else if ends[1] < ends[0] {
		t.winner = around(t.tenure.value, t.number, 1)
	}
}
