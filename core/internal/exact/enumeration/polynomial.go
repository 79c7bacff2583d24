package enumeration

import (
	"cmp"
	"math"
	"math/big"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/base/exact"
	"qpbf/core/internal/model"
	"qpbf/core/internal/model/signed"
	"qpbf/core/internal/model/view"
)

// A polynomial is the function of the free variables without its constant, in
// whole multiples of its finest bit. The weight of x[u]·x[v] is at [u][v] for v ≤ u.
type polynomial [][]big.Int

func newPolynomial(n int) polynomial {
	f := make(polynomial, n)
	for u := range f {
		f[u] = make([]big.Int, u+1)
	}
	return f
}

func (f polynomial) at(u, v int32) *big.Int { return &f[max(u, v)][min(u, v)] }

func polynomialOf(g *core.Function, literals model.Substitution, n int, m *meter) polynomial {
	var extent exact.Extent
	_, _, pairGrain := g.PairSizes()
	extent.Add(g.Linear()...)
	if g.M() > 0 {
		extent.Add(pairGrain)
	}
	f, grain := newPolynomial(n), extent.Grain()
	var w big.Int
	for u := range view.Of(g).Variables(m.stopped) {
		a := literals[u]
		if a.Variable != model.None {
			f.addLinear(a, inGrains(&w, g.Linear()[u], grain))
		}
		others, weights := g.Row(u)
		m.work += termWork * int64(1+len(others))
		for k, v := range others {
			switch b := literals[v]; {
			case a.Variable == model.None && b.Variable == model.None:
			case g.Form() == core.Product:
				f.addProduct(a, b, inGrains(&w, weights[k], grain))
			default:
				f.addCut(a, b, inGrains(&w, weights[k], grain))
			}
		}
	}
	return f
}

func polynomialOfCut(g *signed.Graph, literals model.Substitution) polynomial {
	var w big.Int
	f, grain := newPolynomial(g.N-1), uint(128)
	for _, e := range g.Edges {
		if !e.Weight.IsZero() {
			grain = min(grain, e.Weight.Big(&w).TrailingZeroBits())
		}
	}
	for _, e := range g.Edges {
		f.addCut(literals[e.U], literals[e.V], w.Rsh(e.Weight.Big(&w), grain))
	}
	return f
}

// addCut uses w up.
func (f polynomial) addCut(a, b model.Literal, w *big.Int) {
	f.addLinear(a, w)
	f.addLinear(b, w)
	f.addProduct(a, b, w.Neg(w.Lsh(w, 1)))
}

// inGrains sets z to w/2^grain, which is whole.
func inGrains(z *big.Int, w float64, grain int) *big.Int {
	const mantissaBits = 53
	fraction, exponent := math.Frexp(w)
	z.SetInt64(int64(fraction * (1 << mantissaBits)))
	shift := exponent - mantissaBits - grain
	if shift < 0 {
		return z.Rsh(z, uint(-shift))
	}
	return z.Lsh(z, uint(shift))
}

func (f polynomial) add(u, v int32, negated uint8, w *big.Int) {
	if u == model.None || v == model.None {
		return
	}
	if sum := f.at(u, v); negated == 1 {
		sum.Sub(sum, w)
	} else {
		sum.Add(sum, w)
	}
}

func (f polynomial) addLinear(a model.Literal, w *big.Int) {
	f.add(a.Variable, a.Variable, a.Opposite, w)
}

func (f polynomial) addProduct(a, b model.Literal, w *big.Int) {
	if a.Opposite == 1 {
		f.addLinear(b, w)
	}
	if b.Opposite == 1 {
		f.addLinear(a, w)
	}
	f.add(a.Variable, b.Variable, a.Opposite^b.Opposite, w)
}

// heavyLast renames the variables, in the literals too, so that those with the
// largest weights get the high bits. They are set first, and bounds are then tighter.
func (f polynomial) heavyLast(literals model.Substitution) polynomial {
	n := int32(len(f))
	reach, order := make([]big.Int, n), make([]int32, n)
	var size big.Int
	for u := range n {
		order[u] = u
		for v := range n {
			reach[u].Add(&reach[u], size.Abs(f.at(u, v)))
		}
	}
	slices.SortFunc(order, func(u, v int32) int { return cmp.Or(reach[u].Cmp(&reach[v]), cmp.Compare(u, v)) })
	sorted, names := newPolynomial(len(f)), make([]int32, n)
	for u, old := range order {
		names[old] = int32(u)
		for v := range sorted[u] {
			sorted[u][v].Set(f.at(old, order[v]))
		}
	}
	literals.Rename(names)
	return sorted
}

// levelBits is the width of a level's total. It leaves room for what the level above hands down.
const levelBits = 61

// levels cuts the weights into digits, from the top, and uses f up. Powers of
// two that no weight has are passed over, so 1e270 beside 0.1 takes two levels.
func (f polynomial) levels(low int) (levels []*level) {
	var digit big.Int
	rest, above := f.total(), 0
	for len(levels) == 0 || rest.Sign() != 0 {
		shift := max(0, rest.BitLen()-levelBits)
		l, shortest := &level{rise: uint(max(0, above-shift))}, f.shortestDigit(shift)
		for u := range f {
			for v := range f[u] {
				w := &f[u][v]
				if w.BitLen()-shift < shortest {
					continue
				}
				digit.Rsh(digit.Abs(w), uint(shift))
				l.weights[u][v] = int64(w.Sign()) * digit.Int64()
				w.Sub(w, digit.Lsh(digit.SetInt64(l.weights[u][v]), uint(shift)))
			}
		}
		rest, above = f.total(), shift
		l.doubt = digit.Rsh(rest, uint(shift)).Int64()
		l.tabulate(len(f), low)
		levels = append(levels, l)
	}
	return levels
}

func (f polynomial) total() *big.Int {
	var total, size big.Int
	for u := range f {
		for v := range f[u] {
			total.Add(&total, size.Abs(&f[u][v]))
		}
	}
	return &total
}

// shortestDigit is the length in bits below which a weight is left whole for the
// next level. Short digits would tell few labelings apart, and yet cost a scan.
// The cut is made in the widest gap between lengths, to keep like weights together.
func (f polynomial) shortestDigit(shift int) int {
	const least, most = 8, 40
	if shift == 0 {
		return 0
	}
	var taken [levelBits + 1]bool
	for u := range f {
		for v := range f[u] {
			taken[max(0, f[u][v].BitLen()-shift)] = true
		}
	}
	shortest, widest, gap := least, 0, 0
	for length := least; length <= most; length++ {
		if gap++; taken[length] {
			gap = 0
		}
		if gap > widest {
			shortest, widest = length, gap
		}
	}
	return shortest
}
