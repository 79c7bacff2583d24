package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
)

func addFieldRow(unit vectorUnit) {
	TEXT("addRow"+unit.name, NOSPLIT, "func(field []float64, row []float32, sign float64)")
	Pragma("noescape")
	field, row := pointer("field"), pointer("row")
	n, u, sign := Load(Param("field").Len(), GP64()), GP64(), unit.new()
	VBROADCASTSD(Load(Param("sign"), XMM()), sign)
	XORL(u.As32(), u.As32())
	Label("loop")
	for k := 0; k < 16; k += unit.lanes / 2 {
		weights, at := unit.new(), Mem{Base: field, Index: u, Scale: 8, Disp: 8 * k}
		VCVTPS2PD(Mem{Base: row, Index: u, Scale: 4, Disp: 4 * k}, weights)
		VFMADD213PD(at, sign, weights)
		VMOVUPD(weights, at)
	}
	ADDQ(U8(16), u)
	CMPQ(u, n)
	JL(LabelRef("loop"))
	VZEROUPPER()
	RET()
}
