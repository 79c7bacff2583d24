package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"qpbf/core/internal/base/kernel/generate/offset"
)

// A rowUnit works on the rows of a kernel.Network, in blocks of so many AVX2 vectors.
type rowUnit struct {
	name    string
	bytes   uint8
	vectors int
	// single is set if a row is one block.
	single bool
	// network is the first argument, and rowBytes the size of its rows.
	network, rowBytes reg.Register
}

func (r rowUnit) short() bool { return r.bytes == 2 }

func (r *rowUnit) begin(name, signature string) {
	TEXT(name+r.name, NOSPLIT, signature)
	Pragma("noescape")
	r.network = argument("network")
	r.rowBytes = r.inBytes(field(r.network, offset.NetworkWidth))
}

func argument(name string) reg.Register { return Load(Param(name), GP64()) }

func field(of reg.Register, place int) reg.GPVirtual {
	value := GP64()
	MOVQ(Mem{Base: of, Disp: place}, value)
	return value
}

// index loads an int32 that is not negative.
func index(from Mem) reg.GPVirtual {
	value := GP64()
	MOVL(from, value.As32())
	return value
}

func (r rowUnit) inBytes(count reg.Register) reg.Register {
	SHLQ(U8(r.bytes/2), count)
	return count
}

// element is the place of an item in one of the network's slices.
func (r rowUnit) element(slice int, item reg.Register, size uint8) Mem {
	return Mem{Base: field(r.network, slice), Index: item, Scale: size}
}

// row turns the number of a row in one of the network's slices into its address.
func (r rowUnit) row(slice int, number reg.Register) reg.Register {
	IMULQ(r.rowBytes, number)
	ADDQ(Mem{Base: r.network, Disp: slice}, number)
	return number
}

// A block gives the place of its k-th vector in a row.
type block func(row reg.Register, k int) Mem

// eachBlock passes the block's offset in bytes, which is nil in a row of one block.
func (r rowUnit) eachBlock(label string, body func(at block, place reg.Register)) {
	if r.single {
		body(func(row reg.Register, k int) Mem { return Mem{Base: row, Disp: 32 * k} }, nil)
		return
	}
	place := GP64()
	XORL(place.As32(), place.As32())
	Label(label)
	body(func(row reg.Register, k int) Mem { return Mem{Base: row, Index: place, Scale: 1, Disp: 32 * k} }, place)
	ADDQ(U32(32*r.vectors), place)
	CMPQ(place, r.rowBytes)
	JLT(LabelRef(label))
}

// upTo counts from the value of a register to below a limit.
func upTo(label string, counter reg.Register, limit Op, body func()) {
	CMPQ(counter, limit)
	JGE(LabelRef(label + "Done"))
	Label(label)
	body()
	INCQ(counter)
	CMPQ(counter, limit)
	JLT(LabelRef(label))
	Label(label + "Done")
}

// pick is the instruction for the unit's type.
func (r rowUnit) pick(short, float func(...Op)) func(...Op) {
	if r.short() {
		return short
	}
	return float
}

func (r rowUnit) add(x Op, sum reg.Register)     { r.pick(VPADDSW, VADDPS)(x, sum, sum) }
func (r rowUnit) lower(x Op, least reg.Register) { r.pick(VPMINUW, VMINPS)(x, least, least) }

func (r rowUnit) apply(short, float func(...Op), x Op, y reg.Register) reg.VecVirtual {
	result := YMM()
	r.pick(short, float)(x, y, result)
	return result
}

func (r rowUnit) part(fraction Op, of reg.Register) reg.VecVirtual {
	return r.apply(VPMULHRSW, VMULPS, fraction, of)
}

func (r rowUnit) spread(from Op) reg.VecVirtual {
	v := YMM()
	r.pick(VPBROADCASTW, VBROADCASTSS)(from, v)
	return v
}

func (r rowUnit) loadBlock(at block, row reg.Register) (vectors []reg.VecVirtual) {
	for k := range r.vectors {
		vectors = append(vectors, YMM())
		VMOVDQU(at(row, k), vectors[k])
	}
	return vectors
}

// greatest is above every cost: the unsigned 65535, or +Inf.
func (r rowUnit) greatest() reg.VecVirtual {
	if r.short() {
		return vectorUnit{"AVX2", 8, YMM}.filled(-1)
	}
	return vectorUnit{"AVX2", 8, YMM}.filled(0x7f800000)
}

// leastEverywhere puts the least lane into all. It takes words as unsigned.
func (r rowUnit) leastEverywhere(v reg.VecVirtual) {
	other := YMM()
	VEXTRACTI128(U8(1), v, other.AsX())
	if r.lower(other.AsX(), v.AsX()); r.short() {
		VPHMINPOSUW(v.AsX(), v.AsX())
		VPBROADCASTW(v.AsX(), v)
		return
	}
	for _, order := range []uint8{0x4e, 0xb1} {
		VPSHUFD(U8(order), v.AsX(), other.AsX())
		r.lower(other.AsX(), v.AsX())
	}
	VBROADCASTSS(v.AsX(), v)
}
