// Package enumeration finds the exact minimum of a small problem by going
// through its labelings, whatever its weights and constraints.
//
// A labeling of the free variables is a code with a bit for each. A depth-first
// search sets the high bits and drops what a bound rules out. The codes that
// share them are a block, which is scanned in one tight loop. Energies are
// integers of any length, cut into levels of 64 bits, and a lower level is
// computed only where those above it leave a comparison open.
package enumeration

import (
	"math"
	"math/bits"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/model"
	"qpbf/core/internal/model/signed"
)

// [Minimum] takes up to Most free variables. With up to Largest it takes a fraction of a second, whatever the problem.
const Largest, Most = 26, 40

// Work is about the nanoseconds for n free variables, or the largest int64 if they are too many.
func Work(n int) int64 {
	if n > Most {
		return math.MaxInt64
	}
	codes := int64(1) << n
	return 100_000 + min(codes/8, 1_000_000+codes/50)
}

// Work is counted in about a nanosecond a unit.
const (
	termWork      = 30 // reading one term of the problem
	nodeWork      = 60
	candidateWork = 8
	screenWork    = 1000
)

// A code is a labeling of the free variables, with a bit for each.
type code = uint64

// Minimum is a labeling whose exact sum of terms is the lowest of all that are
// feasible and agree with the fixings and merges, or nil if there is none. The
// problem must be valid and refreshed. Its own labeling wins a tie, and scaling
// the weights by a power of two changes nothing.
//
// If the budget ends first, or more than [Most] variables are free, finished
// is false and x is the best so far, or nil.
func Minimum(p *core.Problem, b *budget.Budget) (x core.Labeling, finished bool) {
	return first(Lowest(p, 1, nil, b))
}

func first(xs []core.Labeling, finished bool) (core.Labeling, bool) {
	if len(xs) == 0 {
		return nil, finished
	}
	return xs[0], finished
}

func (s *search) solve(p *core.Problem) (xs []core.Labeling, finished bool) {
	literals := model.SubstitutionOf(p)
	n := len(literals.Renumber())
	if n > Most {
		return nil, false
	}
	f := polynomialOf(p.Function, literals, n, s.Budget)
	if s.Poll() {
		return nil, false
	}
	return s.lowest(p, f, literals)
}

// MinimumCut is [Minimum] for a graph, whose node 0 it labels 0.
func MinimumCut(g *signed.Graph, stopped func() bool) (x core.Labeling, finished bool) {
	if g.N-1 > Most {
		return nil, false
	}
	literals := make(model.Substitution, g.N)
	for u := range literals {
		literals[u] = model.LiteralOf(int32(u)-1, 0)
	}
	s := &search{Budget: budget.Until(stopped), list: shortlist{room: 1}}
	return first(s.lowest(&core.Problem{}, polynomialOfCut(g), literals))
}

// lowest takes only the restrictions and the labeling from p.
func (s *search) lowest(p *core.Problem, f polynomial, literals model.Substitution) (xs []core.Labeling, finished bool) {
	n := len(f)
	f, literals = f.heavyLast(literals)
	s.n, s.low = n, min(n, mostLowBits, 3+n/3)
	s.levels, s.sieve = f.levels(s.low), newSieve(p, literals, n, s.low, s.Budget)
	if s.Poll() {
		return nil, false
	}
	s.literals, s.list.levels = literals, s.levels
	if n >= screenBits+5 {
		s.screen = newScreen(s.levels[0], n)
	}
	if p.Labeling != nil {
		s.suggest(encode(p.Labeling, literals))
	}
	s.descend(n, 0)
	xs = s.listed()
	return xs, !s.Ended()
}

func encode(x core.Labeling, literals model.Substitution) (c code) {
	for u, l := range literals {
		if !l.Fixed() {
			c |= code(x[u]^l.Opposite()) << l.Variable()
		}
	}
	return c
}

func decode(c code, y core.Labeling) core.Labeling {
	for u := range y {
		y[u] = uint8(c >> u & 1)
	}
	return y
}

// sumOver adds up the weights at the bits of c.
func sumOver(weights *[Most]int64, c code) (sum int64) {
	for ; c != 0; c &= c - 1 {
		sum += weights[bits.TrailingZeros64(c)]
	}
	return sum
}
