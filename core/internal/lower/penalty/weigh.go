package penalty

import (
	"fmt"
	"math"
	"slices"
)

// shortBits is the length of a weight that has to be rounded up.
const shortBits = 8

// weigh puts each piece's weight above its cost. Any multiple of the function's grain
// is enough if no coefficient then rounds. Otherwise the margin covers the rounding.
func (m *Model) weigh(costs []float64, o *objective) (weights []float64, rounding float64, err error) {
	// Solvers compare rounded energies, so the margin must show in those too.
	tolerable := o.tolerable()
	margin := max(4*tolerable, 0x1p-50*(o.extent.Total+math.Abs(o.Constant())))
	grain := math.Ldexp(1, o.extent.Grain())
	step := grain
	if grain < 1 {
		step = max(grain, math.Ldexp(1, math.Ilogb(margin)))
	}
	weights = make([]float64, len(costs))
	for k, cost := range costs {
		weights[k] = cost + step
	}
	if len(weights) == 0 || o.doubt == 0 && slices.Max(m.loads(weights, o)) <= math.Ldexp(grain, exactBits) {
		return weights, 0, nil
	}
	for k, cost := range costs {
		weights[k] = shortened(cost + float64(margin))
	}
	// A coefficient is rounded as a product, as a sum, and when a writer changes its form.
	for _, load := range m.loads(weights, o) {
		rounding += float64(0x1p-51 * load)
	}
	if !(rounding < tolerable) {
		return nil, 0, fmt.Errorf("float64 cannot keep the optimum beside the penalty of %s: rounding could move an energy by %.2g, and the function's weights allow %.2g",
			m.describe(m.heaviest(weights)), rounding, tolerable)
	}
	return weights, rounding, nil
}

// shortened is a number a little above the value, whose few bits keep its products exact.
func shortened(value float64) float64 {
	fraction, exponent := math.Frexp(value)
	return math.Ldexp(math.Floor(fraction*(1<<shortBits))+1, exponent-shortBits)
}

// load bounds the total size of the piece's coefficients at a variable, for each unit of its term's size.
func (c *piece) load(weight float64) float64 {
	return 2 * weight * (float64(totalSize(c.Terms)+totalSize(c.slack)) + math.Abs(float64(c.Possible.Lower)) + 1)
}

// loads bounds the total size of the coefficients at each variable that a penalty touches.
func (m *Model) loads(weights []float64, o *objective) []float64 {
	loads := make([]float64, m.n)
	for k, c := range m.pieces {
		load := c.load(weights[k])
		for _, t := range c.allTerms() {
			loads[t.Variable] += float64(load * float64(t.Size()))
		}
	}
	for u, reach := range o.reach {
		if loads[u] > 0 {
			loads[u] += reach
		}
	}
	return loads
}

// heaviest is the number of the piece with the largest coefficients.
func (m *Model) heaviest(weights []float64) (number int) {
	var most float64
	for k, c := range m.pieces {
		if load := c.load(weights[k]) * float64(totalSize(c.Terms)); load > most {
			most, number = load, c.number
		}
	}
	return number
}
