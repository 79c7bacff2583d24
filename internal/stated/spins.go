package stated

import (
	"cmp"
	"fmt"
	"math"

	"qpbf/core"
)

// MostSpins bounds the degree of a product of spins, which is a sum of 2^degree products of bits.
const MostSpins = 16

// Spins are weights times products of bits, in which 0 stands for -1.
type Spins struct {
	degrees, variables []int32
	weights            []float64
}

// Add adds w times the product of the factors' variables, as spins.
func (t *Spins) Add(w float64, factors []core.Assignment) {
	t.degrees, t.weights = append(t.degrees, int32(len(factors))), append(t.weights, w)
	for _, a := range factors {
		t.variables = append(t.variables, index(a.Variable))
	}
}

func (t *Spins) kind() string { return "spins" }

func (t *Spins) fields() []field {
	return []field{{"degrees", &t.degrees}, {"variables", &t.variables}, {"weights", &t.weights}}
}

func (t *Spins) check(d *domains) error {
	for _, u := range t.variables {
		if err := d.checkBit(int(u)); err != nil {
			return err
		}
	}
	if degree := t.degree(); degree > MostSpins {
		return fmt.Errorf("a product has %d spins, and may have at most %d", degree, MostSpins)
	}
	return cmp.Or(checkLengths(t.degrees, len(t.weights), len(t.variables)), checkWeights(t.weights...))
}

func (t *Spins) degree() int { return longest(t.degrees) }

func (t *Spins) addEnergy(s *sum, _ *domains, values []int64) {
	for k, variables := range pieces(t.variables, t.degrees) {
		w := t.weights[k]
		for _, u := range variables {
			w *= float64(2*values[u] - 1)
		}
		s.add(w)
	}
}

func (t *Spins) eachRange(_ *domains, visit func(termRange)) { visitEach(t.weights, eitherWay, visit) }

func (t *Spins) mapped(change func(float64) float64) terms {
	return &Spins{t.degrees, t.variables, mapAll(t.weights, change)}
}

// count has a pair for each factor of each product of bits. Each spin stands in half of those.
func (t *Spins) count(l *lowering) {
	for _, degree := range t.degrees {
		l.size.Pairs += math.Ldexp(float64(degree), int(degree)-1)
	}
}

func (t *Spins) lower(l *lowering) {
	for k, variables := range pieces(t.variables, t.degrees) {
		for subset := range 1 << len(variables) {
			w, factors := t.weights[k], []core.Assignment(nil)
			for place, u := range variables {
				if subset>>place&1 == 0 {
					w = -w
				} else {
					w, factors = 2*w, append(factors, l.literal(int(u), 1))
				}
			}
			l.addMonomial(w, factors)
		}
	}
}
