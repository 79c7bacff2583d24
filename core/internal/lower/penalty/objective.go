package penalty

import (
	"iter"
	"math"

	"qpbf/core"
	"qpbf/core/internal/model"
	"qpbf/internal/exact"
)

// exactBits is the width up to which sums stay exact in any form: as spins, weights take two bits more.
const exactBits = 51

// An objective is what the penalties need to know of a function, without its constant.
type objective struct {
	*core.Function
	extent exact.Extent
	// doubt times the total size of some terms bounds the rounding of their sum, and of a sum of such sums.
	doubt float64
	// reach is the total size of a variable's terms, and cost[u][value] the most that giving u the value can add.
	reach []float64
	cost  [][2]float64
}

func objectiveOf(f *core.Function) *objective {
	o := &objective{Function: f, reach: make([]float64, f.N()), cost: make([][2]float64, f.N())}
	for w := range o.weights() {
		o.extent.Add(w)
	}
	if o.extent.Bits() > exactBits {
		o.doubt = 0x1p-50 * float64(f.N()+f.M())
	}
	add := func(u int, size, lowering, raising float64) {
		o.reach[u], o.cost[u] = o.reach[u]+size, [2]float64{o.cost[u][0] + lowering, o.cost[u][1] + raising}
	}
	for u, a := range f.Linear() {
		add(u, math.Abs(a), -a, a)
		others, weights := f.Row(u)
		for k, w := range weights {
			lowering, raising := max(-w, 0), max(w, 0)
			if f.Form() == core.Cut {
				lowering, raising = math.Abs(w), math.Abs(w)
			}
			add(u, math.Abs(w), lowering, raising)
			add(int(others[k]), math.Abs(w), lowering, raising)
		}
		for value, cost := range o.cost[u] {
			o.cost[u][value] = max(0, cost+float64(o.doubt*o.reach[u]))
		}
	}
	return o
}

func (o *objective) weights() iter.Seq[float64] {
	return func(yield func(float64) bool) {
		for u, a := range o.Linear() {
			if a != 0 && !yield(a) {
				return
			}
			_, weights := o.Row(u)
			for _, w := range weights {
				if !yield(w) {
					return
				}
			}
		}
	}
}

// span bounds the difference of any two values.
func (o *objective) span() float64 { return o.extent.Total + float64(o.doubt*o.extent.Total) }

// lead bounds by how much any labeling can be lower than x.
func (o *objective) lead(x core.Labeling) float64 {
	var lead float64
	for u, a := range o.Linear() {
		others, weights := o.Row(u)
		var own, negative float64
		for k, w := range weights {
			active := x[u] & x[others[k]]
			if o.Form() == core.Cut {
				active = x[u] ^ x[others[k]]
			}
			own, negative = own+float64(w*float64(active)), negative+min(w, 0)
		}
		least := min(0, a+negative)
		if o.Form() == core.Cut {
			least = min(0, a) + negative
		}
		lead += own + float64(a*float64(x[u])) - least
	}
	return lead + float64(o.doubt*o.extent.Total)
}

// tolerable is the most rounding that is harmless. Integer and decimal weights keep
// their order while it is below half their unit. Others get a thousandth of their small weights.
func (o *objective) tolerable() float64 {
	switch denominator := model.Denominator(o.weights()); denominator {
	case 0:
		return o.lowestDecile() / 1000
	case 1:
		return 0.25
	default:
		return max(0.25/denominator, o.lowestDecile()/1000)
	}
}

// lowestDecile is a power of two that nine weights in ten reach.
func (o *objective) lowestDecile() float64 {
	const lowest, highest = -1074, 1023
	var counts [highest - lowest + 1]int
	total := 0
	for w := range o.weights() {
		counts[math.Ilogb(w)-lowest]++
		total++
	}
	exponent := lowest
	for below := counts[0]; below <= total/10 && exponent < highest; below += counts[exponent-lowest] {
		exponent++
	}
	return math.Ldexp(1, exponent)
}
