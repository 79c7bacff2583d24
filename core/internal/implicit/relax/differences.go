package relax

import (
	"math"

	"qpbf/core/internal/base/kernel"
	"qpbf/core/internal/implicit/grid"
)

// A difference of one label moves its dual by so much of its weight in a step.
const differenceRate = 0.5

// A split states a pair term as slope times the value at one end, the like for the other, and difference times the distance
// of the two values. For two labels it is exact but for a constant, and for more it is the mean over some adjacent ones.
type split struct{ slope, difference float64 }

func (r *Relaxation) split(arc grid.Arc) (s split) {
	const mostSamples = 3
	samples := min(mostSamples, r.Labels-1)
	for k := range samples {
		low := k * (r.Labels - 2) / max(1, samples-1)
		difference := float64(r.Interaction(arc, grid.Step{From: low, To: low + 1}, grid.Step{From: low, To: low + 1}) / -2)
		s.slope += (float64(r.Cost(arc, low+1, low)-r.Cost(arc, low, low)) - difference) / float64(samples)
		s.difference += difference / float64(samples)
	}
	if r.Labels > 2 {
		s.difference = max(0, s.difference)
	}
	return s
}

// differences are Σ limit·|x[cell] - sign·x[cell+shift]|. Two labels that repel have the sign -1, which is the convex envelope.
type differences struct {
	*grid.Layout
	offset, shift int
	sign          float32
	limit, duals  []float32
	// slope gives a step of the duals from the values, and pull the gradient from the duals. Both count from Reach cells back.
	slope, pull []kernel.Tap
}

func (r *Relaxation) layDifferences() {
	for k, o := range r.Offsets {
		attraction, repulsion := r.split(r.SharedArc(0, 1)).difference, r.split(r.SharedArc(0, -1)).difference
		var own [2]*differences
		for cell, w := range o.Weights {
			difference := attraction * float64(w)
			if w < 0 {
				difference = -repulsion * float64(w)
			}
			if difference == 0 {
				continue
			}
			kind := math.Float64bits(difference) >> 63
			if own[kind] == nil {
				own[kind] = r.newDifferences(k, float32(math.Copysign(1, difference)))
				r.differences = append(r.differences, own[kind])
			}
			own[kind].limit[cell] = float32(math.Abs(difference))
		}
		if r.Stopped() {
			return
		}
	}
}

func (r *Relaxation) newDifferences(offset int, sign float32) *differences {
	shift, here := r.Offsets[offset].Shift, int32(r.Reach)
	return &differences{
		Layout: &r.Layout, offset: offset, shift: shift, sign: sign, limit: r.Plane(), duals: r.Plane(),
		slope: []kernel.Tap{{Offset: here, Weight: differenceRate}, {Offset: here + int32(shift), Weight: -sign * differenceRate}},
		pull:  []kernel.Tap{{Offset: here, Weight: 1}, {Offset: here - int32(shift), Weight: -sign}},
	}
}

func (d *differences) ascend(ahead []float32, scratch [][]float32) bool {
	return d.Pass(func(thread, from, to int) {
		slope := scratch[thread][:to-from]
		kernel.Correlate(slope, ahead[from-d.Reach:], d.slope)
		kernel.Ascend(d.duals[from:to], slope, d.limit[from:to])
	})
}

func (d *differences) addGradient(gradient []float32, from int) {
	kernel.Accumulate(gradient, 1, d.duals[from-d.Reach:], d.pull)
}

func (d *differences) addLoad(load []float32, from int) {
	kernel.Accumulate(load, 1, d.limit[from-d.Reach:], []kernel.Tap{
		{Offset: d.pull[0].Offset, Weight: 2 * differenceRate}, {Offset: d.pull[1].Offset, Weight: 2 * differenceRate},
	})
}

func (d *differences) work() int64 { return int64(d.End) }
