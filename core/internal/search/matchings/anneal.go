package matchings

import (
	"math"
	"slices"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/random"
	"qpbf/core/internal/model/matching"
	"qpbf/core/internal/search/annealing"
)

const (
	// A run cools to this share of its first temperature.
	cooling = 0.25
	// That is first sought in calibrationSweeps, at most likelyRange times above or below the gap.
	calibrationSweeps, likelyRange, likelyChanges = 12, 8, 0.65
	// slack is that of a visit, in temperatures.
	slack = 1
	// After a sweep, a reward moves by up to rewardStep temperatures. It settles where its point is left out for the
	// share leftOut of the time. From the progress closing on, all rewards rise.
	rewardStep, leftOut, closing = 1, 0.03, 0.8
	// There are so many draws of noise, and a visit reads a stretch of them.
	noiseDraws = 1 << 12
	// mostDescents ends a descent, which rounding might keep going.
	mostDescents = 30
	// In a descent, leaving out a point that must be used costs so many gaps.
	firmReward = 1 << 20
)

// An annealer is what the walkers on one model share. It is read-only.
type annealer struct {
	*matching.Model
	required []int32
	// noise has the Gumbel distribution, so the label that wins a visit is drawn as from a heat bath.
	noise []float32
	// gap is the scale of the temperatures: what a point typically pays in a local minimum for its next best label.
	gap float64
}

// calibrate also gives the local minimum to which x leads, which is infeasible only if all matchings are, or if it was stopped.
func calibrate(m *matching.Model, x matching.Matching, effort *budget.Effort) (*annealer, *walker) {
	most := 0
	for point := range m.Points() {
		most = max(most, int(m.First[point+1]-m.First[point]))
	}
	a := &annealer{Model: m, required: requiredPoints(m), noise: make([]float32, noiseDraws+most), gap: 1}
	for k, quantile := range random.GumbelQuantiles(len(a.noise)) {
		a.noise[k] = float32(-quantile)
	}
	w := newWalker(m, x, effort)
	a.settle(w)
	a.gap = a.typicalGap(newWalker(m, w.x, effort))
	return a, w
}

func (a *annealer) typicalGap(w *walker) float64 {
	var gaps []float64
	for point, current := range w.x {
		gap := math.Inf(1)
		for label := a.First[point]; label < a.First[point+1]; label++ {
			// Rounding is no gap.
			if own := math.Abs(w.field[label] - w.field[current]); own > 0x1p-45 && (a.Variable[label] != matching.None || !a.MustMatch[point]) {
				gap = min(gap, own)
			}
		}
		if !math.IsInf(gap, 1) {
			gaps = append(gaps, gap)
		}
	}
	if slices.Sort(gaps); gaps == nil {
		return 1
	}
	return gaps[len(gaps)/2]
}

// likelyTemperature is that at which a sweep from x changes the share likelyChanges of the points that it would at an infinite one.
func (a *annealer) likelyTemperature(x matching.Matching, effort *budget.Effort) float64 {
	w, temperature, most := newWalker(a.Model, x, effort), a.gap, 0.0
	for point := range a.Points() {
		most += 1 - 1/float64(a.First[point+1]-a.First[point])
	}
	a.rewardRequired(w, temperature)
	for range calibrationSweeps {
		changes := float64(a.sweep(w, temperature)) / most
		temperature = max(a.gap/likelyRange, min(a.gap*likelyRange, temperature*(1+likelyChanges-min(1, changes))))
	}
	return temperature
}

// rewardRequired makes each point that must be used cost a margin more where it is left out.
func (a *annealer) rewardRequired(w *walker, margin float64) {
	for _, point := range a.required {
		if label := w.labelAt(point); label != matching.None {
			w.reward(point, w.field[label]-w.field[a.Unmatched(a.Left[label])]+margin)
		}
	}
}

// sweep visits each point, and counts those that change.
func (a *annealer) sweep(w *walker, temperature float64) (changes int) {
	var dice uint64
	for point := range a.Points() {
		if point%4 == 0 {
			if dice = w.effort.Rand.Uint64(); w.stopped() {
				return 0
			}
		}
		if w.visit(point, a.noise[dice%noiseDraws:], temperature, float64(slack*temperature)) {
			changes++
		}
		dice /= noiseDraws
	}
	return changes
}

// settle ends at a feasible matching in which no point gains by another label, if there is one and it is not stopped.
func (a *annealer) settle(w *walker) {
	if a.complete(w); !a.feasible(w) {
		return
	}
	for _, point := range a.required {
		w.reward(point, firmReward*a.gap)
	}
	for k := 0; k < mostDescents && a.sweep(w, 0) > 0; k++ {
	}
	a.complete(w)
}

func (a *annealer) complete(w *walker) {
	for _, point := range a.required {
		if w.labelAt(point) == matching.None && !w.augment(point) && w.stopped() {
			return
		}
	}
}

func (a *annealer) feasible(w *walker) bool {
	return !slices.ContainsFunc(a.required, func(point int32) bool { return w.labelAt(point) == matching.None })
}

// anneal cools x from a temperature, in about so much work.
//
// Where points must be used, exchanges of two would seldom be possible. So such a point may be left out, and gets a reward
// for being used, which adapts until that is rare. The vacancies wander, and have exchanged many points when they meet again.
func (a *annealer) anneal(x matching.Matching, from float64, work int64, effort *budget.Effort) *walker {
	w, began, to := newWalker(a.Model, x, effort), effort.Spent(), cooling*from
	a.rewardRequired(w, from)
	for spent := int64(0); spent < work && !w.stopped(); spent = effort.Spent() - began {
		progress := float64(spent) / float64(work)
		temperature := annealing.Between(from, to, progress)
		a.sweep(w, temperature)
		step, share := rewardStep*temperature, leftOut
		if progress > closing {
			share = -leftOut
		}
		for _, point := range a.required {
			if w.labelAt(point) == matching.None {
				w.reward(point, float64(step*(1-share)))
			} else {
				w.reward(point, float64(-step*share))
			}
		}
		w.work += 5 * len(a.required)
	}
	a.settle(w)
	return w
}
