package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const columnBytes, tile = 128, 8

// subtractColumns works on count targets, as many at once as the registers hold.
func subtractColumns(unit vectorUnit, name, targetType string, count int) {
	begin(name, unit, fmt.Sprintf("func(targets %s, left, factors [][16]float64, row int)", targetType))
	targets, row, parts := Load(Param("targets"), GP64()), Load(Param("row"), GP64()), columnBytes/4/unit.lanes
	atOnce := min(count, unit.lanes/parts)
	for first := 0; first < count; first += atOnce {
		left, factors, remaining := pointer("left"), pointer("factors"), Load(Param("left").Len(), GP64())
		sums := make([]reg.VecVirtual, atOnce*parts)
		for k := range sums {
			sums[k] = unit.new()
			VMOVUPD(unit.part(targets, first*parts+k), sums[k])
		}
		loop := fmt.Sprint("from", first)
		Label(loop)
		column := make([]reg.VecVirtual, parts)
		for k := range column {
			column[k] = unit.new()
			VMOVUPD(unit.part(left, k), column[k])
		}
		for j := range atOnce {
			factor := unit.new()
			VBROADCASTSD(Mem{Base: factors, Index: row, Scale: 8, Disp: 8 * (first + j)}, factor)
			for k := range column {
				VFNMADD231PD(factor, column[k], sums[j*parts+k])
			}
		}
		ADDQ(U32(columnBytes), left)
		ADDQ(U32(columnBytes), factors)
		DECQ(remaining)
		JNZ(LabelRef(loop))
		for k := range sums {
			VMOVUPD(sums[k], unit.part(targets, first*parts+k))
		}
	}
	end()
}
