package annealing

import (
	"math"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/kernel"
)

type denseWalker[W kernel.Weight] struct {
	model   *dense[W]
	effort  *budget.Effort
	replica kernel.Replica
	forced  []float32
	shifts  []kernel.Shift
	// particles are made for the first run.
	particles kernel.Particles
}

func (d *dense[W]) NewWalker(effort *budget.Effort) Walker {
	replica := kernel.Replica{Field: Allocate[int32](d.stride), Fraction: d.origin.Fraction, Sign: Allocate[float32](d.stride)}
	copy(replica.Field, d.origin.Field)
	copy(replica.Sign, d.origin.Sign)
	effort.Spend(6 * int64(d.stride))
	return &denseWalker[W]{model: d, effort: effort, replica: replica, forced: make([]float32, d.stride), shifts: make([]kernel.Shift, d.stride)}
}

// Set adds narrow rows all at once. Otherwise it is a sweep whose thresholds force the flips that it needs and bar the rest.
func (w *denseWalker[W]) Set(x core.Labeling) {
	if rows, narrow := any(w.model.rows).([]int8); narrow {
		count := 0
		for u, value := range x {
			by := int(value) - int(w.label(u))
			w.shifts[count], w.replica.Sign[u] = kernel.NewShift(u, by), float32(1-2*int(value))
			count += by & 1
		}
		w.addShifts(w.replica.Field, rows, w.shifts[:count])
		return
	}
	for u, value := range x {
		w.forced[u] = force[value^w.label(u)]
	}
	w.sweep(w.forced, 1)
}

func (w *denseWalker[W]) Scatter() {
	x, coins := make(core.Labeling, w.model.n), uint64(0)
	for u := range x {
		if u%64 == 0 {
			coins = w.effort.Rand.Uint64()
		}
		x[u] = uint8(coins >> (u % 64) & 1)
	}
	w.Set(x)
}

// force has the thresholds that bar a flip and that force one.
var force = [2]float32{-never, never}

func (w *denseWalker[W]) label(u int) uint8 { return uint8(math.Float32bits(w.replica.Sign[u]) >> 31) }

func (w *denseWalker[W]) Sweep(temperature float64) {
	w.sweep(w.model.noise[w.effort.Rand.IntN(kernel.LaneNoise):], float32(temperature/w.model.unit))
}

func (w *denseWalker[W]) Quench() {
	for flips := 1; flips > 0 && !w.effort.Stopped(); {
		flips = w.sweep(w.model.noise, 0)
	}
}

func (w *denseWalker[W]) sweep(noise []float32, temperature float32) (flips int) {
	const betweenPolls = 16 * kernel.RowBlock
	d := w.model
	for from := 0; from < d.stride && (from == 0 || !w.effort.Stopped()); from += betweenPolls {
		flips += kernel.SweepRows(d.rows, &w.replica, noise, from, min(from+betweenPolls, d.stride), temperature)
	}
	rowWork := d.stride * (2 + d.width()) / 80
	w.effort.Spend(int64(40 + d.stride/12 + flips*(20+rowWork)))
	return flips
}

func (w *denseWalker[W]) Labeling(int) core.Labeling {
	x := make(core.Labeling, w.model.n)
	for u := range x {
		x[u] = w.label(u)
	}
	return x
}

// field is what raising x[u] from 0 to 1 adds, in units.
func (w *denseWalker[W]) field(u int) float64 {
	return w.model.linear[u] + float64(int64(w.replica.Field[u])-int64(w.model.origin.Field[u]))
}

func (w *denseWalker[W]) Energies() []Energy {
	var twice float64
	for u, a := range w.model.linear {
		twice += float64(w.label(u)) * (a + w.field(u))
	}
	return []Energy{Energy(twice / 2 * w.model.unit)}
}
