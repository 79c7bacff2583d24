package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The predicate of VCMPPS for an ordered, quiet less-than.
const lessThan = U8(0x11)

// A vectorUnit is the little that the annealing kernels need to know of an instruction set.
type vectorUnit struct {
	name  string
	lanes int
	new   func() reg.VecVirtual
}

func (v vectorUnit) masked() bool { return v.lanes == 16 }

var units = []vectorUnit{{"AVX2", 8, YMM}, {"AVX512", 16, ZMM}}

func annealKernels() {
	for _, unit := range units {
		for _, bytes := range []int{1, 2, 4} {
			sweepRows(unit, bytes)
			stepRow(unit, bytes)
		}
		sweepLanes(unit)
		addFieldRow(unit)
	}
}

func pointer(name string) reg.GPVirtual {
	r := GP64()
	Load(Param(name).Base(), r)
	return r
}

func broadcastParam(unit vectorUnit, name string) reg.VecVirtual {
	address, err := Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	vector := unit.new()
	VBROADCASTSS(address.Addr, vector)
	return vector
}

// widen loads weights of so many bytes as 32-bit lanes.
var widen = map[int]func(...Op){1: VPMOVSXBD, 2: VPMOVSXWD, 4: VMOVUPS}

// accept sets a bit of out for each lane whose gain is below temperature·noise.
func accept(unit vectorUnit, gain, temperature reg.VecVirtual, noise Mem, out reg.GPVirtual) {
	threshold := unit.new()
	VMULPS(noise, temperature, threshold)
	if unit.masked() {
		below := K()
		VCMPPS(lessThan, threshold, gain, below)
		KMOVW(below, out.As32())
		return
	}
	VCMPPS(lessThan, threshold, gain, threshold)
	VMOVMSKPS(threshold, out.As32())
}

func sweepRows(unit vectorUnit, bytes int) {
	TEXT(fmt.Sprintf("sweepRows%d%s", 8*bytes, unit.name), NOSPLIT, fmt.Sprintf(
		"func(rows []int%d, field []int32, sign, fraction, noise []float32, from, to int, temperature float32) (flips int)", 8*bytes))
	Pragma("noescape")
	rows, field, sign, fraction, noise := pointer("rows"), pointer("field"), pointer("sign"), pointer("fraction"), pointer("noise")
	n := Load(Param("field").Len(), GP64())
	block, to := GP64(), Load(Param("to"), GP64())
	Load(Param("from"), block)
	temperature := broadcastParam(unit, "temperature")
	flips := GP64()
	XORL(flips.As32(), flips.As32())
	at := func(base, index reg.Register) Mem { return Mem{Base: base, Index: index, Scale: 4} }

	Label("block")
	unvisited := GP64()
	MOVL(I32(-1), unvisited.As32())
	Label("scan")
	gain, accepted := unit.new(), GP64()
	VCVTDQ2PS(at(field, block), gain)
	VADDPS(at(fraction, block), gain, gain)
	VMULPS(at(sign, block), gain, gain)
	accept(unit, gain, temperature, at(noise, block), accepted)
	ANDL(unvisited.As32(), accepted.As32())
	JNZ(LabelRef("flip"))
	ADDQ(U8(unit.lanes), block)
	CMPQ(block, to)
	JL(LabelRef("block"))
	VZEROUPPER()
	Store(flips, Return("flips"))
	RET()

	Label("flip")
	u, row := accepted, GP64()
	TZCNTL(accepted.As32(), u.As32())
	MOVL(I32(-2), unvisited.As32())
	SHLXL(u.As32(), unvisited.As32(), unvisited.As32())
	INCQ(flips)
	ADDQ(block, u)
	MOVQ(u, row)
	IMULQ(n, row)
	LEAQ(Mem{Base: rows, Index: row, Scale: uint8(bytes)}, row)
	Comment("Negate the sign: it is negative when the label has become 1.")
	XORL(I32(-1<<31), at(sign, u))
	JNS(LabelRef("subtract"))
	addRow(unit, bytes, "add", VPADDD, row, field, n)
	addRow(unit, bytes, "subtract", VPSUBD, row, field, n)
}

// addRow applies a row to all fields, 64 at a time, and goes back to the scan.
func addRow(unit vectorUnit, bytes int, label string, apply func(...Op), row, field, n reg.Register) {
	Label(label)
	cursor, end := GP64(), GP64()
	MOVQ(field, cursor)
	LEAQ(Mem{Base: field, Index: n, Scale: 4}, end)
	Label(label + "_loop")
	for k := 0; k < 64; k += unit.lanes {
		weights, fields := unit.new(), unit.new()
		widen[bytes](Mem{Base: row, Disp: k * bytes}, weights)
		VMOVUPS(Mem{Base: cursor, Disp: 4 * k}, fields)
		apply(weights, fields, fields)
		VMOVUPS(fields, Mem{Base: cursor, Disp: 4 * k})
	}
	ADDQ(U32(64*bytes), row)
	ADDQ(U32(64*4), cursor)
	CMPQ(cursor, end)
	JB(LabelRef(label + "_loop"))
	JMP(LabelRef("scan"))
}

func sweepLanes(unit vectorUnit) {
	TEXT("sweepLanes"+unit.name, NOSPLIT,
		"func(program []int32, labels []uint16, noise []float32, from, to int, dice uint32, temperature float32) (next uint32)")
	Pragma("noescape")
	program, labels, noise := pointer("program"), pointer("labels"), pointer("noise")
	own, end, dice := GP64(), GP64(), Load(Param("dice"), GP32())
	Load(Param("from"), own)
	Load(Param("to"), end)
	LEAQ(Mem{Base: labels, Index: own, Scale: 2}, own)
	LEAQ(Mem{Base: labels, Index: end, Scale: 2}, end)
	temperature, lanes := broadcastParam(unit, "temperature"), newLaneFields(unit)

	Label("variable")
	degree, other := GP32(), GP64()
	lanes.start(Mem{Base: program})
	MOVL(Mem{Base: program, Disp: 4}, degree)
	ADDQ(U8(8), program)
	TESTL(degree, degree)
	JZ(LabelRef("decide"))
	Label("arcs")
	for range 2 {
		MOVL(Mem{Base: program}, other.As32())
		lanes.addWhere(Mem{Base: labels, Index: other, Scale: 2}, Mem{Base: program, Disp: 4})
		ADDQ(U8(8), program)
	}
	SUBL(U8(2), degree)
	JNZ(LabelRef("arcs"))

	Label("decide")
	offset := GP64()
	IMUL3L(U32(747796405), dice, dice)
	INCL(dice)
	MOVL(dice, offset.As32())
	SHRL(U8(32-12), offset.As32())
	lanes.negateWhere(Mem{Base: own})
	var flips reg.GPVirtual
	for half, gain := range lanes.fields {
		accepted := GP64()
		VCVTDQ2PS(gain, gain)
		accept(unit, gain, temperature, Mem{Base: noise, Index: offset, Scale: 4, Disp: 32 * half}, accepted)
		if half > 0 {
			SHLL(U8(8), accepted.As32())
			ORL(flips.As32(), accepted.As32())
		}
		flips = accepted
	}
	// The next variable is often a neighbour, and its load would stall on two stores.
	XORW(flips.As16(), Mem{Base: own})
	ADDQ(U8(2), own)
	CMPQ(own, end)
	JB(LabelRef("variable"))
	Store(dice, Return("next"))
	VZEROUPPER()
	RET()
}

// laneFields holds one variable's field in 16 replicas: one register with
// AVX-512, and two with AVX2, which has to spread label bits into lane masks.
type laneFields struct {
	unit   vectorUnit
	fields []reg.VecVirtual
	bits   []reg.VecVirtual // AVX2: each lane's own bit
	zero   reg.VecVirtual   // AVX-512
}

func newLaneFields(unit vectorUnit) laneFields {
	if unit.masked() {
		zero := ZMM()
		VPXORD(zero, zero, zero)
		return laneFields{unit: unit, fields: []reg.VecVirtual{ZMM()}, zero: zero}
	}
	table := GLOBL("laneBits", RODATA|NOPTR)
	for lane := range 16 {
		DATA(4*lane, U32(1<<lane))
	}
	l := laneFields{unit: unit, fields: []reg.VecVirtual{YMM(), YMM()}, bits: []reg.VecVirtual{YMM(), YMM()}}
	for half, bits := range l.bits {
		VMOVDQU(table.Offset(32*half), bits)
	}
	return l
}

func (l laneFields) start(linear Mem) {
	for _, field := range l.fields {
		VPBROADCASTD(linear, field)
	}
}

// spread calls use with each half's field, and its lanes' own bits where they are labelled 1.
func (l laneFields) spread(labels Mem, use func(field, ones, bits reg.VecVirtual)) {
	all := YMM()
	VPBROADCASTW(labels, all)
	for half, field := range l.fields {
		ones := YMM()
		VPAND(all, l.bits[half], ones)
		use(field, ones, l.bits[half])
	}
}

func (l laneFields) addWhere(labels, weight Mem) {
	if l.unit.masked() {
		ones := K()
		KMOVW(labels, ones)
		VPADDD_BCST(weight, l.fields[0], ones, l.fields[0])
		return
	}
	weights := YMM()
	VPBROADCASTD(weight, weights)
	l.spread(labels, func(field, ones, _ reg.VecVirtual) {
		VPSIGND(ones, weights, ones)
		VPADDD(ones, field, field)
	})
}

func (l laneFields) negateWhere(labels Mem) {
	if l.unit.masked() {
		ones := K()
		KMOVW(labels, ones)
		VPSUBD(l.fields[0], l.zero, ones, l.fields[0])
		return
	}
	l.spread(labels, func(field, mask, bits reg.VecVirtual) {
		VPCMPEQD(mask, bits, mask)
		VPXOR(mask, field, field)
		VPSUBD(mask, field, field)
	})
}
