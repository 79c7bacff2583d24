package stated

import (
	"math"
	"slices"

	"qpbf/core"
	"qpbf/internal/exact"
)

// largestExact is the magnitude below which no sum of integers rounds, with room for the halves of a change of form.
const largestExact = 1 << 51

// An accuracy keeps track of how far a lowering may be from its model.
type accuracy struct {
	// magnitude bounds every sum that is formed, and largest every weight.
	magnitude, largest float64
	// fractional is set once a number is no integer.
	fractional bool
	// rounding adds up what was lost on the way to the builder.
	rounding float64
}

// stateIn hears numbers of the model from which weights are worked out.
func (a *accuracy) stateIn(numbers ...float64) {
	a.fractional = a.fractional || slices.ContainsFunc(numbers, func(x float64) bool { return !exact.IsInteger(x) })
}

// weigh hears a weight that goes into the function, and returns it.
func (a *accuracy) weigh(w float64) float64 {
	size := math.Abs(w)
	if a.magnitude += size; size > a.largest {
		a.largest = size
	}
	a.fractional = a.fractional || !exact.IsInteger(w)
	return w
}

func (a *accuracy) difference(x, y float64) float64 {
	difference, lost := exact.TwoSum(x, -y)
	a.rounding += math.Abs(lost)
	return difference
}

// distance bounds how far a finished lowering is from the model at any values, apart from a constant.
func (l *lowering) distance() float64 {
	if len(l.higher) > 0 && (l.fractional || l.magnitude >= largestExact) {
		// Reducing their degree adds up weights a few times over, out of sight.
		return 2*l.rounding + float64(0x1p-49*l.magnitude)
	}
	return 2*l.rounding + l.quadratic.Rounding()
}

// distanceWith also counts the constant of f, which is the lowering's function.
func (l *lowering) distanceWith(f *core.Function) float64 {
	if constant := math.Abs(f.Constant()); l.fractional || constant > largestValue {
		return l.distance() + float64(0x1p-53*constant)
	}
	return l.distance()
}

// carried restates a bound on the model, or nil, as one on f.
func (l *lowering) carried(bound *float64, f *core.Function) *float64 {
	if bound == nil {
		return nil
	}
	return new(lessDistance(*bound, l.distanceWith(f)))
}

func lessDistance(bound, distance float64) float64 {
	return math.Nextafter(bound-float64(2*distance), math.Inf(-1))
}

// exact reports whether f has the model's own energies.
func (l *lowering) exact(f *core.Function) bool { return !l.fractional && l.distanceWith(f) == 0 }
