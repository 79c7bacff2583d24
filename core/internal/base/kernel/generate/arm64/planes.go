package main

const (
	taps = "[]struct{Offset int32; Weight float32}"
	// planeBlock numbers fill half of the registers, and quarterBlock fill four.
	planeBlock, quarterBlock = 64, 16
)

// eachTap repeats body, perhaps never, with a tap's offset in a register and its weight in every lane.
func eachTap(slice string, body func(offset general, weight vector)) {
	tap, left := pointer(slice), length(slice)
	asm("CBZ %v, tapsDone", left)
	repeat("tap", left, 1, func() {
		offset, weight := newGeneral(), newVector()
		asm("MOVWU.P 4(%v), %v", tap, offset)
		ld1r4S(weight, tap)
		asm("ADD $4, %v", tap)
		body(offset, weight)
	})
	label("tapsDone")
}

// numberAt is a new register with the address of a plane's number.
func numberAt(plane, index general) general {
	address := newGeneral()
	asm("ADD %v<<2, %v, %v", index, plane, address)
	return address
}

func accumulate() {
	beginWithSwitch("accumulate", "(out []float32, keep float32, in []float32, taps "+taps+")")
	out, in, keep := pointer("out"), pointer("in"), floatArgument("keep")
	repeat("block", length("out"), planeBlock, func() {
		sums := next(planeBlock/4, plus(out, 0))
		each(fmulLane4S, sums, sums, keep, 0)
		eachTap("taps", func(offset general, weight vector) {
			source, products := numberAt(in, offset), newVectors(len(sums)/2)
			for _, half := range [][]vector{sums[:len(products)], sums[len(products):]} {
				loadNext(products, source)
				each(fmul4S, products, products, weight)
				each(fadd4S, half, half, products)
			}
		})
		storeNext(sums, out)
		asm("ADD $%d, %v", 4*planeBlock, in)
	})
	asm("RET")
}

// within holds each x between its limit and the opposite. It compares and selects, to treat zeros as amd64 does.
func within(x, limits []vector) {
	scope(func() {
		inside, opposites := newVectors(len(x)), newVectors(len(x))
		each(fneg4S, opposites, limits)
		each(fcmgt4S, inside, limits, x)
		each(bif, x, limits, inside)
		each(fcmgt4S, inside, x, opposites)
		each(bif, x, opposites, inside)
	})
}

func descend() {
	beginWithSwitch("descend", "(x, ahead, gradient, step []float32, grow, limit float32)")
	x, ahead, gradient, step, grow, limit := pointer("x"), pointer("ahead"), pointer("gradient"), pointer("step"), floatArgument("grow"), floatArgument("limit")
	dupLane4S(limit, limit, 0)
	repeat("block", length("x"), quarterBlock, func() {
		old, changes, moved := peek(4, x), next(4, step), next(4, gradient)
		each(fmul4S, changes, changes, moved)
		each(fmulLane4S, moved, old, grow, 0)
		each(fsub4S, moved, moved, changes)
		within(moved, []vector{limit, limit, limit, limit})
		storeNext(moved, x)
		each(fadd4S, moved, moved, moved)
		each(fsub4S, moved, moved, old)
		storeNext(moved, ahead)
	})
	asm("RET")
}

func ascend() {
	beginWithSwitch("ascend", "(y, slope, limit []float32)")
	y, slope, limit := pointer("y"), pointer("slope"), pointer("limit")
	repeat("block", length("y"), quarterBlock, func() {
		own, changes, limits := peek(4, y), next(4, slope), next(4, limit)
		each(fmul4S, changes, changes, limits)
		each(fadd4S, own, own, changes)
		within(own, limits)
		storeNext(own, y)
	})
	asm("RET")
}

func addStencil() {
	const stencilBlock = 8
	beginWithSwitch("addStencil", "(field, stencil []float32, starts []int32, width int, factor float32)")
	field, stencil, starts, factor := pointer("field"), pointer("stencil"), pointer("starts"), floatArgument("factor")
	repeat("row", length("starts"), 1, func() {
		start := newGeneral()
		asm("MOVWU.P 4(%v), %v", starts, start)
		row := numberAt(field, start)
		repeat("block", argument("width"), stencilBlock, func() {
			sums, products := peek(2, row), next(2, stencil)
			each(fmulLane4S, products, products, factor, 0)
			each(fadd4S, sums, sums, products)
			storeNext(sums, row)
		})
	})
	asm("RET")
}

func screen() {
	beginWithSwitch("screen", "(masks []uint16, blocks []int32, field, up, down, noise []float32, swaps "+taps+", temperature float32)")
	masks, blocks, field, up, down, noise := pointer("masks"), pointer("blocks"), pointer("field"), pointer("up"), pointer("down"), pointer("noise")
	temperature, bits := floatArgument("temperature"), replicaBits()
	costs := func(first general) (raise, lower []vector) {
		raise, lower = peek(4, numberAt(up, first)), peek(4, numberAt(down, first))
		scope(func() {
			fields := peek(4, numberAt(field, first))
			each(fadd4S, raise, raise, fields)
			each(fsub4S, lower, lower, fields)
		})
		return raise, lower
	}
	repeat("block", length("blocks"), 1, func() {
		first, raised, lowered := newGeneral(), zeros(4), zeros(4)
		asm("MOVWU.P 4(%v), %v", blocks, first)
		eachTap("swaps", func(offset general, weight vector) {
			asm("ADD %v, %v", first, offset)
			raise, lower := costs(offset)
			each(fsub4S, raise, raise, weight)
			each(fsub4S, lower, lower, weight)
			each(fminnm4S, raised, raised, raise)
			each(fminnm4S, lowered, lowered, lower)
		})
		raise, lower := costs(first)
		each(fadd4S, raise, raise, lowered)
		each(fadd4S, lower, lower, raised)
		each(fminnm4S, raise, raise, lower)
		below := next(4, noise)
		each(fmulLane4S, below, below, temperature, 0)
		each(fcmgt4S, below, below, raise)
		each(and, below, below, bits)
		mask := fold(orr, below)
		addv4S(mask, mask)
		strNextH(mask, masks)
	})
	asm("RET")
}

func lowest() {
	const infinity = 0x7f800000
	beginWithSwitch("lowest", "(a, b []float32, scale float32) float32")
	a, b, scale, least := pointer("a"), pointer("b"), floatArgument("scale"), filled(4, infinity)
	repeat("block", length("a"), quarterBlock, func() {
		sums, products := next(4, a), next(4, b)
		each(fmulLane4S, products, products, scale, 0)
		each(fadd4S, sums, sums, products)
		each(fminnm4S, least, least, sums)
	})
	all := fold(fminnm4S, least)
	fminnmv4S(all, all)
	result(scalar(all))
}
