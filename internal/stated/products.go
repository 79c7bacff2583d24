package stated

import (
	"cmp"
	"math"

	"qpbf/internal/exact"
)

// None stands for a variable that a product lacks.
const None = -1

// Products are weights times the values of two variables, of one, or of none.
type Products struct {
	first, second []int32
	weights       []float64
}

// Add adds w·x[u]·x[v]. Either variable may be [None].
func (t *Products) Add(u, v int, w float64) {
	t.first, t.second, t.weights = append(t.first, index(u)), append(t.second, index(v)), append(t.weights, w)
}

func (t *Products) kind() string { return "products" }

func (t *Products) fields() []field {
	return []field{{"first", &t.first}, {"second", &t.second}, {"weights", &t.weights}}
}

func (t *Products) check(d *domains) error {
	if len(t.first) != len(t.weights) || len(t.second) != len(t.weights) {
		return errLengths
	}
	checkFactor := func(u int32) error {
		if u == None {
			return nil
		}
		return checkIndex(int(u), d.n)
	}
	for k, w := range t.weights {
		if err := cmp.Or(checkFactor(t.first[k]), checkFactor(t.second[k]), checkWeights(w)); err != nil {
			return err
		}
	}
	return nil
}

func (t *Products) degree() int { return 2 }

func (t *Products) addEnergy(s *sum, _ *domains, values []int64) {
	factor := func(u int32) float64 {
		if u == None {
			return 1
		}
		return float64(values[u])
	}
	for k, w := range t.weights {
		s.addTimes(w, factor(t.first[k]), factor(t.second[k]))
	}
}

func (t *Products) eachRange(d *domains, visit func(termRange)) {
	ends := func(u int32) (lowest, highest float64) {
		if u == None {
			return 1, 1
		}
		domain := d.Domain(int(u))
		return float64(domain.Lowest), float64(domain.Highest)
	}
	var corners [][2]float64
	for k, u := range t.first {
		a, b := ends(u)
		c, d := ends(t.second[k])
		if corners = append(corners[:0], [2]float64{a, c}, [2]float64{b, d}); u != t.second[k] {
			corners = append(corners, [2]float64{a, d}, [2]float64{b, c})
		} else if a < 0 && b > 0 {
			corners = append(corners, [2]float64{})
		}
		visit(termRange{t.weights[k : k+1], corners})
	}
}

func (t *Products) mapped(change func(float64) float64) terms {
	return &Products{t.first, t.second, mapAll(t.weights, change)}
}

func (t *Products) count(l *lowering) {
	for k, w := range t.weights {
		a, b := l.factor(t.first[k]), l.factor(t.second[k])
		l.size.Entries += float64(a.bits()*int(mark(a.oneHot)) + b.bits()*int(mark(b.oneHot)))
		switch bits := float64(a.bits()); {
		case w == 0:
		case a == b:
			l.size.Pairs += bits * (bits - 1) / 2
		default:
			l.size.Pairs += bits * float64(b.bits())
		}
	}
}

func (t *Products) lower(l *lowering) {
	for k, w := range t.weights {
		if w != 0 {
			l.multiplyOut(l.factor(t.first[k]), l.factor(t.second[k]), l.weigh(w))
		}
	}
}

func (l *lowering) factor(u int32) expansion {
	if u == None {
		return expansion{offset: 1}
	}
	return l.expansion(int(u))
}

// product is w·x·y as rounded, and then what the roundings lost.
func product(w, x, y float64) [4]float64 {
	half := exact.TwoProduct(w, x)
	high, low := exact.TwoProduct(half[0], y), exact.TwoProduct(half[1], y)
	return [4]float64{high[0], high[1], low[0], low[1]}
}

// multiplyOut adds w·a·b.
func (l *lowering) multiplyOut(a, b expansion, w float64) {
	times := func(x, y float64) float64 {
		parts := product(w, x, y)
		l.rounding += math.Abs(parts[1]) + math.Abs(parts[2]) + math.Abs(parts[3]) + exact.Rounding(w, x*y)
		return l.weigh(parts[0])
	}
	if a.offset != 0 && b.offset != 0 {
		for _, part := range product(w, a.offset, b.offset) {
			l.quadratic.AddConstant(l.weigh(part))
		}
	}
	for j := 0; j < b.bits() && a.offset != 0; j++ {
		l.quadratic.AddLinear(b.first+j, times(a.offset, b.weight(j)))
	}
	for i := range a.bits() {
		if b.offset != 0 {
			l.quadratic.AddLinear(a.first+i, times(b.offset, a.weight(i)))
		}
		for j := range b.bits() {
			if a != b || i == j {
				l.quadratic.AddProduct(a.first+i, b.first+j, times(a.weight(i), b.weight(j)))
			} else if i < j { // A square has each pair twice.
				l.quadratic.AddProduct(a.first+i, b.first+j, times(2*a.weight(i), b.weight(j)))
			}
		}
	}
}
