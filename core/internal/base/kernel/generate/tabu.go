package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func stepRow(unit vectorUnit, bytes int) {
	TEXT(fmt.Sprintf("stepRow%d%s", 8*bytes, unit.name), NOSPLIT, fmt.Sprintf(
		"func(row []int%d, field []int32, sign, bias []float32, tags []uint32, raise bool, tagMask uint32) (key float32)", 8*bytes))
	Pragma("noescape")
	row, field, sign, bias, tags := pointer("row"), pointer("field"), pointer("sign"), pointer("bias"), pointer("tags")
	n, u := Load(Param("field").Len(), GP64()), GP64()
	XORL(u.As32(), u.As32())
	tagMask := broadcastParam(unit, "tagMask")
	// Two minima halve the chain of dependent instructions. All ones is a NaN, which the first key replaces.
	lowest := [2]reg.VecVirtual{unit.new(), unit.new()}
	for _, keys := range lowest {
		if unit.masked() {
			VPTERNLOGD(U8(0xff), tagMask, tagMask, keys)
		} else {
			VPCMPEQD(tagMask, tagMask, keys)
		}
	}
	loop := func(label string, apply func(...Op)) {
		Label(label)
		for k := 0; k < 64; k += unit.lanes {
			at := func(base reg.Register) Mem { return Mem{Base: base, Index: u, Scale: 4, Disp: 4 * k} }
			weights, fields, key := unit.new(), unit.new(), unit.new()
			widen[bytes](Mem{Base: row, Index: u, Scale: uint8(bytes), Disp: k * bytes}, weights)
			VMOVUPS(at(field), fields)
			apply(weights, fields, fields)
			VMOVUPS(fields, at(field))
			VCVTDQ2PS(fields, fields)
			VMOVUPS(at(bias), key)
			VFMADD231PS(at(sign), fields, key)
			if unit.masked() {
				VPTERNLOGD(U8(0xba), at(tags), tagMask, key) // key &^ tagMask | tag
			} else {
				VANDNPS(key, tagMask, key)
				VORPS(at(tags), key, key)
			}
			VMINPS(key, lowest[k/unit.lanes%2], lowest[k/unit.lanes%2])
		}
		ADDQ(U8(64), u)
		CMPQ(u, n)
		JL(LabelRef(label))
		JMP(LabelRef("reduce"))
	}
	raise := Load(Param("raise"), GP32())
	TESTL(raise, raise)
	JZ(LabelRef("subtract"))
	loop("add", VPADDD)
	loop("subtract", VPSUBD)

	Label("reduce")
	VMINPS(lowest[1], lowest[0], lowest[0])
	key, other := YMM(), YMM()
	if unit.masked() {
		VEXTRACTF32X8(U8(1), lowest[0], other)
		VMINPS(other, lowest[0].AsY(), key)
	} else {
		VMOVAPS(lowest[0], key)
	}
	VEXTRACTF128(U8(1), key, other.AsX())
	VMINPS(other.AsX(), key.AsX(), key.AsX())
	for _, swap := range []U8{0x4e, 0xb1} {
		VPSHUFD(swap, key.AsX(), other.AsX())
		VMINPS(other.AsX(), key.AsX(), key.AsX())
	}
	VZEROUPPER()
	Store(key.AsX(), Return("key"))
	RET()
}
