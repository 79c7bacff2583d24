package main

import "fmt"

const columnBytes, tile = 128, 8

// factorsFromRow is the address of the first factor.
func factorsFromRow() general {
	factors := pointer("factors")
	asm("ADD %v<<3, %v", argument("row"), factors)
	return factors
}

func subtractColumn() {
	beginWithSwitch("subtractColumn", "(target *[16]float64, left, factors [][16]float64, row int)")
	target, left, factors := argument("target"), pointer("left"), factorsFromRow()
	sums := next(columnBytes/vectorBytes, plus(target, 0))
	repeat("column", length("left"), 1, func() {
		factor := newVector()
		asm("FMOVD.P %d(%v), %v", columnBytes, factors, scalar(factor))
		each(fmlsLane2D, sums, next(len(sums), left), factor, 0)
	})
	storeNext(sums, target)
	asm("RET")
}

// subtractColumns takes half of the rows of half of the targets at a time. Those
// 16 sums keep four pipes busy, for six registers loaded.
func subtractColumns() {
	const atOnce, parts = tile / 2, columnBytes / 2 / vectorBytes
	beginWithSwitch("subtractColumns", "(targets *[8][16]float64, left, factors [][16]float64, row int)")
	targets, allLeft, allFactors, stride := argument("targets"), pointer("left"), factorsFromRow(), constant(columnBytes)
	for block := range 4 {
		scope(func() {
			first, offset := block/2*atOnce, block%2*columnBytes/2
			var sums [atOnce][]vector
			var places [atOnce]general
			for j := range sums {
				places[j] = plus(targets, (first+j)*columnBytes+offset)
				sums[j] = peek(parts, places[j])
			}
			left, factors := plus(allLeft, offset), plus(allFactors, 8*first)
			repeat(fmt.Sprint("block", block), length("left"), 1, func() {
				entries, pairs := newVectors(parts), newVectors(atOnce/2)
				loadStriding(entries, left, stride)
				loadStriding(pairs, factors, stride)
				for j := range sums {
					each(fmlsLane2D, sums[j], entries, pairs[j/2], j%2)
				}
			})
			for j := range sums {
				store(sums[j], places[j])
			}
		})
	}
	asm("RET")
}
