package main

import (
	"slices"
	"strings"
)

// mostAtOnce is the number of registers that one load or store can move.
const mostAtOnce = 4

func list(vectors []vector) string {
	var names []string
	for _, v := range vectors {
		names = append(names, v.String()+".B16")
	}
	return "[" + strings.Join(names, ", ") + "]"
}

// load and store move up to four registers, and leave the pointer as it is.
func load(to []vector, from general)  { asm("VLD1 (%v), %s", from, list(to)) }
func store(from []vector, to general) { asm("VST1 %s, (%v)", list(from), to) }

// loadStriding then moves the pointer on by stride bytes.
func loadStriding(to []vector, from, stride general) {
	asm("VLD1.P (%v)(%v), %s", from, stride, list(to))
}

// loadNext and storeNext move any number of registers, and the pointer past them.
func loadNext(to []vector, from general) {
	for part := range slices.Chunk(to, mostAtOnce) {
		asm("VLD1.P %d(%v), %s", vectorBytes*len(part), from, list(part))
	}
}

func storeNext(from []vector, to general) {
	for part := range slices.Chunk(from, mostAtOnce) {
		asm("VST1.P %s, %d(%v)", list(part), vectorBytes*len(part), to)
	}
}

// next loads new registers with [loadNext].
func next(count int, from general) []vector {
	vectors := newVectors(count)
	loadNext(vectors, from)
	return vectors
}

// peek loads new registers with [load].
func peek(count int, from general) []vector {
	vectors := newVectors(count)
	load(vectors, from)
	return vectors
}
