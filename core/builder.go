package core

import (
	"fmt"
	"math"

	"qpbf/internal/exact"
)

// A Builder collects terms in any order. Repeated terms add up. The first pair
// decides the function's [Form]. A mistake, such as an index out of range, is
// kept and returned by [Builder.Build].
//
// Memory grows with the terms added, not with the number of variables claimed.
type Builder struct {
	n        int
	form     Form
	constant exact.Sum
	linear   []exact.Running
	// Pairs sit in blocks so that growing never copies them.
	blocks [][]pair
	pairs  int
	// disordered is set once a pair has not come after the last, or has underflowed to zero.
	disordered bool
	last       uint64
	rounding   float64
	err        error
}

type pair struct {
	u, v int32
	w    float64
}

const largestBlock = 1 << 16

// NewBuilder starts the zero function of n variables, numbered from 0.
func NewBuilder(n int) *Builder {
	b := &Builder{}
	b.Grow(n)
	return b
}

// Grow raises the number of variables to at least n.
func (b *Builder) Grow(n int) {
	if n < 0 || n > math.MaxInt32 {
		b.fail(fmt.Errorf("a function cannot have %d variables", n))
		return
	}
	b.n = max(b.n, n)
}

// AddConstant adds w.
func (b *Builder) AddConstant(w float64) {
	if math.IsNaN(w) || math.IsInf(w, 0) {
		b.fail(fmt.Errorf("the constant term %v is not finite", w))
		return
	}
	b.constant.Add(w)
}

// AddLinear adds w·x[u].
func (b *Builder) AddLinear(u int, w float64) {
	if !b.has(u) {
		b.outOfRange(u)
		return
	}
	if u >= len(b.linear) {
		b.linear = append(b.linear, make([]exact.Running, u+1-len(b.linear))...)
	}
	b.rounding += b.linear[u].Add(w)
}

// AddProduct adds w·x[u]·x[v], which is w·x[u] when u equals v.
func (b *Builder) AddProduct(u, v int, w float64) {
	if u == v {
		b.AddLinear(u, w)
		return
	}
	b.addPair(Product, u, v, w)
}

// AddCut adds w when x[u] and x[v] differ.
func (b *Builder) AddCut(u, v int, w float64) {
	if u == v {
		w = 0
	}
	b.addPair(Cut, u, v, w)
}

// AddUnary adds e0 when x[u] is 0 and e1 when it is 1. The field h of a spin is
// AddUnary(u, -h, h).
func (b *Builder) AddUnary(u int, e0, e1 float64) {
	b.AddConstant(e0)
	b.AddLinear(u, e1)
	b.AddLinear(u, -e0)
}

// AddPairwise adds a table: e01 is the value when x[u] is 0 and x[v] is 1. The
// coupling j of two spins is AddPairwise(u, v, j, -j, -j, j).
func (b *Builder) AddPairwise(u, v int, e00, e01, e10, e11 float64) {
	if u == v {
		b.AddUnary(u, e00, e11)
		return
	}
	b.AddConstant(e00)
	if e00 == e01 && e00 == e10 {
		b.AddProduct(u, v, b.difference(e11, e00))
		return
	}
	both, across := b.difference(e11, e00), b.difference(e10, e01)
	b.AddLinear(u, both/2)
	b.AddLinear(u, across/2)
	b.AddLinear(v, both/2)
	b.AddLinear(v, -across/2)
	b.AddCut(u, v, b.difference(b.difference(e01, e00), b.difference(e11, e10))/2)
}

func (b *Builder) difference(x, y float64) float64 {
	d, lost := exact.TwoSum(x, -y)
	b.rounding += math.Abs(lost)
	return d
}

func (b *Builder) addPair(form Form, u, v int, w float64) {
	switch {
	case !b.has(u):
		b.outOfRange(u)
		return
	case !b.has(v):
		b.outOfRange(v)
		return
	case w == 0:
		return
	}
	if len(b.blocks) == 0 {
		b.form = form
		b.blocks = [][]pair{make([]pair, 0, 16)}
	}
	if form != b.form {
		var ends float64
		w, ends = convertPair(b.form, w)
		b.AddLinear(u, ends)
		b.AddLinear(v, ends)
	}
	block := &b.blocks[len(b.blocks)-1]
	if len(*block) == cap(*block) {
		b.blocks = append(b.blocks, make([]pair, 0, min(2*cap(*block), largestBlock)))
		block = &b.blocks[len(b.blocks)-1]
	}
	u, v = min(u, v), max(u, v)
	*block = append(*block, pair{int32(u), int32(v), w})
	place := uint64(u)<<32 | uint64(v)
	b.pairs, b.disordered, b.last = b.pairs+1, b.disordered || place <= b.last || w == 0, place
}

func (b *Builder) has(u int) bool { return uint(u) < uint(b.n) }

func (b *Builder) outOfRange(u int) {
	b.fail(fmt.Errorf("variable %d is out of range: there are %d, numbered from 0", u, b.n))
}

func (b *Builder) fail(err error) {
	if b.err == nil {
		b.err = err
	}
}

// Build returns the sum of the terms added so far.
func (b *Builder) Build() (*Function, error) {
	if b.err != nil {
		return nil, b.err
	}
	linear := make([]float64, b.n)
	for u, sum := range b.linear {
		linear[u] = sum.High
		b.rounding += math.Abs(sum.Low)
	}
	start, other, weight := b.rows()
	return NewFunction(b.form, b.constant.Nearest(), linear, start, other, weight)
}

// Rounding bounds how far, at any labeling, the built function can be from the
// exact sum of its terms, apart from the constant. It is 0 when nothing was
// rounded. Call it after [Builder.Build].
func (b *Builder) Rounding() float64 {
	// Doubling covers the rounding of this sum itself.
	return 2 * b.rounding
}
