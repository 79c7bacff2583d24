package stated

import (
	"math"
	"math/bits"
	"slices"
	"strconv"

	"qpbf/core"
)

// An expansion states a value as offset plus a number from 0 to span, in consecutive bits from first on.
type expansion struct {
	offset float64
	span   uint64
	first  int
	// oneHot is set if there is a bit for each number.
	oneHot bool
}

func (e expansion) bits() int {
	if e.oneHot {
		return int(e.span) + 1
	}
	return bits.Len64(e.span)
}

// weight caps the top bit of an integer, so that every pattern of the bits is in range.
func (e expansion) weight(bit int) float64 {
	if e.oneHot {
		return float64(bit)
	}
	return float64(min(1<<bit, e.span-(1<<bit-1)))
}

// reach bounds the size of the value, and of each part of it.
func (e expansion) reach() float64 { return math.Abs(e.offset) + float64(e.span) }

func (e expansion) isBit() bool { return e.offset == 0 && e.span == 1 }

// An encoding gives the variables their bits, in order.
type encoding struct {
	*domains
	// firsts has each variable's first bit. It is nil if each variable is one.
	firsts    []int
	ownBits   int
	hasOneHot bool
}

func newEncoding(d *domains) encoding {
	e := encoding{domains: d, ownBits: d.n}
	if !d.Encoded() {
		return e
	}
	e.firsts, e.ownBits = make([]int, d.n), 0
	for u := range d.n {
		e.firsts[u] = e.ownBits
		own := e.expansion(u)
		e.ownBits, e.hasOneHot = e.ownBits+own.bits(), e.hasOneHot || own.oneHot
	}
	return e
}

// first is the first bit of variable u. The products in rows follow the variables, as bits.
func (e *encoding) first(u int) int {
	if u >= len(e.firsts) {
		return e.ownBits + u - e.n
	}
	return e.firsts[u]
}

func (e *encoding) expansion(u int) expansion {
	if u >= e.n || e.Domain(u).isBit() {
		return expansion{span: 1, first: e.first(u)}
	}
	d := e.Domain(u)
	return expansion{float64(d.Lowest), uint64(d.Highest - d.Lowest), e.first(u), d.oneHot()}
}

// literal holds when variable u, which is no integer, has the label.
func (e *encoding) literal(u, label int) core.Assignment {
	if e.hasOneHot && e.Domain(u).oneHot() {
		return core.Assignment{Variable: e.first(u) + label, Value: 1}
	}
	return core.Assignment{Variable: e.first(u), Value: uint8(label)}
}

// variable describes u as a source does, but for its name.
func (e *encoding) variable(u int) core.Variable {
	own := e.expansion(u)
	v := core.Variable{Lowest: int64(own.offset), Bits: slices.Grow([]core.Term(nil), own.bits())}
	for k := range own.bits() {
		v.Bits = append(v.Bits, core.Term{Variable: own.first + k, Weight: own.weight(k)})
	}
	return v
}

// owner is the variable that has the bit.
func (e *encoding) owner(bit int) int {
	if e.firsts == nil {
		return bit
	}
	after, _ := slices.BinarySearch(e.firsts, bit+1)
	return after - 1
}

// describe gives the source of a lowering with n bits its own variables, and the bits' names. names may be nil.
func (e *encoding) describe(source *core.Source, names []string, n int) {
	for u := range e.firsts {
		source.Encoding = append(source.Encoding, e.variable(u))
		if names != nil {
			source.Encoding[u].Name = names[u]
		}
	}
	if names == nil {
		return
	}
	if source.Names = names; e.firsts == nil && n == len(names) {
		return
	}
	// Names that count from x1, as OPB's do, go on counting.
	if first, ok := NumberedFrom(names); e.firsts == nil && ok && first == 1 {
		source.Names = slices.Concat(names, Numbered(1+len(names), n-len(names)))
		return
	}
	source.Names = make([]string, 0, n)
	for u, name := range names {
		source.Names = e.expansion(u).appendNames(source.Names, name)
	}
	for u := len(source.Names); u < n; u++ {
		source.Names = append(source.Names, "hidden"+strconv.Itoa(u))
	}
}

func (e expansion) appendNames(names []string, name string) []string {
	for k := range e.bits() {
		switch {
		case e.isBit() || name == "":
			names = append(names, name)
		case e.oneHot:
			names = append(names, name+".label"+strconv.Itoa(k))
		default:
			names = append(names, name+".bit"+strconv.Itoa(k))
		}
	}
	return names
}
