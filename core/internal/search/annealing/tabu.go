package annealing

import (
	"qpbf/core/internal/base/kernel"
)

// barred outweighs every gain, and leaves room for a tag in its low bits.
const barred = 1e30

// Tabu follows Glover, Kochenberger and Alidaee (1998). It never waits for an
// uphill flip to be accepted, so it crosses the high, thin walls of penalties.
func (w *denseWalker[W]) Tabu(steps, tenure int) { w.tabu(steps, tenure, false) }

func (w *denseWalker[W]) Walk(steps, tenure int) { w.tabu(steps, tenure, true) }

func (w *denseWalker[W]) tabu(steps, tenure int, takeTurns bool) {
	d, r, rng := w.model, &w.replica, w.effort.Rand
	tenure = min(tenure, (d.n-1)/2)
	if tenure == 0 {
		return
	}
	bias, tags, tagged := Allocate[float32](d.stride), Allocate[uint32](d.stride), rng.Perm(d.stride)
	allow := func(u int) { bias[u] = r.Fraction[u] * r.Sign[u] }
	for tag, u := range tagged {
		tags[u], bias[u] = uint32(tag), barred
		if u < d.n {
			allow(u)
		}
	}
	// waiting has the barred variables, oldest first; one of the older half is allowed again each step.
	waiting := make([]int, 0, 16*tenure)
	best, x := w.Labeling(0), w.Labeling(0)
	var sinceBest float64
	u := tagged[kernel.StepRow(make([]W, d.stride), r, bias, tags, true)]
	for step := 0; step < steps && (step%256 != 0 || !w.effort.Stopped()); step++ {
		sinceBest += w.field(u) * float64(r.Sign[u])
		x[u] ^= 1
		r.Sign[u], bias[u] = -r.Sign[u], barred
		if sinceBest < 0 {
			sinceBest = 0
			copy(best, x)
		}
		if takeTurns {
			// Low tags win ties, so a variable that has had its turn trades its tag for a higher one.
			tag := int(tags[u])
			later := tag + rng.IntN(d.stride-tag)
			tagged[tag], tagged[later] = tagged[later], u
			tags[tagged[tag]], tags[u] = uint32(tag), uint32(later)
		}
		waiting = append(waiting, u)
		if len(waiting) > tenure {
			k := rng.IntN((tenure + 1) / 2)
			allow(waiting[k])
			waiting[k] = waiting[0]
			waiting = waiting[1:]
		}
		u = tagged[kernel.StepRow(d.rows[u*d.stride:], r, bias, tags, x[u] == 1)]
	}
	w.effort.Spend(int64(15*d.stride + steps*(35+d.stride*(6+d.width())/80)))
	w.Set(best)
}
