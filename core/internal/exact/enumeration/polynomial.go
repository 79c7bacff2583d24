package enumeration

import (
	"cmp"
	"math"
	"math/big"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/model"
	"qpbf/core/internal/model/signed"
	"qpbf/internal/exact"
)

const (
	// levelBits is the width of a level's total. It leaves room for what the level above hands down.
	levelBits = 61
	// A level leaves out the weights below some length in bits, from shortestCut to longestCut.
	shortestCut, longestCut = 8, 40
)

// A polynomial is the function of the free variables without its constant, in
// integer multiples of its finest bit. The weight of x[u]·x[v] is at [u][v] for v ≤ u.
type polynomial [][]big.Int

func newPolynomial(n int) polynomial {
	f := make(polynomial, n)
	for u := range f {
		f[u] = make([]big.Int, u+1)
	}
	return f
}

func (f polynomial) at(u, v int32) *big.Int { return &f[max(u, v)][min(u, v)] }

func polynomialOf(g *core.Function, literals model.Substitution, n int, b *budget.Budget) polynomial {
	var extent exact.Extent
	_, _, pairGrain := g.PairSizes()
	extent.Add(g.Linear()...)
	if g.M() > 0 {
		extent.Add(pairGrain)
	}
	out := &grainSink{polynomial: newPolynomial(n), grain: extent.Grain()}
	(&model.Emitter{Out: out}).Function(g, literals, b.Stopped)
	b.Spend(termWork * int64(g.N()+g.M()))
	return out.polynomial
}

// A grainSink adds terms to a polynomial, in multiples of 2^grain.
type grainSink struct {
	polynomial
	grain int
	w     big.Int
}

func (s *grainSink) AddLinear(u int, w float64) { s.AddProduct(u, u, w) }
func (s *grainSink) AddProduct(u, v int, w float64) {
	s.add(int32(u), int32(v), inGrains(&s.w, w, s.grain))
}
func (s *grainSink) AddCut(u, v int, w float64) {
	s.addCut(int32(u), int32(v), inGrains(&s.w, w, s.grain))
}

func polynomialOfCut(g *signed.Graph) polynomial {
	var w big.Int
	f, grain := newPolynomial(g.N-1), uint(128)
	for _, e := range g.Edges {
		if !e.Weight.IsZero() {
			grain = min(grain, e.Weight.Big(&w).TrailingZeroBits())
		}
	}
	for _, e := range g.Edges {
		f.addCut(e.U-1, e.V-1, w.Rsh(e.Weight.Big(&w), grain))
	}
	return f
}

// addCut uses w up.
func (f polynomial) addCut(u, v int32, w *big.Int) {
	f.add(u, u, w)
	f.add(v, v, w)
	f.add(u, v, w.Neg(w.Lsh(w, 1)))
}

// inGrains sets z to w/2^grain, which is an integer.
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

func (f polynomial) add(u, v int32, w *big.Int) {
	if u != model.None && v != model.None {
		f.at(u, v).Add(f.at(u, v), w)
	}
}

// heavyLast renames the variables, in the literals too, so that those with the
// largest weights get the high bits. They are set first, and bounds are then tighter.
func (f polynomial) heavyLast(literals model.Substitution) (polynomial, model.Substitution) {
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
	sorted, names := newPolynomial(len(f)), make(model.Substitution, n)
	for u, old := range order {
		names[old] = model.LiteralOf(int32(u), 0)
		for v := range sorted[u] {
			sorted[u][v].Set(f.at(old, order[v]))
		}
	}
	return sorted, literals.Then(names)
}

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
	if shift == 0 {
		return 0
	}
	var taken [levelBits + 1]bool
	for u := range f {
		for v := range f[u] {
			taken[max(0, f[u][v].BitLen()-shift)] = true
		}
	}
	shortest, widest, gap := shortestCut, 0, 0
	for length := shortestCut; length <= longestCut; length++ {
		if gap++; taken[length] {
			gap = 0
		}
		if gap > widest {
			shortest, widest = length, gap
		}
	}
	return shortest
}
