package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func stripsBelow(unit vectorUnit) {
	const stripBytes = 256
	begin("stripsBelow", unit, "func(strips [][32]int64, offsets *[32]int64, bases []int64, limit int64) uint32")
	strips, bases, source := pointer("strips"), pointer("bases"), Load(Param("offsets"), GP64())
	limit, offsets := unit.new(), make([]reg.VecVirtual, stripBytes/4/unit.lanes)
	VMOVQ(Load(Param("limit"), GP64()), limit.AsX())
	VPBROADCASTQ(limit.AsX(), limit)
	for k := range offsets {
		offsets[k] = unit.new()
		VMOVUPS(unit.part(source, k), offsets[k])
		VPSUBQ(limit, offsets[k], offsets[k])
	}
	set, own := GP32(), GP32()
	XORL(set, set)
	MOVL(U32(1), own)
	each("strips", func() {
		base, signs, found := unit.new(), unit.zeros(1)[0], GP32()
		VPBROADCASTQ(Mem{Base: bases}, base)
		for k := range offsets {
			sum := unit.new()
			VPADDQ(unit.part(strips, k), offsets[k], sum)
			VPADDQ(base, sum, sum)
			VORPS(sum, signs, signs)
		}
		if unit.masked() {
			mask := K()
			VPMOVQ2M(signs, mask)
			KMOVB(mask, found)
		} else {
			VMOVMSKPD(signs, found)
		}
		TESTL(found, found)
		CMOVLNE(own, found)
		ORL(found, set)
		ADDL(own, own)
		ADDQ(U8(8), bases)
	}, stripBytes, strips)
	Store(set, ReturnIndex(0))
	end()
}

func leastSum(unit vectorUnit) {
	const rowBytes = 512
	begin("leastSum", unit, "func(values [][256]int16, offsets, bases *[256]int16) int32")
	values, source, bases := pointer("values"), Load(Param("offsets"), GP64()), Load(Param("bases"), GP64())
	// AVX2 has too few registers for the offsets, and reads them again for each row.
	var offsets []reg.VecVirtual
	for k := 0; k < rowBytes/4/unit.lanes && unit.masked(); k++ {
		offsets = append(offsets, unit.new())
		VMOVUPS(unit.part(source, k), offsets[k])
	}
	least, result := unit.filled(0x7fff7fff), GP32()
	each("values", func() {
		var row reg.VecVirtual
		for k := range rowBytes / 4 / unit.lanes {
			sum := unit.new()
			if unit.masked() {
				VPADDW(unit.part(values, k), offsets[k], sum)
			} else {
				VMOVUPS(unit.part(source, k), sum)
				VPADDW(unit.part(values, k), sum, sum)
			}
			if k > 0 {
				VPMINSW(row, sum, sum)
			}
			row = sum
		}
		base := unit.new()
		VPBROADCASTW(Mem{Base: bases}, base)
		VPADDW(base, row, row)
		VPMINSW(row, least, least)
		ADDQ(U8(2), bases)
	}, rowBytes, values)
	pair, upper := unit.fold(least, VPMINSW), XMM()
	VPSRLD(U8(16), pair, upper)
	VPMINSW(upper, pair, upper)
	VMOVD(upper, result)
	MOVWLSX(result.As16(), result)
	Store(result, ReturnIndex(0))
	end()
}
