package main

import (
	"fmt"
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const groupLanes, widestStrip, bellBlock, widestPower = 8, 32, 16, 40

func latticeKernels() {
	for _, unit := range units {
		sparseProduct(unit, "slice", false)
		sparseProduct(unit, "splat", true)
		logistic(unit)
		bellSum(unit)
	}
	softmin(units[0])
}

// A stripPart is the register that holds some channels of a strip.
type stripPart struct {
	offset              int
	new                 func() reg.VecVirtual
	narrow              func(reg.VecVirtual) reg.Register
	move, multiply, add func(...Op)
}

func (v vectorUnit) strip(lanes int) (parts []stripPart) {
	if lanes == 1 {
		return []stripPart{{0, XMM, reg.VecVirtual.AsX, VMOVSS, VMULSS, VADDSS}}
	}
	for at := 0; at < lanes; at += v.lanes {
		part := stripPart{4 * at, YMM, reg.VecVirtual.AsY, VMOVUPS, VMULPS, VADDPS}
		if lanes-at > groupLanes && v.masked() {
			part.new, part.narrow = ZMM, reg.VecVirtual.AsZ
		}
		parts = append(parts, part)
	}
	return parts
}

// sparseProduct has a loop for each width of strip, in which a row stays in registers.
func sparseProduct(unit vectorUnit, name string, transposed bool) {
	begin(name, unit, "func(rows, table []float32, starts, columns []int32, weights []float32, stride, lanes int)")
	rows, table, starts, columns, weights := pointer("rows"), pointer("table"), pointer("starts"), pointer("columns"), pointer("weights")
	left, stride, asked, k, last := Load(Param("starts").Len(), GP64()), Load(Param("stride"), GP64()), Load(Param("lanes"), GP64()), GP64(), GP64()
	DECQ(left)
	SHLQ(U8(2), stride)
	MOVL(Mem{Base: starts}, k.As32())
	for group := 0; group <= widestStrip; group += groupLanes {
		lanes := max(1, group)
		named := func(name string) string { return fmt.Sprint(name, lanes) }
		parts := unit.strip(lanes)
		CMPQ(asked, U8(lanes))
		JNE(LabelRef(named("not")))
		Label(named("row"))
		ADDQ(U8(4), starts)
		MOVL(Mem{Base: starts}, last.As32())
		CMPQ(k, last)
		JGE(LabelRef(named("empty")))
		row := make(vector, len(parts))
		for j, part := range parts {
			row[j] = part.new()
			part.move(Mem{Base: rows, Disp: part.offset}, row[j])
		}
		Label(named("entry"))
		place, weight := GP64(), parts[0].new()
		MOVL(Mem{Base: columns, Index: k, Scale: 4}, place.As32())
		IMULQ(stride, place)
		VBROADCASTSS(Mem{Base: weights, Index: k, Scale: 4}, weight)
		for j, part := range parts {
			other, product := Mem{Base: table, Index: place, Scale: 1, Disp: part.offset}, part.new()
			if transposed {
				part.multiply(row[j], part.narrow(weight), product)
				part.add(other, product, product)
				part.move(product, other)
			} else {
				part.multiply(other, part.narrow(weight), product)
				part.add(product, row[j], row[j])
			}
		}
		INCQ(k)
		CMPQ(k, last)
		JL(LabelRef(named("entry")))
		for j := 0; j < len(parts) && !transposed; j++ {
			parts[j].move(row[j], Mem{Base: rows, Disp: parts[j].offset})
		}
		Label(named("empty"))
		ADDQ(stride, rows)
		DECQ(left)
		JNZ(LabelRef(named("row")))
		end()
		Label(named("not"))
	}
	end()
}

func (v vectorUnit) everywhere(x float32) reg.VecVirtual { return v.filled(int32(math.Float32bits(x))) }

// powers loads the constants of kernel.power, and returns what emits it, which uses up its argument.
func (v vectorUnit) powers() (power func(y reg.VecVirtual) reg.VecVirtual, one reg.VecVirtual) {
	lowest, shifter := v.everywhere(-widestPower), v.everywhere(3<<22)
	var coefficients vector
	for _, c := range []float32{0.009582853, 0.05590643, 0.24024099, 0.69312419, 1} {
		coefficients = append(coefficients, v.everywhere(c))
	}
	return func(y reg.VecVirtual) reg.VecVirtual {
		shifted, series := v.new(), v.new()
		VMAXPS(lowest, y, y)
		VADDPS(shifter, y, shifted)
		VSUBPS(shifter, shifted, series)
		VSUBPS(series, y, y)
		so := coefficients[0]
		for _, c := range coefficients[1:] {
			VMULPS(y, so, series)
			VADDPS(c, series, series)
			so = series
		}
		VPSLLD(U8(23), shifted, shifted)
		VPADDD(shifted, series, series)
		return series
	}, coefficients[len(coefficients)-1]
}

// countUp repeats the body while an index that starts at 0 is below the limit.
func countUp(name string, limit reg.Register, step int, body func(at func(base reg.Register) Mem)) {
	k := GP64()
	XORL(k.As32(), k.As32())
	Label(name)
	body(func(base reg.Register) Mem { return Mem{Base: base, Index: k, Scale: 4} })
	ADDQ(U8(step), k)
	CMPQ(k, limit)
	JL(LabelRef(name))
}

func logistic(unit vectorUnit) {
	begin("logistic", unit, "func(shares, costs []float32, rate float32)")
	shares, costs, rate, highest := pointer("shares"), pointer("costs"), unit.new(), unit.everywhere(widestPower)
	VBROADCASTSS(Load(Param("rate"), XMM()), rate)
	power, one := unit.powers()
	countUp("lanes", Load(Param("shares").Len(), GP64()), unit.lanes, func(at func(reg.Register) Mem) {
		y := unit.new()
		VMULPS(at(costs), rate, y)
		VMINPS(highest, y, y)
		odds := power(y)
		VADDPS(one, odds, odds)
		VDIVPS(odds, one, odds)
		VMOVUPS(odds, at(shares))
	})
	end()
}

func softmin(unit vectorUnit) {
	begin("softmin", unit, "func(shares, costs []float32, width int, rate float32)")
	shares, costs, rate := pointer("shares"), pointer("costs"), unit.new()
	left, width := Load(Param("shares").Len(), GP64()), Load(Param("width"), GP64())
	VBROADCASTSS(Load(Param("rate"), XMM()), rate)
	power, one := unit.powers()
	Label("row")
	least, sum := unit.new(), unit.zeros(1)[0]
	VMOVUPS(Mem{Base: costs}, least)
	countUp("least", width, groupLanes, func(at func(reg.Register) Mem) { VMINPS(at(costs), least, least) })
	VBROADCASTSS(unit.fold(least, VMINPS), least)
	countUp("power", width, groupLanes, func(at func(reg.Register) Mem) {
		y := unit.new()
		VSUBPS(at(costs), least, y)
		VMULPS(rate, y, y)
		share := power(y)
		VMOVUPS(share, at(shares))
		VADDPS(share, sum, sum)
	})
	VDIVSS(unit.fold(sum, VADDPS), one.AsX(), sum.AsX())
	VBROADCASTSS(sum.AsX(), sum)
	countUp("scale", width, groupLanes, func(at func(reg.Register) Mem) {
		share := unit.new()
		VMULPS(at(shares), sum, share)
		VMOVUPS(share, at(shares))
	})
	LEAQ(Mem{Base: shares, Index: width, Scale: 4}, shares)
	LEAQ(Mem{Base: costs, Index: width, Scale: 4}, costs)
	SUBQ(width, left)
	JG(LabelRef("row"))
	end()
}

func bellSum(unit vectorUnit) {
	begin("bellSum", unit, "func(blocks, centre []float32) float32")
	blocks, centre, sums := pointer("blocks"), pointer("centre"), unit.zeros(bellBlock/unit.lanes)
	left, features := Load(Param("blocks").Len(), GP64()), Load(Param("centre").Len(), GP64())
	power, _ := unit.powers()
	Label("block")
	exponents := unit.zeros(len(sums))
	countUp("feature", features, 1, func(at func(reg.Register) Mem) {
		c := unit.new()
		VBROADCASTSS(at(centre), c)
		for k, y := range exponents {
			apart := unit.new()
			VSUBPS(unit.part(blocks, k), c, apart)
			VMULPS(apart, apart, apart)
			VSUBPS(apart, y, y)
		}
		ADDQ(U8(4*bellBlock), blocks)
		SUBQ(U8(bellBlock), left)
	})
	for k, y := range exponents {
		VADDPS(power(y), sums[k], sums[k])
	}
	TESTQ(left, left)
	JG(LabelRef("block"))
	Store(unit.total(sums), ReturnIndex(0))
	end()
}
