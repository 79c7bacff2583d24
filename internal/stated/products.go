package stated

import "cmp"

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
		for _, half := range twoProduct(w, factor(t.first[k])) {
			parts := twoProduct(half, factor(t.second[k]))
			s.add(parts[:]...)
		}
	}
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

// multiplyOut adds w·a·b.
func (l *lowering) multiplyOut(a, b expansion, w float64) {
	times := func(x, y float64) float64 { return l.weigh(float64(w * x * y)) }
	if a.offset != 0 && b.offset != 0 {
		l.quadratic.AddConstant(times(a.offset, b.offset))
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
