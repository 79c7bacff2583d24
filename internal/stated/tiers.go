package stated

import (
	"cmp"
	"maps"
	"math"
	"math/big"
	"slices"

	"qpbf/internal/exact"
)

// Large numbers often stand far above the rest, for "forbidden" or for an objective that comes first.
// Such a tier only has to outweigh all below it, and can be brought down until it just does.
//
// If its numbers are multiples of one unit, but for remainders that belong below, then labelings keep
// their order. Otherwise it is scaled as a whole, and labelings keep their order if they agree on its terms.
const (
	// A tier without a unit must stand leastGap times above the rest.
	leastGap = 0x1p10
	// It is scaled until it adds up to integerRoom, or among real numbers to realRoom times the rest.
	integerRoom, realRoom = 0x1p46, 0x1p24
	// A tier with a unit may count mostUnits of them.
	mostUnits = 0x1p40
)

// A largeNumber is being restated. It stands for lowered, plus rest and fraction in steps of the last decimal place.
type largeNumber struct {
	given, reach float64
	// rest is an integer.
	rest              float64
	fraction, lowered *big.Rat
}

func (n *largeNumber) spread() float64 {
	fraction, _ := n.fraction.Float64()
	return n.reach * (math.Abs(n.rest) + math.Abs(fraction))
}

// A compression restates a model's numbers.
type compression struct {
	*census
	scale float64
	// large has what each large number becomes, and shortfall what that lacks of it, in steps.
	large     map[float64]float64
	shortfall map[float64]*big.Rat
	// mayScale allows a tier to be scaled as a whole, and scaled is set if one was.
	mayScale, scaled bool
	// reorders is set if the order of labelings may have changed.
	reorders bool
}

func compress(all *census, mayScale bool) *compression {
	c := &compression{census: all, mayScale: mayScale, scale: math.Pow10(all.places), large: map[float64]float64{}, shortfall: map[float64]*big.Rat{}}
	var list []*largeNumber
	for _, w := range slices.Sorted(maps.Keys(all.reach)) {
		fraction := c.value(w)
		list = append(list, &largeNumber{w, all.reach[w], math.Trunc(w), fraction.Sub(fraction, exact.Value(math.Trunc(w))), new(big.Rat)})
	}
	// One that cannot change the energy is a constant, which need not be restated.
	c.lowerTiers(slices.DeleteFunc(slices.Clone(list), func(n *largeNumber) bool { return n.reach == 0 }))
	for _, n := range list {
		steps := exact.Value(n.rest)
		steps.Add(n.lowered, steps.Mul(steps.Add(steps, n.fraction), powerOfTen(c.places)))
		w, same := steps.Float64()
		given := c.value(n.given)
		c.large[n.given], c.shortfall[n.given] = w, given.Sub(given.Mul(given, powerOfTen(c.places)), new(big.Rat).SetFloat64(w))
		c.reorders = c.reorders || !same && !c.real && n.reach > 0
	}
	return c
}

// value is a real number as it is held, and any other as the decimal that it stands for.
func (c *compression) value(w float64) *big.Rat {
	if c.real {
		return new(big.Rat).SetFloat64(w)
	}
	return exact.Value(w)
}

// restated is what w becomes.
func (c *compression) restated(w float64) float64 {
	if lowered, ok := c.large[w]; ok {
		return lowered
	}
	if c.places == 0 {
		return w
	}
	steps := exact.Shifted(w, c.places)
	return steps[0] + steps[1]
}

// lowerTiers takes the top tier off the list, and then the others. It returns the spread of all restated numbers.
func (c *compression) lowerTiers(list []*largeNumber) (spread float64) {
	slices.SortStableFunc(list, func(a, b *largeNumber) int { return cmp.Compare(math.Abs(b.rest), math.Abs(a.rest)) })
	below := make([]float64, len(list)+1)
	below[len(list)] = c.spread
	for k, n := range slices.Backward(list) {
		below[k] = below[k+1] + n.spread()
	}
	for k, n := range list {
		tier, smallest := list[:k+1], math.Abs(n.rest)
		if smallest <= below[k+1] || !isLarge(smallest) {
			continue
		}
		unit, cost := c.unitOf(tier, below[k+1])
		apart := c.mayScale && smallest >= leastGap*below[k+1] && below[k+1] >= mostNoise
		switch {
		case unit > 0 && (!apart || cost <= c.room(c.spread*c.scale)):
			return c.lowerByUnit(list, tier, unit)
		case apart:
			return c.lowerAsAWhole(tier, c.lowerTiers(list[k+1:]))
		}
	}
	return below[0] * c.scale
}

func (c *compression) room(spreadBelow float64) float64 {
	if c.real && spreadBelow > 0 {
		return realRoom * spreadBelow
	}
	return integerRoom
}

// unitOf is the unit that leaves the tier least, and about how much that is. It is 0 if no unit outweighs the remainders and all below.
func (c *compression) unitOf(tier []*largeNumber, below float64) (unit, cost float64) {
	smallest, divisor := math.Abs(tier[len(tier)-1].rest), 0.0
	for _, n := range tier {
		for other := math.Abs(n.rest); other != 0; {
			divisor, other = other, math.Mod(divisor, other)
		}
	}
	// A round number is often the sum of a huge weight and some small ones.
	candidates := []float64{divisor, smallest}
	_, exponent := math.Frexp(smallest)
	for drop := range 12 {
		candidates = append(candidates, math.Ldexp(1, exponent-drop))
		if power := math.Pow10(int(math.Log10(smallest)) + 1 - drop/3); drop%3 == 0 {
			candidates = append(candidates, power)
		}
	}
	cost = math.Inf(1)
	for _, candidate := range candidates {
		var units, remainders float64
		for _, n := range tier {
			left := *n
			left.rest = math.Remainder(n.rest, candidate)
			units, remainders = units+float64(n.reach*math.Abs(n.rest)/candidate), remainders+left.spread()
		}
		own := units * max(1, (c.spread+remainders)*c.scale)
		fits := candidate <= 1.5*smallest && math.Abs(tier[0].rest) <= mostUnits*candidate
		if fits && candidate > (below+remainders)*(1+0x1p-20) && own < cost {
			unit, cost = candidate, own
		}
	}
	return unit, cost
}

func (c *compression) lowerByUnit(list, tier []*largeNumber, unit float64) (spread float64) {
	tier, counts := slices.Clone(tier), make([]float64, len(tier))
	for k, n := range tier {
		remainder := math.Remainder(n.rest, unit)
		counts[k], n.rest = math.Round((n.rest-remainder)/unit), remainder
	}
	spread = c.lowerTiers(list)
	_, exponent := math.Frexp(max(spread*(1+0x1p-20), 0.5))
	step, given := exact.Value(math.Ldexp(1, exponent)), exact.Value(unit)
	if given.Mul(given, powerOfTen(c.places)); step.Cmp(given) > 0 {
		step = given
	}
	size, _ := step.Float64()
	for k, n := range tier {
		steps := exact.Value(counts[k])
		n.lowered.Add(n.lowered, steps.Mul(steps, step))
		spread += float64(n.reach * math.Abs(counts[k]) * size)
	}
	return spread
}

func (c *compression) lowerAsAWhole(tier []*largeNumber, below float64) (spread float64) {
	var total float64
	for _, n := range tier {
		total += n.spread()
	}
	factor := min(c.scale, max(c.room(below)/total, 4*max(1, below)/math.Abs(tier[len(tier)-1].rest)))
	for _, n := range tier {
		n.lowered.Add(n.lowered, exact.Value(math.Round(n.rest*factor)))
		n.rest, n.fraction = 0, new(big.Rat)
	}
	c.scaled, c.reorders = true, true
	return below + float64(total*factor)
}

// leastShortfall is the least by which the model's energy, in steps, can be above that of its restated terms.
func (c *compression) leastShortfall(m *Model) *big.Rat {
	total, zero, sign := new(big.Rat), new(big.Rat), exact.Value(float64(1-2*len(m.negated)))
	m.eachRange(func(r termRange) {
		if !slices.ContainsFunc(r.numbers, isLarge) {
			return
		}
		var least *big.Rat
		for _, w := range r.numbers {
			for _, corner := range r.corners {
				own := zero
				if shortfall, ok := c.shortfall[w]; ok && corner[0]*corner[1] != 0 {
					own = exact.Value(corner[0])
					own.Mul(own.Mul(own, exact.Value(corner[1])), sign).Mul(own, shortfall)
				}
				if least == nil || own.Cmp(least) < 0 {
					least = own
				}
			}
		}
		total.Add(total, least)
	})
	return total
}
