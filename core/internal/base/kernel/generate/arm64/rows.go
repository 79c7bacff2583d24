package main

import (
	"fmt"
	"math/bits"
)

const rowBlock = 64

// A direction adds or subtracts weights: of 32 bits, or the low or high four of 16 bits.
type direction struct {
	name             string
	whole, low, high instruction
}

var (
	raising  = direction{"raise", add4S, saddw4S, saddwHigh4S}
	lowering = direction{"lower", sub4S, ssubw4S, ssubwHigh4S}
)

// apply changes count fields by a row, and shows each 16 of them to use once they are stored.
func (d direction) apply(bytes int, row, field, count general, use func(fields []vector)) {
	// With a pointer of their own, the loads need not wait for the stores to move it.
	updated := plus(field, 0)
	repeat(d.name+"Block", count, rowBlock, func() {
		// One load has the weights of 64, 32 or 16 fields.
		for range bytes {
			scope(func() {
				weights := next(4, row)
				for k := 0; k < len(weights); k += bytes {
					scope(func() {
						fields := next(4, field)
						d.change(fields, weights[k:k+bytes])
						storeNext(fields, updated)
						use(fields)
					})
				}
			})
		}
	})
}

// change applies 16 weights, whose width follows from the number of their registers.
func (d direction) change(fields, weights []vector) {
	if len(weights) == len(fields) {
		each(d.whole, fields, fields, weights)
		return
	}
	if len(weights) == 1 {
		narrow := weights[0]
		weights = newVectors(2)
		sxtl8H(weights[0], narrow)
		sxtlHigh8H(weights[1], narrow)
	}
	for k, eight := range weights {
		d.low(fields[2*k], fields[2*k], eight)
		d.high(fields[2*k+1], fields[2*k+1], eight)
	}
}

func stepRow(bytes int) {
	const infinity = 0x7f800000
	begin(fmt.Sprint("stepRow", 8*bytes), fmt.Sprintf(
		"(row []int%d, field []int32, sign, bias []float32, tags []uint32, raise bool, tagMask uint32) (key float32)", 8*bytes))
	row, field, sign, bias, tags := pointer("row"), pointer("field"), pointer("sign"), pointer("bias"), pointer("tags")
	count, tagMask, lowest := length("field"), newVector(), filled(4, infinity)
	dup4S(tagMask, argument("tagMask"))
	asm("CBZ %v, %s", argument("raise"), lowering.name)
	step := func(d direction) {
		d.apply(bytes, row, field, count, func(fields []vector) {
			keys := next(4, bias)
			each(scvtf4S, fields, fields)
			// A product with a sign is exact, so fusing it changes nothing.
			each(fmla4S, keys, fields, next(4, sign))
			each(bit, keys, next(4, tags), tagMask)
			each(fminnm4S, lowest, lowest, keys)
		})
		fminnmv4S(lowest[0], fold(fminnm4S, lowest))
		result(scalar(lowest[0]))
	}
	step(raising)
	label(lowering.name)
	step(lowering)
}

func sweepRows(bytes int) {
	const lanes = 16
	begin(fmt.Sprint("sweepRows", 8*bytes), fmt.Sprintf(
		"(rows []int%d, field []int32, sign, fraction, noise []float32, from, to int, temperature float32) (flips int)", 8*bytes))
	rows, allFields, n := pointer("rows"), pointer("field"), length("field")
	block, to, temperature, flips := argument("from"), argument("to"), floatArgument("temperature"), constant(0)
	field, sign, fraction, noise := plus(allFields, 0), pointer("sign"), pointer("fraction"), pointer("noise")
	for _, p := range []general{field, sign, fraction, noise} {
		asm("ADD %v<<2, %v", block, p)
	}
	// These have four bits for each variable of the block.
	unvisited, accepted := newGeneral(), newGeneral()

	// For the variables still to visit a flip changes only the fields, so the rest stays in registers.
	label("block")
	thresholds, fractions, signs := next(4, noise), next(4, fraction), next(4, sign)
	each(fmulLane4S, thresholds, thresholds, temperature, 0)
	asm("MOVD $-1, %v", unvisited)
	label("scan")
	scope(func() {
		gains := peek(4, field)
		each(scvtf4S, gains, gains)
		each(fadd4S, gains, gains, fractions)
		each(fmul4S, gains, gains, signs)
		each(fcmgt4S, gains, thresholds, gains)
		nibbles(accepted, gains)
	})
	asm("ANDS %v, %v", unvisited, accepted)
	asm("BNE flip")
	asm("ADD $%d, %v", 4*lanes, field)
	asm("ADD $%d, %v", lanes, block)
	asm("CMP %v, %v", to, block)
	asm("BLT block")
	result(flips)

	label("flip")
	offset, own, ownSign, row := accepted, newGeneral(), newGeneral(), newGeneral()
	asm("ADD $1, %v", flips)
	// Four bits a variable and four bytes a sign make the first bit's place the sign's offset.
	asm("RBIT %v, %v", accepted, offset)
	asm("CLZ %v, %[1]v", offset)
	asm("MOVD $-16, %v", unvisited)
	asm("LSL %v, %v", offset, unvisited)
	asm("ADD %v, %v, %v", offset, sign, own)
	asm("MOVWU %d(%v), %v", -4*lanes, own, ownSign)
	asm("EORW $0x80000000, %v", ownSign)
	asm("MOVW %v, %d(%v)", ownSign, -4*lanes, own)
	asm("ADD %v>>2, %v, %v", offset, block, row)
	asm("MUL %v, %v", n, row)
	asm("ADD %v<<%d, %v, %[1]v", row, bits.TrailingZeros(uint(bytes)), rows)
	cursor, count := plus(allFields, 0), plus(n, 0)
	asm("TBZ $31, %v, %s", ownSign, lowering.name)
	raising.apply(bytes, row, cursor, count, func([]vector) {})
	asm("B scan")
	label(lowering.name)
	lowering.apply(bytes, row, cursor, count, func([]vector) {})
	asm("B scan")
}

// nibbles narrows each lane of four masks to four bits, and uses the masks up.
func nibbles(to general, masks []vector) {
	uzp8H(masks[0], masks[0], masks[1])
	uzp8H(masks[2], masks[2], masks[3])
	uzp16B(masks[0], masks[0], masks[2])
	shrn8B(masks[0], masks[0], 4)
	fmovD(to, masks[0])
}
