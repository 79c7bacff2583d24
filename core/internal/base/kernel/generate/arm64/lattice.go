package main

import (
	"fmt"
	"math"
)

const groupLanes, widestStrip, bellBlock, widestPower = 8, 32, 16, 40

func latticeKernels() {
	sparseProduct("slice", false)
	sparseProduct("splat", true)
	logistic()
	softmin()
	bellSum()
}

// moveStrip loads or stores so many channels. A single one is in the first lane, and a load clears the others.
func moveStrip(vectors []vector, at general, lanes int, storing bool) {
	scope(func() {
		switch {
		case lanes == 1 && storing:
			asm("FMOVS %v, (%v)", scalar(vectors[0]), at)
		case lanes == 1:
			asm("FMOVS (%v), %v", at, scalar(vectors[0]))
		case storing:
			storeNext(vectors, plus(at, 0))
		default:
			loadNext(vectors, plus(at, 0))
		}
	})
}

// sparseProduct has a loop for each width of strip, in which a row stays in registers.
func sparseProduct(name string, transposed bool) {
	beginWithSwitch(name, "(rows, table []float32, starts, columns []int32, weights []float32, stride, lanes int)")
	rows, table, starts, columns, weights := pointer("rows"), pointer("table"), pointer("starts"), pointer("columns"), pointer("weights")
	left, stride, asked, k, last := length("starts"), argument("stride"), argument("lanes"), newGeneral(), newGeneral()
	asm("SUB $1, %v", left)
	asm("LSL $2, %v", stride)
	asm("MOVWU.P 4(%v), %v", starts, k)
	asm("ADD %v<<2, %v", k, columns)
	asm("ADD %v<<2, %v", k, weights)
	for group := 0; group <= widestStrip; group += groupLanes {
		lanes := max(1, group)
		asm("CMP $%d, %v", lanes, asked)
		asm("BNE not%d", lanes)
		repeat(fmt.Sprint("row", lanes), left, 1, func() {
			count, place, weight := newGeneral(), newGeneral(), newVector()
			row, other, products := newVectors((lanes+3)/4), newVectors((lanes+3)/4), newVectors((lanes+3)/4)
			asm("MOVWU.P 4(%v), %v", starts, last)
			asm("SUB %v, %v, %v", k, last, count)
			asm("MOVD %v, %v", last, k)
			asm("CBZ %v, empty%d", count, lanes)
			moveStrip(row, rows, lanes, false)
			repeat(fmt.Sprint("entry", lanes), count, 1, func() {
				asm("MOVWU.P 4(%v), %v", columns, place)
				asm("MADD %v, %v, %v, %v", stride, table, place, place)
				asm("FMOVS.P 4(%v), %v", weights, scalar(weight))
				moveStrip(other, place, lanes, false)
				if transposed {
					each(fmulLane4S, products, row, weight, 0)
					each(fadd4S, other, other, products)
					moveStrip(other, place, lanes, true)
				} else {
					each(fmulLane4S, products, other, weight, 0)
					each(fadd4S, row, row, products)
				}
			})
			if !transposed {
				moveStrip(row, rows, lanes, true)
			}
			label(fmt.Sprint("empty", lanes))
			asm("ADD %v, %v", stride, rows)
		})
		asm("RET")
		label(fmt.Sprint("not", lanes))
	}
	asm("RET")
}

func everywhere(x float32) vector { return filled(1, int(math.Float32bits(x)))[0] }

// powers loads the constants of kernel.power, and returns what emits it, which works in place.
func powers() (power func(y []vector), one vector) {
	lowest, shifter := everywhere(-widestPower), everywhere(3<<22)
	var coefficients []vector
	for _, c := range []float32{0.009582853, 0.05590643, 0.24024099, 0.69312419, 1} {
		coefficients = append(coefficients, everywhere(c))
	}
	return func(y []vector) {
		scope(func() {
			shifted, series := newVectors(len(y)), newVectors(len(y))
			each(fmaxnm4S, y, y, lowest)
			each(fadd4S, shifted, y, shifter)
			each(fsub4S, series, shifted, shifter)
			each(fsub4S, y, y, series)
			var so any = coefficients[0]
			for _, c := range coefficients[1:] {
				each(fmul4S, series, so, y)
				each(fadd4S, series, series, c)
				so = series
			}
			each(shl4S, shifted, shifted, 23)
			each(add4S, y, series, shifted)
		})
	}, coefficients[len(coefficients)-1]
}

// addHalves leaves the sum of all lanes in the first lane of its result.
func addHalves(sums []vector) vector {
	sum, other := fold(fadd4S, sums), newVector()
	swapHalves(other, sum, sum)
	fadd4S(sum, sum, other)
	faddp2S(sum, sum)
	return sum
}

func logistic() {
	beginWithSwitch("logistic", "(shares, costs []float32, rate float32)")
	shares, costs, rate, highest := pointer("shares"), pointer("costs"), floatArgument("rate"), everywhere(widestPower)
	power, one := powers()
	repeat("block", length("shares"), bellBlock, func() {
		y := next(bellBlock/4, costs)
		each(fmulLane4S, y, y, rate, 0)
		each(fminnm4S, y, y, highest)
		power(y)
		each(fadd4S, y, y, one)
		each(fdiv4S, y, one, y)
		storeNext(y, shares)
	})
	asm("RET")
}

func softmin() {
	const parts = groupLanes / 4
	beginWithSwitch("softmin", "(shares, costs []float32, width int, rate float32)")
	shares, costs, rate, left, width := pointer("shares"), pointer("costs"), floatArgument("rate"), length("shares"), argument("width")
	power, one := powers()
	label("row")
	lows, sums, ahead, unscaled := peek(parts, costs), zeros(parts), plus(costs, 0), plus(shares, 0)
	repeat("least", plus(width, 0), groupLanes, func() { each(fminnm4S, lows, lows, next(parts, ahead)) })
	least := fold(fminnm4S, lows)
	fminnmv4S(least, least)
	dupLane4S(least, least, 0)
	repeat("power", plus(width, 0), groupLanes, func() {
		y := next(parts, costs)
		each(fsub4S, y, least, y)
		each(fmulLane4S, y, y, rate, 0)
		power(y)
		storeNext(y, unscaled)
		each(fadd4S, sums, sums, y)
	})
	scale := addHalves(sums)
	fdiv4S(scale, one, scale)
	repeat("scale", plus(width, 0), groupLanes, func() {
		row := peek(parts, shares)
		each(fmulLane4S, row, row, scale, 0)
		storeNext(row, shares)
	})
	asm("SUBS %v, %v", width, left)
	asm("BGT row")
	asm("RET")
}

func bellSum() {
	const parts = bellBlock / 4
	beginWithSwitch("bellSum", "(blocks, centre []float32) float32")
	blocks, left, sums := pointer("blocks"), length("blocks"), zeros(parts)
	power, _ := powers()
	label("block")
	exponents, centre := zeros(parts), pointer("centre")
	repeat("feature", length("centre"), 1, func() {
		c, apart := newVector(), next(parts, blocks)
		ld1r4S(c, centre)
		asm("ADD $4, %v", centre)
		each(fsub4S, apart, c, apart)
		each(fmul4S, apart, apart, apart)
		each(fsub4S, exponents, exponents, apart)
		asm("SUB $%d, %v", bellBlock, left)
	})
	power(exponents)
	each(fadd4S, sums, sums, exponents)
	asm("CBNZ %v, block", left)
	result(scalar(addHalves(sums)))
}
