package stated

import (
	"math"
	"math/big"
	"slices"

	"qpbf/core"
	"qpbf/internal/exact"
)

// finestGrid is the most decimal places at which the tolerance of a row without noise stays well below one step.
const finestGrid = 8

// A rowLowering is one row on its way to bits.
type rowLowering struct {
	*lowering
	core.Constraint
	constants []float64
	// room is an empty slice for the terms.
	room []core.Term
}

// lowerRow gives a row that allows just the values that the model's does. Only noisy weights
// on integers, or a range too wide for any side, make it allow a little more.
func (l *lowering) lowerRow(number int, row core.Constraint, constants []float64, room []core.Term) core.Constraint {
	r := rowLowering{l, row, constants, room}
	lowered, same := r.moved()
	if !same {
		places, clean := exact.Places(r.weights)
		if !clean {
			lowered = r.widened()
		} else if lowered, same = r.inDecimals(places); !same {
			lowered, same = r.inIntegers(places)
		}
	}
	if !same {
		l.relaxed = append(l.relaxed, number)
	}
	if lowered.Name, lowered.Terms = row.Name, slices.Clip(lowered.Terms); len(lowered.Terms) == 0 {
		lowered.Terms = nil
	}
	return lowered
}

func (r rowLowering) weights(yield func(float64) bool) {
	for _, t := range r.Terms {
		if !yield(t.Weight) {
			return
		}
	}
}

// eachBit visits the bits that add something, with the weight of their variable and what they add to its value.
func (r rowLowering) eachBit(visit func(bit int, w, value float64)) {
	for _, t := range r.Terms {
		if pair := r.pair(t.Variable); pair != nil {
			pair.eachBit(func(bit int, value float64) { visit(bit, t.Weight, value) })
			continue
		}
		e := r.expansion(t.Variable)
		for k := int(mark(e.oneHot)); k < e.bits(); k++ {
			visit(e.first+k, t.Weight, e.weight(k))
		}
	}
}

// extent is the value of a row's variable where all bits are 0, and the most that the sizes of that and of what the bits add come to.
func (r rowLowering) extent(u int) (offset, reach float64) {
	if pair := r.pair(u); pair != nil {
		return pair.a.offset * pair.b.offset, pair.a.reach() * pair.b.reach()
	}
	e := r.expansion(u)
	return e.offset, e.reach()
}

// moved works in floating point. The row is the same if nothing moves, or all numbers are small integers.
func (r rowLowering) moved() (_ core.Constraint, same bool) {
	var shift, size float64
	onBits, integers := len(r.constants) == 0, exact.IsInteger(r.Lower) && exact.IsInteger(r.Upper)
	for _, w := range r.constants {
		shift, size, integers = shift+w, size+math.Abs(w), integers && exact.IsInteger(w)
	}
	for _, t := range r.Terms {
		offset, reach := r.extent(t.Variable)
		shift, size = shift+float64(t.Weight*offset), size+float64(math.Abs(t.Weight)*reach)
		onBits, integers = onBits && offset == 0 && reach == 1, integers && exact.IsInteger(t.Weight)
	}
	for _, side := range [...]float64{r.Lower, r.Upper} {
		if !math.IsInf(side, 0) {
			size += math.Abs(side)
		}
	}
	lowered := core.Constraint{Terms: r.room, Lower: r.Lower - shift, Upper: r.Upper - shift}
	r.eachBit(func(bit int, w, value float64) {
		lowered.Terms = append(lowered.Terms, core.Term{Variable: bit, Weight: w * value})
	})
	return lowered, onBits || integers && size < largestValue
}

// shift is the sum where each variable has its lowest value.
func (r rowLowering) shift() *big.Rat {
	shift := sumOf(r.constants)
	for _, t := range r.Terms {
		if offset, _ := r.extent(t.Variable); offset != 0 {
			w := exact.Value(t.Weight)
			shift.Add(shift, w.Mul(w, exact.Value(offset)))
		}
	}
	return shift
}

// noise is that of a side and the constants.
func (r rowLowering) noise(side float64) float64 {
	noise := exact.Noise(side, 1)
	for _, w := range r.constants {
		noise += exact.Noise(w, 1)
	}
	return noise
}

// limit is the furthest that the bits may add up to towards a finite side, in steps of 10^-places. direction is 1 for the upper.
func (r rowLowering) limit(side, direction float64, shift *big.Rat, places int) *big.Int {
	room := exact.Value(side)
	room.Mul(room.Sub(room, shift), exact.Value(direction))
	limit := exact.Limit(room, exact.Tolerance(r.weights, r.noise(side)), places)
	return limit.Mul(limit, big.NewInt(int64(direction)))
}

// inDecimals keeps the row's scale, and reports whether all its numbers stay short enough.
func (r rowLowering) inDecimals(places int) (lowered core.Constraint, ok bool) {
	power, shift := math.Pow10(places), r.shift()
	lowered.Terms, ok = r.room, places <= finestGrid
	r.eachBit(func(bit int, w, value float64) {
		steps := exact.Shifted(w, places)[0] * value
		lowered.Terms = append(lowered.Terms, core.Term{Variable: bit, Weight: steps / power})
		ok = ok && math.Abs(steps) < largestValue && (places == 0 || math.Abs(steps) < exact.CleanLimit)
	})
	side := func(given, direction float64) float64 {
		if math.IsInf(given, 0) || !ok {
			return given
		}
		moved := new(big.Rat).SetInt(r.limit(given, direction, shift, places))
		w, clean := exact.Clean(moved.Quo(moved, powerOfTen(places)))
		ok = clean
		return w
	}
	lowered.Lower, lowered.Upper = side(r.Lower, -1), side(r.Upper, 1)
	return lowered, ok
}

// inIntegers gives a weight that no float64 holds several terms, and moves such a side into the sum.
func (r rowLowering) inIntegers(places int) (lowered core.Constraint, same bool) {
	var bits []int
	var weights []*big.Int
	divisor, least, most := new(big.Int), new(big.Int), new(big.Int)
	r.eachBit(func(bit int, w, value float64) {
		steps := exact.Value(w)
		weight := steps.Mul(steps.Mul(steps, powerOfTen(places)), exact.Value(value)).Num()
		bits, weights = append(bits, bit), append(weights, weight)
		divisor.GCD(nil, nil, divisor, weight)
	})
	if divisor.Sign() == 0 {
		divisor.SetInt64(1)
	}
	add := func(bit int, weight *big.Int) {
		for _, piece := range exact.Pieces(new(big.Rat).SetInt(weight)) {
			lowered.Terms = append(lowered.Terms, core.Term{Variable: bit, Weight: piece})
		}
	}
	for k, weight := range weights {
		if add(bits[k], weight.Quo(weight, divisor)); weight.Sign() < 0 {
			least.Add(least, weight)
		} else {
			most.Add(most, weight)
		}
	}
	var lower, upper *big.Int // Each stays nil if no sum passes it.
	if !math.IsInf(r.Lower, 0) {
		limit := r.limit(r.Lower, -1, r.shift(), places)
		if limit.Neg(limit.Div(limit.Neg(limit), divisor)); limit.Cmp(least) > 0 {
			lower = limit
		}
	}
	if !math.IsInf(r.Upper, 0) {
		limit := r.limit(r.Upper, 1, r.shift(), places)
		if limit.Div(limit, divisor); limit.Cmp(most) < 0 {
			upper = limit
		}
	}
	if lower != nil && lower.Cmp(most) > 0 || upper != nil && upper.Cmp(least) < 0 {
		return core.AtLeast(1), true
	}
	if lowered.Lower, lowered.Upper, same = outwards(lower, upper); same {
		return lowered, true
	}
	moved := new(big.Int).Neg(firstOf(lower, upper))
	add(r.one, moved)
	r.needsOne = true
	for _, side := range [...]*big.Int{lower, upper} {
		if side != nil {
			side.Add(side, moved)
		}
	}
	lowered.Lower, lowered.Upper, same = outwards(lower, upper)
	return lowered, same
}

func firstOf(a, b *big.Int) *big.Int {
	if a != nil {
		return a
	}
	return b
}

// outwards rounds two sides apart. One that is nil is infinite.
func outwards(lower, upper *big.Int) (_, _ float64, same bool) {
	sides, same := [2]float64{math.Inf(-1), math.Inf(1)}, true
	for k, side := range [...]*big.Int{lower, upper} {
		if side != nil {
			mode := [...]big.RoundingMode{big.ToNegativeInf, big.ToPositiveInf}[k]
			rounded := new(big.Float).SetMode(mode).SetPrec(53).SetInt(side)
			same = same && rounded.Acc() == big.Exact
			sides[k], _ = rounded.Float64()
		}
	}
	return sides[0], sides[1], same
}

// widened moves the sides apart by the greatest tolerance of any values, and by all that it rounds.
func (r rowLowering) widened() core.Constraint {
	lowered, _ := r.moved()
	var noise, rounding float64
	for _, t := range r.Terms {
		_, reach := r.extent(t.Variable)
		noise += exact.Noise(t.Weight, reach)
	}
	r.eachBit(func(_ int, w, value float64) {
		if size := math.Abs(w * value); !exact.IsInteger(w) || size > largestValue {
			rounding += size
		}
	})
	shift := r.shift()
	side := func(given, direction float64) float64 {
		if math.IsInf(given, 0) {
			return given
		}
		moved := exact.Value(given)
		rest, _ := moved.Sub(moved, shift).Float64()
		// A weight is off its decimal, its product rounds, and that is off its own decimal. The side does likewise.
		room := exact.Tolerance(r.weights, noise+r.noise(given)) + float64(0x1p-50*(rounding+math.Abs(rest)))
		return rest + float64(direction*room)
	}
	lowered.Lower, lowered.Upper = side(r.Lower, -1), side(r.Upper, 1)
	return lowered
}
