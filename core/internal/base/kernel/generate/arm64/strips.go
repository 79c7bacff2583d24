package main

import (
	"fmt"
	"slices"
)

func stripsBelow() {
	beginWithSwitch("stripsBelow", "(strips [][32]int64, offsets *[32]int64, bases []int64, limit int64) uint32")
	strips, bases, offsets := pointer("strips"), pointer("bases"), next(16, argument("offsets"))
	scope(func() {
		limit := newVector()
		dup2D(limit, argument("limit"))
		each(sub2D, offsets, offsets, limit)
	})
	// Each strip's signs enter the lanes of sets from the top, so only the end needs a general register.
	sets := zeros(1)[0]
	repeat("strip", length("strips"), 1, func() {
		base, sums, uppers := newVector(), newVectors(4), newVectors(len(offsets)/2)
		ld1rNext2D(base, bases)
		for k := 0; k < len(offsets); k += len(sums) {
			loadNext(sums, strips)
			each(add2D, sums, sums, offsets[k:])
			// Only the signs matter, so the upper halves of four sums share a register.
			each(addhn2S, uppers[k/2:][:2], sums, base)
			each(addhnHigh4S, uppers[k/2:][:2], sums[2:], base)
		}
		signs := fold(orr, uppers)
		sri4S(signs, sets, 1)
		orr(sets, signs, signs)
	})
	swapped, set, unused := newVector(), newGeneral(), constant(32)
	swapHalves(swapped, sets, sets)
	orr(sets, sets, swapped)
	fmovD(set, sets)
	asm("ORR %v>>32, %[1]v", set)
	asm("SUB %v, %v", length("strips"), unused)
	asm("LSRW %v, %v", unused, set)
	result(set)
}

// leastSum takes half of the columns at a time, so that their offsets stay in registers.
func leastSum() {
	const parts, halfBytes = 16, 256
	beginWithSwitch("leastSum", "(values [][256]int16, offsets, bases *[256]int16) int32")
	allValues, allOffsets, least := pointer("values"), argument("offsets"), filled(1, 0x7fff7fff)[0]
	for half := range 2 {
		scope(func() {
			values, offsets, bases := plus(allValues, half*halfBytes), next(parts, allOffsets), argument("bases")
			repeat(fmt.Sprint("half", half), length("values"), 1, func() {
				minima, sums, base := next(4, values), newVectors(4), newVector()
				each(add8H, minima, minima, offsets)
				for part := range slices.Chunk(offsets[4:], 4) {
					loadNext(sums, values)
					each(add8H, sums, sums, part)
					each(smin8H, minima, minima, sums)
				}
				asm("ADD $%d, %v", halfBytes, values)
				ld1rNext8H(base, bases)
				add8H(base, base, fold(smin8H, minima))
				smin8H(least, least, base)
			})
		})
	}
	sum := newGeneral()
	sminv8H(least, least)
	smovH(sum, least)
	result(sum)
}
