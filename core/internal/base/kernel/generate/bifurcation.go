package main

import (
	"math/bits"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func bifurcationKernels() {
	for _, unit := range units {
		moveParticles(unit)
		addShifts(unit)
	}
}

// filled has the same 32 bits in every lane.
func filled(unit vectorUnit, word uint32) reg.VecVirtual {
	scalar, vector := GP32(), unit.new()
	MOVL(U32(word), scalar)
	VMOVD(scalar, vector.AsX())
	VPBROADCASTD(vector.AsX(), vector)
	return vector
}

func moveParticles(unit vectorUnit) {
	const topLevel, signBit, equal = 4, 1 << 31, U8(0)
	TEXT("moveParticles"+unit.name, NOSPLIT,
		"func(field []int32, position, velocity, spring, mobility []float32, wall, keep, hold float32, shifts []int32) (count int)")
	Pragma("noescape")
	field, positions, velocities, springs, mobility := pointer("field"), pointer("position"), pointer("velocity"), pointer("spring"), pointer("mobility")
	n, u, list := Load(Param("field").Len(), GP64()), GP64(), newShiftList(unit)
	XORL(u.As32(), u.As32())
	keep, hold, upper, lower := broadcastParam(unit, "keep"), broadcastParam(unit, "hold"), broadcastParam(unit, "wall"), filled(unit, signBit)
	VXORPS(upper, lower, lower)
	top, bottom := filled(unit, topLevel), filled(unit, 1<<32-topLevel)
	at := func(base reg.Register) Mem { return Mem{Base: base, Index: u, Scale: 4} }

	Label("particles")
	from, spring, force, velocity, free, to := unit.new(), unit.new(), unit.new(), unit.new(), unit.new(), unit.new()
	VMOVUPS(at(positions), from)
	VMULPS(from, from, spring)
	VMULPS(hold, spring, spring)
	VADDPS(keep, spring, spring)
	VMULPS(at(springs), spring, spring)
	VMOVUPS(spring, at(springs))
	VCVTDQ2PS(at(field), force)
	VMULPS(at(mobility), force, force)
	VMULPS(from, spring, spring)
	VADDPS(spring, force, force)
	VMOVUPS(at(velocities), velocity)
	VSUBPS(force, velocity, velocity)
	VADDPS(velocity, from, free)
	VMINPS(upper, free, to)
	VMAXPS(lower, to, to)
	VMOVUPS(to, at(positions))
	if unit.masked() {
		inside := K()
		VCMPPS(equal, free, to, inside)
		VMOVAPS_Z(velocity, inside, velocity)
	} else {
		VCMPPS(equal, free, to, free)
		VANDPS(free, velocity, velocity)
	}
	VMOVUPS(velocity, at(velocities))
	for _, level := range []reg.VecVirtual{from, to} {
		VCVTPS2DQ(level, level)
		VPMINSD(top, level, level)
		VPMAXSD(bottom, level, level)
	}
	VPSUBD(from, to, to)
	list.add(to)
	ADDQ(U8(unit.lanes), u)
	CMPQ(u, n)
	JL(LabelRef("particles"))
	Store(list.count, Return("count"))
	VZEROUPPER()
	RET()
}

// A shiftList packs the lanes that are not 0 together, each under its variable's number.
type shiftList struct {
	unit                     vectorUnit
	out, count, orders       reg.GPVirtual
	variables, step, lowByte reg.VecVirtual
}

func newShiftList(unit vectorUnit) shiftList {
	l := shiftList{unit: unit, out: pointer("shifts"), count: GP64(), variables: unit.new()}
	XORL(l.count.As32(), l.count.As32())
	first := GLOBL("firstVariables"+unit.name, RODATA|NOPTR)
	for lane := range unit.lanes {
		DATA(4*lane, U32(lane<<8))
	}
	VMOVUPS(first, l.variables)
	l.step, l.lowByte = filled(unit, uint32(unit.lanes<<8)), filled(unit, 0xff)
	if unit.masked() {
		return l
	}
	// AVX2 cannot compress, so a table has, for each set of lanes, the order that puts the others first.
	orders := GLOBL("packingOrders", RODATA|NOPTR)
	for set := range 256 {
		var order uint64
		for rest, place := uint8(^set), 0; rest != 0; rest, place = rest&(rest-1), place+8 {
			order |= uint64(bits.TrailingZeros8(rest)) << place
		}
		DATA(8*set, U64(order))
	}
	l.orders = GP64()
	LEAQ(orders, l.orders)
	return l
}

func (l shiftList) add(by reg.VecVirtual) {
	lanes := GP64()
	if l.unit.masked() {
		moved := K()
		VPTESTMD(by, by, moved)
		VPTERNLOGD(U8(0xea), l.variables, l.lowByte, by) // by & lowByte | variables
		VPCOMPRESSD_Z(by, moved, by)
		KMOVW(moved, lanes.As32())
	} else {
		still, order := YMM(), YMM()
		VPAND(l.lowByte, by, by)
		VPOR(l.variables, by, by)
		VPCMPEQD(l.variables, by, still)
		VMOVMSKPS(still, lanes.As32())
		VPMOVZXBD(Mem{Base: l.orders, Index: lanes, Scale: 8}, order)
		VPERMD(by, order, by)
		XORL(U32(0xff), lanes.As32())
	}
	VMOVUPS(by, Mem{Base: l.out, Index: l.count, Scale: 4})
	POPCNTL(lanes.As32(), lanes.As32())
	ADDQ(lanes, l.count)
	VPADDD(l.step, l.variables, l.variables)
}

// addShifts goes through the columns in strips, whose sums stay in registers as
// 16-bit numbers. It interleaves two rows, so that one instruction multiplies and
// adds both. That takes the weights without a sign, so each is raised by 128.
func addShifts(unit vectorUnit) {
	TEXT("addShifts"+unit.name, NOSPLIT, "func(field []int32, rows []int8, shifts []int32)")
	Pragma("noescape")
	s := shiftStrips{unit: unit, field: pointer("field"), rows: pointer("rows"), first: pointer("shifts")}
	s.stride, s.last, s.left = Load(Param("field").Len(), GP64()), Load(Param("shifts").Len(), GP64()), GP64()
	LEAQ(Mem{Base: s.first, Index: s.last, Scale: 4}, s.last)
	MOVQ(s.stride, s.left)
	s.signBits, s.lowBytes = filled(unit, 0x80808080), filled(unit, 0x04000400)

	shift, total, by := GP64(), GP32(), GP32()
	MOVQ(s.first, shift)
	XORL(total, total)
	Label("total")
	MOVBLSX(Mem{Base: shift}, by)
	SUBL(by, total)
	ADDQ(U8(4), shift)
	CMPQ(shift, s.last)
	JB(LabelRef("total"))
	SHLL(U8(7), total)
	s.start = unit.new()
	VMOVD(total, s.start.AsX())
	VPBROADCASTW(s.start.AsX(), s.start)

	s.strips("wide", 4)
	s.strips("narrow", 16/unit.lanes)
	VZEROUPPER()
	RET()
}

type shiftStrips struct {
	unit vectorUnit
	// field and rows are at the current strip, and left counts the columns from there on.
	field, rows, first, last, stride, left reg.Register
	// start takes back what raising the weights adds.
	signBits, lowBytes, start reg.VecVirtual
}

// strips does as many strips of so many vectors as fit.
func (s shiftStrips) strips(name string, vectors int) {
	const cacheLine = 64
	bytes := 4 * s.unit.lanes
	Label(name)
	CMPQ(s.left, U32(vectors*bytes))
	JL(LabelRef(name + "_done"))
	sums := make([]reg.VecVirtual, 2*vectors)
	for k := range sums {
		sums[k] = s.unit.new()
		VMOVAPS(s.start, sums[k])
	}
	shift, multipliers := GP64(), s.unit.new()
	MOVQ(s.first, shift)
	Label(name + "_pair")
	offsets := [2]reg.GPVirtual{GP64(), GP64()}
	for k, offset := range offsets {
		MOVL(Mem{Base: shift, Disp: 4 * k}, offset.As32())
		SHRL(U8(8), offset.As32())
		IMULQ(s.stride, offset)
		ADDQ(s.rows, offset)
	}
	VPBROADCASTQ(Mem{Base: shift}, multipliers)
	VPSHUFB(s.lowBytes, multipliers, multipliers)
	for k := range vectors {
		// There are more rows than the processor can follow by itself.
		if k*bytes%cacheLine == 0 {
			PREFETCHT0(Mem{Base: offsets[0], Disp: k*bytes + 4*cacheLine})
			PREFETCHT0(Mem{Base: offsets[1], Disp: k*bytes + 4*cacheLine})
		}
		a, b, low := s.unit.new(), s.unit.new(), s.unit.new()
		VXORPS(Mem{Base: offsets[0], Disp: k * bytes}, s.signBits, a)
		VXORPS(Mem{Base: offsets[1], Disp: k * bytes}, s.signBits, b)
		VPUNPCKLBW(b, a, low)
		VPUNPCKHBW(b, a, a)
		for half, pairs := range []reg.VecVirtual{low, a} {
			VPMADDUBSW(multipliers, pairs, pairs)
			VPADDW(pairs, sums[2*k+half], sums[2*k+half])
		}
	}
	ADDQ(U8(8), shift)
	CMPQ(shift, s.last)
	JB(LabelRef(name + "_pair"))
	for k := range vectors {
		s.flush(sums[2*k], sums[2*k+1], Mem{Base: s.field, Disp: 4 * k * bytes})
	}
	ADDQ(U32(4*vectors*bytes), s.field)
	ADDQ(U32(vectors*bytes), s.rows)
	SUBQ(U32(vectors*bytes), s.left)
	JMP(LabelRef(name))
	Label(name + "_done")
}

// flush adds sums to the fields. low and high take turns to have the next eight columns.
func (s shiftStrips) flush(low, high reg.VecVirtual, fields Mem) {
	for part := range 4 {
		sums := s.unit.new()
		if s.unit.masked() {
			VSHUFI64X2(U8(part*0x55), high, low, sums)
			VSHUFI64X2(U8(0x08), sums, sums, sums)
			VPMOVSXWD(sums.AsY(), sums)
		} else {
			VEXTRACTI128(U8(part/2), []reg.VecVirtual{low, high}[part%2], sums.AsX())
			VPMOVSXWD(sums.AsX(), sums)
		}
		at := fields.Offset(4 * s.unit.lanes * part)
		VPADDD(at, sums, sums)
		VMOVUPS(sums, at)
	}
}
