package main

import (
	"fmt"
	"log"
)

type (
	general int
	vector  int
	// A scalar is the first lane of the vector with its number, as Go's assembler names it.
	scalar int
)

func (r general) String() string { return fmt.Sprintf("R%d", int(r)) }
func (v vector) String() string  { return fmt.Sprintf("V%d", int(v)) }
func (s scalar) String() string  { return fmt.Sprintf("F%d", int(s)) }

// Apple and Windows reserve R18, Go's linker R16 and R17, and Go itself those from R27 on.
var usableGenerals = []general{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 19, 20, 21, 22, 23, 24, 25, 26}

const vectorBytes, usableVectors = 16, 32

type registerCounts struct{ generals, vectors int }

var taken registerCounts

// scope frees the registers that the body takes.
func scope(body func()) {
	before := taken
	body()
	taken = before
}

func newGeneral() general {
	if taken.generals++; taken.generals > len(usableGenerals) {
		log.Panic("out of general registers")
	}
	return usableGenerals[taken.generals-1]
}

func newVector() vector {
	if taken.vectors++; taken.vectors > usableVectors {
		log.Panic("out of vector registers")
	}
	return vector(taken.vectors - 1)
}

// newVectors are consecutive, as loads and stores of several need.
func newVectors(count int) []vector {
	vectors := make([]vector, count)
	for k := range vectors {
		vectors[k] = newVector()
	}
	return vectors
}

func constant(value int) general {
	r := newGeneral()
	asm("MOVD $%d, %v", value, r)
	return r
}

// plus is a new register that holds r + offset.
func plus(r general, offset int) general {
	sum := newGeneral()
	if offset == 0 {
		asm("MOVD %v, %v", r, sum)
	} else {
		asm("ADD $%d, %v, %v", offset, r, sum)
	}
	return sum
}

func zeros(count int) []vector {
	vectors := newVectors(count)
	each(zero, vectors)
	return vectors
}

// filled has the same bits in each 32-bit lane.
func filled(count, bits int) []vector {
	vectors := newVectors(count)
	scope(func() { each(dup4S, vectors, constant(bits)) })
	return vectors
}
