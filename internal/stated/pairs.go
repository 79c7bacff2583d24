package stated

import (
	"cmp"
	"fmt"
	"math"
)

// Pairs are products of the values of two variables of any domain, which rows have as terms.
type Pairs struct{ first, second []int32 }

// Add appends x[u]·x[v], which is a square if u equals v, and returns its number.
func (p *Pairs) Add(u, v int) int {
	p.first, p.second = append(p.first, index(u)), append(p.second, index(v))
	return len(p.first) - 1
}

// Len counts them.
func (p *Pairs) Len() int { return len(p.first) }

// At has the variables of the k-th. In a checked model a float64 holds each value of their product.
func (p *Pairs) At(k int) (u, v int) { return int(p.first[k]), int(p.second[k]) }

func (p *Pairs) fields() []field { return []field{{"first", &p.first}, {"second", &p.second}} }

// PairFits reports whether a row can have the product of two such variables.
func PairFits(a, b Domain) bool {
	reach := func(d Domain) float64 { return math.Abs(float64(d.Lowest)) + float64(d.Highest-d.Lowest) }
	return reach(a)*reach(b) <= largestValue
}

func (p *Pairs) check(d *domains) error {
	if len(p.first) != len(p.second) {
		return errLengths
	}
	for k := range p.first {
		u, v := p.At(k)
		if err := cmp.Or(checkIndex(u, d.n), checkIndex(v, d.n)); err != nil {
			return err
		}
		if !PairFits(d.Domain(u), d.Domain(v)) {
			return fmt.Errorf("the product of the variables %d and %d must stay below 2^53", u, v)
		}
	}
	return nil
}

// A pairExpansion multiplies two expansions out. Each product of two bits is a joint, which is a hidden bit, from first on.
type pairExpansion struct {
	a, b  expansion
	first int
}

// expandPairs returns the number of joints. Their bits follow those of the RowProducts.
func (m *Model) expandPairs(l *lowering) (joints int) {
	l.pairs, l.firstPair = make([]pairExpansion, m.RowPairs.Len()), m.n+m.RowProducts.Len()
	for k := range l.pairs {
		u, v := m.RowPairs.At(k)
		l.pairs[k] = pairExpansion{l.expansion(u), l.expansion(v), l.ownBits + m.RowProducts.Len() + joints}
		joints = min(joints+l.pairs[k].joints(), math.MaxInt32) // That is past every limit.
	}
	return joints
}

// pair is nil unless the variable of a row is one.
func (l *lowering) pair(u int) *pairExpansion {
	if u < l.firstPair {
		return nil
	}
	return &l.pairs[u-l.firstPair]
}

// firstWeighted skips the bit of the label 0.
func (e expansion) firstWeighted() int { return int(mark(e.oneHot)) }

func (p pairExpansion) joints() int {
	a, b := p.a.bits()-p.a.firstWeighted(), p.b.bits()-p.b.firstWeighted()
	switch {
	case p.a != p.b:
		return a * b
	case p.a.oneHot:
		return 0
	}
	return a * (a - 1) / 2
}

// eachJoint visits the bits i of a and j of b that each joint has, in order.
func (p pairExpansion) eachJoint(visit func(i, j int)) {
	for i := p.a.firstWeighted(); i < p.a.bits() && (p.a != p.b || !p.a.oneHot); i++ {
		from := p.b.firstWeighted()
		if p.a == p.b {
			from = i + 1
		}
		for j := from; j < p.b.bits(); j++ {
			visit(i, j)
		}
	}
}

// eachBit visits the bits with what they add to the product of the offsets.
func (p pairExpansion) eachBit(visit func(bit int, value float64)) {
	own := func(e expansion, factor func(weight float64) float64) {
		for k := e.firstWeighted(); k < e.bits(); k++ {
			if value := e.weight(k) * factor(e.weight(k)); value != 0 {
				visit(e.first+k, value)
			}
		}
	}
	times, bit := 1.0, p.first
	if p.a == p.b {
		own(p.a, func(weight float64) float64 { return weight + p.a.offset + p.a.offset })
		times = 2
	} else {
		own(p.a, func(float64) float64 { return p.b.offset })
		own(p.b, func(float64) float64 { return p.a.offset })
	}
	p.eachJoint(func(i, j int) {
		visit(bit, times*p.a.weight(i)*p.b.weight(j))
		bit++
	})
}
