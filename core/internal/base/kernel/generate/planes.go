package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const taps = "[]struct{Offset int32; Weight float32}"

func planeKernels() {
	for _, unit := range units {
		for _, kernel := range []func(vectorUnit){accumulate, descend, ascend, addStencil, screen, lowest} {
			kernel(unit)
		}
	}
}

// eachBlock repeats body for the blocks of a slice of numbers, and moves the pointers on.
func eachBlock(slice string, body func(), pointers ...reg.Register) {
	left := Load(Param(slice).Len(), GP64())
	Label("block")
	body()
	for _, p := range pointers {
		ADDQ(U32(4*rank), p)
	}
	SUBQ(U8(rank), left)
	JG(LabelRef("block"))
}

// eachTap repeats body, perhaps never, with a tap's offset in a register and its weight in every lane.
func (v vectorUnit) eachTap(slice, name string, body func(offset reg.GPVirtual, weight reg.VecVirtual)) {
	tap, left := pointer(slice), Load(Param(slice).Len(), GP64())
	TESTQ(left, left)
	JZ(LabelRef(name + "Done"))
	Label(name)
	offset, weight := GP64(), v.new()
	MOVL(Mem{Base: tap}, offset.As32())
	VBROADCASTSS(Mem{Base: tap, Disp: 4}, weight)
	body(offset, weight)
	ADDQ(U8(8), tap)
	DECQ(left)
	JNZ(LabelRef(name))
	Label(name + "Done")
}

func accumulate(unit vectorUnit) {
	begin("accumulate", unit, "func(out []float32, keep float32, in []float32, taps "+taps+")")
	out, in, keep := pointer("out"), pointer("in"), broadcastParam(unit, "keep")
	eachBlock("out", func() {
		sums := make(vector, rank/unit.lanes)
		for k := range sums {
			sums[k] = unit.new()
			VMULPS(unit.part(out, k), keep, sums[k])
		}
		unit.eachTap("taps", "tap", func(offset reg.GPVirtual, weight reg.VecVirtual) {
			LEAQ(Mem{Base: in, Index: offset, Scale: 4}, offset)
			for k, sum := range sums {
				product := unit.new()
				VMULPS(unit.part(offset, k), weight, product)
				VADDPS(product, sum, sum)
			}
		})
		for k, sum := range sums {
			VMOVUPS(sum, unit.part(out, k))
		}
	}, out, in)
	end()
}

// within holds x between the limit and its opposite. sign has only that bit.
func (v vectorUnit) within(x, limit, sign reg.VecVirtual) {
	opposite := v.new()
	VXORPS(sign, limit, opposite)
	VMINPS(limit, x, x)
	VMAXPS(opposite, x, x)
}

func descend(unit vectorUnit) {
	begin("descend", unit, "func(x, ahead, gradient, step []float32, grow, limit float32)")
	x, ahead, gradient, step := pointer("x"), pointer("ahead"), pointer("gradient"), pointer("step")
	grow, limit, sign := broadcastParam(unit, "grow"), broadcastParam(unit, "limit"), unit.filled(-1<<31)
	eachBlock("x", func() {
		for k := range rank / unit.lanes {
			old, next, change := unit.new(), unit.new(), unit.new()
			VMOVUPS(unit.part(x, k), old)
			VMOVUPS(unit.part(step, k), change)
			VMULPS(unit.part(gradient, k), change, change)
			VMULPS(grow, old, next)
			VSUBPS(change, next, next)
			unit.within(next, limit, sign)
			VMOVUPS(next, unit.part(x, k))
			VADDPS(next, next, next)
			VSUBPS(old, next, next)
			VMOVUPS(next, unit.part(ahead, k))
		}
	}, x, ahead, gradient, step)
	end()
}

func ascend(unit vectorUnit) {
	begin("ascend", unit, "func(y, slope, limit []float32)")
	y, slope, limits, sign := pointer("y"), pointer("slope"), pointer("limit"), unit.filled(-1<<31)
	eachBlock("y", func() {
		for k := range rank / unit.lanes {
			limit, next := unit.new(), unit.new()
			VMOVUPS(unit.part(limits, k), limit)
			VMULPS(unit.part(slope, k), limit, next)
			VADDPS(unit.part(y, k), next, next)
			unit.within(next, limit, sign)
			VMOVUPS(next, unit.part(y, k))
		}
	}, y, slope, limits)
	end()
}

// addStencil goes down the columns, since a stencil has far more rows than it has registers in a row.
func addStencil(unit vectorUnit) {
	const narrowest = 8
	begin("addStencil", unit, "func(field, stencil []float32, starts []int32, width int, factor float32)")
	field, stencil, factor := pointer("field"), pointer("stencil"), broadcastParam(unit, "factor")
	width, left := Load(Param("width"), GP64()), Load(Param("width"), GP64())
	for _, columns := range []int{4 * narrowest, 2 * narrowest, narrowest} {
		strip, row, done := fmt.Sprint("strip", columns), fmt.Sprint("row", columns), fmt.Sprint("done", columns)
		Label(strip)
		CMPQ(left, U8(columns))
		JL(LabelRef(done))
		starts, rows, source, start := pointer("starts"), Load(Param("starts").Len(), GP64()), GP64(), GP64()
		MOVQ(stencil, source)
		Label(row)
		MOVL(Mem{Base: starts}, start.As32())
		LEAQ(Mem{Base: field, Index: start, Scale: 4}, start)
		for k := 0; k*unit.lanes < columns; k++ {
			sum, own := reg.Register(unit.new()), reg.Register(factor)
			if columns < unit.lanes {
				sum, own = YMM(), factor.AsY()
			}
			VMULPS(unit.part(source, k), own, sum)
			VADDPS(unit.part(start, k), sum, sum)
			VMOVUPS(sum, unit.part(start, k))
		}
		LEAQ(Mem{Base: source, Index: width, Scale: 4}, source)
		ADDQ(U8(4), starts)
		DECQ(rows)
		JNZ(LabelRef(row))
		ADDQ(U32(4*columns), field)
		ADDQ(U32(4*columns), stencil)
		SUBQ(U8(columns), left)
		JMP(LabelRef(strip))
		Label(done)
	}
	end()
}

func screen(unit vectorUnit) {
	const block = 16
	begin("screen", unit, "func(masks []uint16, blocks []int32, field, up, down, noise []float32, swaps "+taps+", temperature float32)")
	masks, blocks, field, up, down, noise := pointer("masks"), pointer("blocks"), pointer("field"), pointer("up"), pointer("down"), pointer("noise")
	temperature, parts := broadcastParam(unit, "temperature"), block/unit.lanes
	costs := func(first reg.Register, k int) (raise, lower reg.VecVirtual) {
		at := func(plane reg.Register) Mem {
			return Mem{Base: plane, Index: first, Scale: 4, Disp: 4 * unit.lanes * k}
		}
		raise, lower = unit.new(), unit.new()
		VMOVUPS(at(field), raise)
		VMOVUPS(at(down), lower)
		VSUBPS(raise, lower, lower)
		VADDPS(at(up), raise, raise)
		return raise, lower
	}
	each("blocks", func() {
		first, raised, lowered := GP64(), unit.zeros(parts), unit.zeros(parts)
		MOVL(Mem{Base: blocks}, first.As32())
		unit.eachTap("swaps", "swap", func(offset reg.GPVirtual, weight reg.VecVirtual) {
			ADDQ(first, offset)
			for k := range parts {
				raise, lower := costs(offset, k)
				VSUBPS(weight, raise, raise)
				VSUBPS(weight, lower, lower)
				VMINPS(raise, raised[k], raised[k])
				VMINPS(lower, lowered[k], lowered[k])
			}
		})
		for k := range parts {
			raise, lower := costs(first, k)
			VADDPS(lowered[k], raise, raise)
			VADDPS(raised[k], lower, lower)
			VMINPS(lower, raise, raise)
			mask := GP64()
			if accept(unit, raise, temperature, unit.part(noise, k), mask); unit.masked() {
				MOVW(mask.As16(), Mem{Base: masks})
			} else {
				MOVB(mask.As8(), Mem{Base: masks, Disp: k})
			}
		}
		ADDQ(U8(2), masks)
		ADDQ(U8(4), blocks)
	}, 4*block, noise)
	end()
}

func lowest(unit vectorUnit) {
	const infinity = 0x7f800000
	begin("lowest", unit, "func(a, b []float32, scale float32) float32")
	a, b, scale, least := pointer("a"), pointer("b"), broadcastParam(unit, "scale"), unit.filled(infinity)
	eachBlock("a", func() {
		sums := make(vector, rank/unit.lanes)
		for k := range sums {
			sums[k] = unit.new()
			VMULPS(unit.part(b, k), scale, sums[k])
			VADDPS(unit.part(a, k), sums[k], sums[k])
			if k > 0 {
				VMINPS(sums[k-1], sums[k], sums[k])
			}
		}
		VMINPS(sums[len(sums)-1], least, least)
	}, a, b)
	Store(unit.fold(least, VMINPS), ReturnIndex(0))
	end()
}
