package main

import (
	"fmt"
	"slices"
)

// A kernel.Vector has 2^vectorShift bytes, and so fills half of the registers.
const vectorShift, vectorParts = 8, 16

const linksType = "[]struct{Node int32; Weight float32}"

// total leaves the sum of a vector's numbers in the first lane of its result, and uses the vector up.
func total(parts []vector) vector {
	sum, swapped := fold(fadd4S, parts), parts[1]
	swapHalves(swapped, sum, sum)
	fadd4S(sum, sum, swapped)
	faddp2S(sum, sum)
	return sum
}

// follow gives the address of the vector of the link that lies so many bytes past links.
func follow(links general, offset int, vectors general) general {
	address := newGeneral()
	asm("MOVWU %d(%v), %v", offset, links, address)
	asm("ADD %v<<%d, %v, %[1]v", address, vectorShift, vectors)
	return address
}

// addWeighted adds the numbers at the address, times one lane of weights, to the sums.
func addWeighted(sums []vector, address general, weights vector, lane int) {
	scope(func() {
		terms := newVectors(8)
		for part := range slices.Chunk(sums, len(terms)) {
			loadNext(terms, address)
			each(fmulLane4S, terms, terms, weights, lane)
			each(fadd4S, part, part, terms)
		}
	})
}

func combine() {
	beginWithSwitch("combine", "(out, vectors [][64]float32, ends []int32, links "+linksType+", from int32)")
	out, vectors, ends, links, first := pointer("out"), pointer("vectors"), pointer("ends"), pointer("links"), argument("from")
	asm("ADD %v<<3, %v, %[1]v", first, links)
	// Two whole sums would leave no register free, so the links are followed once for each half.
	halves := []general{vectors, plus(vectors, 1<<vectorShift/2)}
	repeat("vector", length("out"), 1, func() {
		last, link := newGeneral(), newGeneral()
		asm("MOVW.P 4(%v), %v", ends, last)
		asm("ADD %v<<3, %v, %[1]v", last, links)
		for half, vectors := range halves {
			scope(func() {
				even, odd := zeros(vectorParts/2), zeros(vectorParts/2)
				asm("MOVD %v, %v", first, link)
				asm("B test%d", half)
				label(fmt.Sprint("pair", half))
				evenAddress, oddAddress, pair := follow(link, 0, vectors), follow(link, 8, vectors), next(1, link)[0]
				addWeighted(even, evenAddress, pair, 1)
				addWeighted(odd, oddAddress, pair, 3)
				label(fmt.Sprint("test", half))
				asm("CMP %v, %v", last, link)
				asm("BLO pair%d", half)
				each(fadd4S, even, even, odd)
				storeNext(even, out)
			})
		}
		asm("MOVD %v, %v", link, first)
	})
	asm("RET")
}

// The offsets of the fields of a kernel.NormConstraint.
const (
	constraintLinks = 4 * iota
	constraintSide
	constraintMultiplier
	constraintPenalty
	constraintLeast
	constraintMost
	constraintSquare
	constraintUpdated
	constraintBytes
)

func augment() {
	beginWithSwitch("augment", "(gradient, vectors [][64]float32, "+
		"constraints []struct{Links int32; Side, Multiplier, Penalty, Least, Most, Square, Updated float32}, links "+linksType+")")
	gradient, vectors, constraint, links := pointer("gradient"), pointer("vectors"), pointer("constraints"), pointer("links")
	repeat("constraint", length("constraints"), 1, func() {
		sum, updated, weight := zeros(vectorParts), scalar(newVector()), newVector()
		eachLink := func(name string, link, vectors general, body func(address general)) {
			count := newGeneral()
			asm("MOVWU %d(%v), %v", constraintLinks, constraint, count)
			repeat(name, count, 1, func() {
				address := follow(link, 0, vectors)
				asm("FMOVS 4(%v), %v", link, scalar(weight))
				asm("ADD $8, %v", link)
				body(address)
			})
		}
		again := plus(links, 0)
		eachLink("gather", links, vectors, func(address general) { addWeighted(sum, address, weight, 0) })
		scope(func() { updateMultiplier(updated, constraint, squaredLength(sum)) })
		asm("FCMPS $(0.0), %v", updated)
		asm("BEQ next")
		eachLink("scatter", again, gradient, func(address general) {
			asm("FMULS %v, %v", updated, scalar(weight))
			entries, terms := newVectors(4), newVectors(4)
			for part := range slices.Chunk(sum, 4) {
				load(entries, address)
				each(fmulLane4S, terms, part, weight, 0)
				each(fsub4S, entries, entries, terms)
				storeNext(entries, address)
			}
		})
		label("next")
		asm("ADD $%d, %v", constraintBytes, constraint)
	})
	asm("RET")
}

// squaredLength takes the first step of the total as it goes, for want of registers.
func squaredLength(parts []vector) scalar {
	squares, upper := newVectors(len(parts)/2), newVector()
	each(fmul4S, squares, parts, parts)
	for k, part := range parts[len(squares):] {
		fmul4S(upper, part, part)
		fadd4S(squares[k], squares[k], upper)
	}
	return scalar(total(squares))
}

func updateMultiplier(updated scalar, constraint general, square scalar) {
	operand := scalar(newVector())
	apply := func(operation string, offset int) {
		asm("FMOVS %d(%v), %v", offset, constraint, operand)
		asm("%s %v, %v", operation, operand, updated)
	}
	asm("FMOVS %v, %d(%v)", square, constraintSquare, constraint)
	asm("FMOVS %d(%v), %v", constraintSide, constraint, updated)
	asm("FSUBS %v, %v", square, updated)
	apply("FMULS", constraintPenalty)
	apply("FADDS", constraintMultiplier)
	apply("FMAXS", constraintLeast)
	apply("FMINS", constraintMost)
	asm("FMOVS %v, %d(%v)", updated, constraintUpdated, constraint)
}

// scaledSum stores one vector a + scale·b, and shows each part of it to use.
func scaledSum(out, a, b general, scale vector, use func(part []vector)) {
	for range vectorParts / 4 {
		scope(func() {
			terms, sums := next(4, b), next(4, a)
			each(fmulLane4S, terms, terms, scale, 0)
			each(fadd4S, sums, sums, terms)
			storeNext(sums, out)
			use(sums)
		})
	}
}

func addScaled() {
	beginWithSwitch("addScaled", "(out, a, b [][64]float32, scales []float32, stride int)")
	out, a, b, scales, stride := pointer("out"), pointer("a"), pointer("b"), pointer("scales"), argument("stride")
	repeat("vector", length("out"), 1, func() {
		scale := newVector()
		asm("FMOVS (%v), %v", scales, scalar(scale))
		asm("ADD %v<<2, %v", stride, scales)
		scaledSum(out, a, b, scale, func([]vector) {})
	})
	asm("RET")
}

func multiplyNext(products []vector, a, b general) {
	for part := range slices.Chunk(products, 4) {
		scope(func() {
			loadNext(part, a)
			each(fmul4S, part, part, next(4, b))
		})
	}
}

func dots() {
	beginWithSwitch("dots", "(out []float32, a, b [][64]float32)")
	out, a, b := pointer("out"), pointer("a"), pointer("b")
	repeat("vector", length("out"), 1, func() {
		products := newVectors(vectorParts)
		multiplyNext(products, a, b)
		asm("FMOVS.P %v, 4(%v)", scalar(total(products)), out)
	})
	asm("RET")
}

func dot() {
	beginWithSwitch("dot", "(a, b [][64]float32) float32")
	a, b, sums := pointer("a"), pointer("b"), zeros(vectorParts)
	repeat("vector", length("a"), 1, func() {
		products := newVectors(8)
		for part := range slices.Chunk(sums, len(products)) {
			multiplyNext(products, a, b)
			each(fadd4S, part, part, products)
		}
	})
	result(scalar(total(sums)))
}

func peak() {
	const mostPlaces, closed = 1 << 12, 1 << 31
	beginWithSwitch("peak", "(out, a, b [][64]float32, scale float32, tags []int32) int32")
	out, a, b, tags, scale := pointer("out"), pointer("a"), pointer("b"), pointer("tags"), floatArgument("scale")
	sizeBits, largest := filled(1, closed-mostPlaces)[0], filled(4, closed)
	repeat("vector", length("out"), 1, func() {
		scaledSum(out, a, b, scale, func(sums []vector) {
			keys := next(4, tags)
			each(bit, keys, sums, sizeBits)
			each(smax4S, largest, largest, keys)
		})
	})
	key := newGeneral()
	smaxv4S(largest[0], fold(smax4S, largest))
	fmovS(key, largest[0])
	result(key)
}
