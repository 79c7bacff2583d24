package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func messageKernels() {
	for _, unit := range []vectorUnit{{"AVX2", 8, YMM}, {"AVX512", 16, ZMM}} {
		gatherMessages(messageUnit{unit})
		scatterMessages(messageUnit{unit})
	}
}

// A messageUnit works on vectors of 32-bit integers.
type messageUnit struct{ vectorUnit }

func gatherMessages(unit messageUnit) {
	TEXT("gatherMessages"+unit.name, NOSPLIT, "func(capacity, in, out, beliefs []int32) int32")
	Pragma("noescape")
	capacity, in, out, beliefs := pointer("capacity"), pointer("in"), pointer("out"), pointer("beliefs")
	sum := unit.zero()
	unit.eachVector(func(at func(reg.Register) Mem) {
		message := unit.load(at(in))
		VPADDD(unit.damp(message, unit.load(at(beliefs)), at(out), unit.load(at(capacity))), message, message)
		unit.move(message, at(in))
		VPADDD(message, sum, sum)
	})
	Store(unit.total(sum), ReturnIndex(0))
	VZEROUPPER()
	RET()
}

func scatterMessages(unit messageUnit) {
	TEXT("scatterMessages"+unit.name, NOSPLIT, "func(capacity, in, out, beliefs, pulls []int32, belief, mask int32)")
	Pragma("noescape")
	capacity, in, out, beliefs, pulls := pointer("capacity"), pointer("in"), pointer("out"), pointer("beliefs"), pointer("pulls")
	belief, mask := unit.broadcast("belief"), unit.broadcast("mask")
	unit.eachVector(func(at func(reg.Register) Mem) {
		message, c := unit.load(at(out)), unit.load(at(capacity))
		step := unit.damp(message, belief, at(in), c)
		VPADDD(step, message, message)
		unit.move(message, at(out))
		unit.addTo(at(beliefs), step)
		unit.negateWhere(mask, c)
		unit.addTo(at(pulls), c)
	})
	VZEROUPPER()
	RET()
}

// damp is kernel.Damp in every lane.
func (unit messageUnit) damp(message, belief reg.VecVirtual, opposite Mem, capacity reg.VecVirtual) reg.VecVirtual {
	size, said, zero := unit.new(), unit.new(), unit.zero()
	VPABSD(capacity, size)
	VPSUBD(opposite, belief, said)
	VPMINSD(size, said, said)
	VPSUBD(size, zero, size)
	VPMAXSD(size, said, said)
	if unit.masked() {
		negative := K()
		VPMOVD2M(capacity, negative)
		VPSUBD(said, zero, negative, said)
	} else {
		VPSIGND(capacity, said, said)
	}
	VPSUBD(message, said, said)
	VPSRAD(U8(1), said, said)
	return said
}

// eachVector loops over the slices, which are as long as capacity.
func (unit messageUnit) eachVector(body func(at func(base reg.Register) Mem)) {
	n, k := Load(Param("capacity").Len(), GP64()), GP64()
	XORL(k.As32(), k.As32())
	JMP(LabelRef("test"))
	Label("next")
	body(func(base reg.Register) Mem { return Mem{Base: base, Index: k, Scale: 4} })
	ADDQ(U8(unit.lanes), k)
	Label("test")
	CMPQ(k, n)
	JLT(LabelRef("next"))
}

func (unit messageUnit) zero() reg.VecVirtual {
	v := unit.new()
	VXORPS(v, v, v)
	return v
}

func (unit messageUnit) move(from, to Op) {
	if unit.masked() {
		VMOVDQU32(from, to)
	} else {
		VMOVDQU(from, to)
	}
}

func (unit messageUnit) load(from Mem) reg.VecVirtual {
	v := unit.new()
	unit.move(from, v)
	return v
}

func (unit messageUnit) addTo(place Mem, v reg.VecVirtual) {
	VPADDD(place, v, v)
	unit.move(v, place)
}

func (unit messageUnit) negateWhere(mask, v reg.VecVirtual) {
	VXORPS(mask, v, v)
	VPSUBD(mask, v, v)
}

func (unit messageUnit) broadcast(name string) reg.VecVirtual {
	v := unit.new()
	VMOVD(Load(Param(name), GP32()), v.AsX())
	VPBROADCASTD(v.AsX(), v)
	return v
}

// total adds up the lanes of sum.
func (unit messageUnit) total(sum reg.VecVirtual) reg.GPVirtual {
	upper, result := unit.new(), GP32()
	if unit.masked() {
		VEXTRACTI64X4(U8(1), sum, upper.AsY())
		VPADDD(upper.AsY(), sum.AsY(), sum.AsY())
	}
	VEXTRACTI128(U8(1), sum.AsY(), upper.AsX())
	VPADDD(upper.AsX(), sum.AsX(), sum.AsX())
	VPHADDD(sum.AsX(), sum.AsX(), sum.AsX())
	VPHADDD(sum.AsX(), sum.AsX(), sum.AsX())
	VMOVD(sum.AsX(), result)
	return result
}
