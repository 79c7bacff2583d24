package exchange

import (
	"cmp"
	"math"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/model"
	"qpbf/core/internal/search/annealing"
)

const (
	// The ladder ends after stillRungs at which next to nothing moves. Runs use at most widestRange of its rungs.
	mostRungs, stillRungs, widestRange = 80, 2, 14
	// A rung has leastRungSweeps, and on a small model more, for rungVisits of a variable.
	leastRungSweeps, rungVisits = 8, 4000
	// The range begins where the accepted moves fall below busyShare of their most or, if that comes
	// first, where the energy has fallen by fallenShare of the way.
	busyShare, fallenShare = 0.6, 0.6
	// While it measures, one row in brokenParts may be broken, and loose is as in a policy.
	brokenParts, measuringLoose = 32, 0.25
	meltingSweeps               = 16
	// A rung takes at most this share of the time that is left. Few sweeps tell enough where each is long.
	rungShareOfTime = 1.0 / 64
)

// An Annealer is a model and the temperatures and constraint weights that suit it. It is read-only.
type Annealer struct {
	*Model
	// Between hot and cold, some moves that cost something are accepted, and most are not.
	hot, cold float64
	// A local minimum melts between these two. They are equal unless the problem has several scales.
	softening, melting float64
	// ladder has what suited each temperature, from hot to cold.
	ladder []rung
	// SweepWork is the typical cost of one sweep.
	SweepWork int64
}

// Calibrate measures the temperatures on the model's own moves. It also returns the walker that it used.
func (m *Model) Calibrate(effort *budget.Effort) (*Annealer, *Walker) {
	w := m.NewWalker(effort)
	w.setRandom()
	w.strict = true
	a := &Annealer{Model: m}
	ladder := a.descendLadder(w)
	w.quench(a.cold)
	a.melt(ladder, w)
	return a, w
}

// A rung is one temperature of a quick cooling, and how the walker fared there.
type rung struct {
	temperature, energy float64
	// uphill is the share of the moves that were accepted at a cost.
	uphill    float64
	sweepWork int64
	weighting weighting
}

// descendLadder halves the temperature until next to nothing moves, and sets the range.
func (a *Annealer) descendLadder(w *Walker) (ladder []rung) {
	temperature := w.typicalCost()
	if temperature == 0 {
		temperature = 1 // Only the rows' weights count, and they adapt to it.
	}
	start, sweeps := w.energy, leastRungSweeps+rungVisits/int(1+a.n)
	for still := 0; len(ladder) == 0 || len(ladder) < mostRungs && still < stillRungs && !w.effort.Stopped(); temperature /= 2 {
		b, began := metropolis{temperature: temperature}, w.effort.Spent()
		done := int64(0)
		for range w.effort.Steps(sweeps, rungShareOfTime) {
			done++
			w.sweep(&a.all, &b, 1+2*len(a.all.swappers)/swapBatch)
			w.adapt(policy{temperature: temperature, allowed: len(a.rows) / brokenParts, loose: measuringLoose})
		}
		ladder = append(ladder, rung{temperature, w.energy, float64(b.uphill) / float64(b.tried+1), 1 + (w.effort.Spent()-began)/max(1, done), w.weighting()})
		still++
		if b.uphill > int(done/4) && w.thermal(temperature) {
			still = 0
		}
	}
	busiest := slices.MaxFunc(ladder, func(a, b rung) int { return cmp.Compare(a.uphill, b.uphill) }).uphill
	fallen := start + float64(fallenShare*(w.energy-start))
	for len(ladder) > 3 && ladder[1].uphill >= busyShare*busiest && (ladder[0].energy > fallen || w.energy >= start) {
		ladder = ladder[1:]
	}
	ladder = ladder[:max(1, min(widestRange, len(ladder)-stillRungs+1))]
	a.hot, a.cold = ladder[0].temperature, ladder[len(ladder)-1].temperature
	return ladder
}

// thermal reports whether the temperature still matters beside the objective's
// costs. Far below them, only changing constraint weights keep a walker moving.
func (w *Walker) thermal(temperature float64) bool {
	if len(w.rows) == 0 {
		return true
	}
	near := 0
	for u := range w.n {
		cost := w.field[u] - w.field[w.holder[w.first[u]]]
		near += int(model.Bit(!w.follows[u] && cost != 0 && math.Abs(cost) < 4*temperature))
	}
	return near > 2
}

// melt warms a local minimum rung by rung, and finds where half of it is lost.
// It counts changes once by the variables, and once by what they do to the
// fields, which tells the heavy terms from the light.
func (a *Annealer) melt(ladder []rung, w *Walker) {
	origin, lost, felt := slices.Clone(w.lowestY), make([]float64, len(ladder)), make([]float64, len(ladder))
	fields := w.objectiveFields()
	w.strict = true
	w.adopt(ladder[len(ladder)-1].weighting, a.hot)
	for k, r := range slices.Backward(ladder) {
		if w.effort.Ended() {
			break
		}
		b, began := metropolis{temperature: r.temperature}, w.effort.Spent()
		done := int64(0)
		for range w.effort.Steps(meltingSweeps, rungShareOfTime) {
			done++
			w.sweep(&a.all, &b, 1+4*len(a.all.swappers)/swapBatch)
			w.adapt(policy{temperature: r.temperature, loose: measuringLoose})
		}
		lost[k], ladder[k].weighting, ladder[k].sweepWork = float64(w.lostOf(origin)), w.weighting(), 1+(w.effort.Spent()-began)/max(1, done)
		for u, now := range w.objectiveFields() {
			felt[k] += float64((now - fields[u]) * (now - fields[u]))
		}
	}
	a.ladder = ladder
	a.softening, a.melting = a.halfway(lost), a.halfway(lost)
	if slices.Max(felt) > 0 {
		a.softening, a.melting = min(a.melting, a.halfway(felt)), max(a.melting, a.halfway(felt))
	}
	a.SweepWork = a.rungBelow(a.LikelyTemperature()).sweepWork
}

// halfway is the temperature at which a loss is half its highest. Ties move at
// any temperature, so what the coldest rung loses does not count.
func (a *Annealer) halfway(lost []float64) float64 {
	k := len(lost) - 1
	half := (lost[k] + slices.Max(lost)) / 2
	for lost[k] < half {
		k--
	}
	if k == len(lost)-1 {
		return annealing.Between(a.hot, a.cold, 0.5) // Nothing was lost at any rung.
	}
	return annealing.Between(a.ladder[k].temperature, a.ladder[k+1].temperature, (lost[k]-half)/(lost[k]-lost[k+1]))
}

// rungBelow is the hottest rung below a temperature, or else the coldest.
func (a *Annealer) rungBelow(temperature float64) *rung {
	k := 0
	for k < len(a.ladder)-1 && a.ladder[k].temperature >= temperature {
		k++
	}
	return &a.ladder[k]
}

// objectiveFields rounds the fields to what single precision keeps, which drops the traces of the multipliers.
func (w *Walker) objectiveFields() []float64 {
	fields := make([]float64, w.n)
	for u := range fields {
		fields[u] = math.Round((w.field[u] - w.bias[u] - w.linear[u]) * 0x1p-24)
	}
	return fields
}

// lostOf counts the variables that have left the rarer of their labels in origin.
func (w *Walker) lostOf(origin core.Labeling) int {
	var had, lost [2]int
	for u, label := range origin[:w.n] {
		if !w.follows[u] {
			had[label]++
			lost[label] += int(label ^ w.y[u])
		}
	}
	if 4*min(had[0], had[1]) > max(had[0], had[1]) || min(had[0], had[1]) == 0 {
		return lost[0] + lost[1]
	}
	return lost[model.Bit(had[1] < had[0])]
}
