package lagrangian

import (
	"cmp"
	"math"
	"slices"
)

const (
	// The first box reaches this share of the usual multiplier to each side, and grows by boxGrowth where a step to its border gains.
	firstBox, boxGrowth = 1.0 / 16, 2
	// The search for multipliers ends after so many cuts for each side.
	cutsPerSide = 32
)

// A precision says when multipliers are good enough: if the planes promise at most this share of a variable's pairs more.
type precision float64

const exactly, roughly precision = 1e-6, 0.01

// dual is the Lagrangian at a cut, under some multipliers.
func (l *relaxation) dual(c cut, multipliers []float64) float64 {
	for k, s := range l.sides {
		c.value += float64(multipliers[k] * s.slope(c.sums))
	}
	return c.value
}

// maximise is Kelley's cutting planes within a box around the best multipliers so far (Marsten, Hogan and Blankenship 1975).
// With one row that is Newton's method. It returns those multipliers, and all cuts, of which the last is the lowest under them.
func (l *relaxation) maximise(start []float64, extra []int64, enough precision, hear func(cut)) (best []float64, cuts []cut) {
	best, radii, highest := start, make([]float64, len(start)), math.Inf(-1)
	for k, s := range l.sides {
		radii[k] = firstBox * s.usual
	}
	for next := start; len(cuts) < cutsPerSide*len(l.sides) && !l.budget.Stopped(); {
		c := l.minimise(next, extra)
		if c.x == nil {
			break
		}
		hear(c)
		if cuts = append(cuts, c); l.dual(c, next) > highest {
			for k := range radii {
				if math.Abs(next[k]-best[k]) > 0.9*radii[k] {
					radii[k] *= boxGrowth
				}
			}
			best, highest = next, l.dual(c, next)
		}
		var promised float64
		if next, promised = l.highestPoint(cuts, best, radii); !(promised > highest+float64(float64(enough)*l.load)) {
			break
		}
	}
	slices.SortStableFunc(cuts, func(a, b cut) int { return cmp.Compare(l.dual(b, best), l.dual(a, best)) })
	return best, cuts
}

// highestPoint is where in the box the lowest of the cuts' planes is highest.
func (l *relaxation) highestPoint(cuts []cut, centre, radii []float64) (multipliers []float64, height float64) {
	// The linear program counts from the box's lowest corner, in its widths.
	corner, widths, count := make([]float64, len(centre)), make([]float64, len(centre)), len(centre)
	for k, s := range l.sides {
		corner[k] = max(s.least, centre[k]-radii[k])
		widths[k] = min(s.most, centre[k]+radii[k]) - corner[k]
	}
	floor, size := math.Inf(1), l.load
	for _, c := range cuts {
		floor = min(floor, l.dual(c, corner))
		for k, s := range l.sides {
			size = max(size, math.Abs(widths[k]*s.slope(c.sums)))
		}
	}
	var rows [][]float64
	for _, c := range cuts {
		row := make([]float64, count+2)
		for k, s := range l.sides {
			row[k] = -widths[k] * s.slope(c.sums) / size
		}
		row[count], row[count+1] = 1, (l.dual(c, corner)-floor)/size
		rows = append(rows, row)
	}
	for k := range count {
		row := make([]float64, count+2)
		row[k], row[count+1] = 1, 1
		rows = append(rows, row)
	}
	point := maximiseLast(rows)
	for k := range corner {
		corner[k] += float64(min(max(point[k], 0), 1) * widths[k])
	}
	return corner, floor + float64(point[count]*size)
}
