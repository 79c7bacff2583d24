package main

import (
	"fmt"
	"log"
	"reflect"
	"regexp"
)

// An instruction emits itself. Its operands are in Arm's order, destination first.
type instruction func(operands ...any)

// An encoding is an instruction's syntax, in which <name> stands for one of the
// fields, and its word with all of those fields 0.
type encoding struct {
	word   uint32
	syntax string
}

// A field takes the values from least to most.
type field struct {
	least, most int
	bits        func(value int) int
}

func at(shift int) func(int) int { return func(value int) int { return value << shift } }

func rightShift(width int) field {
	return field{1, width, func(by int) int { return (2*width - by) << 16 }}
}

func leftShift(width int) field {
	return field{0, width - 1, func(by int) int { return (width + by) << 16 }}
}

var fields = map[string]field{
	"d": {0, 31, at(0)},
	"n": {0, 31, at(5)},
	"m": {0, 31, at(16)},
	// The lane of a factor, by its width. A 16-bit factor must be in one of the first 16 registers.
	"m15":    {0, 15, at(16)},
	"lane16": {0, 7, func(lane int) int { return lane>>2<<11 | lane&3<<20 }},
	"lane32": {0, 3, func(lane int) int { return lane>>1<<11 | lane&1<<21 }},
	"lane64": {0, 1, at(11)},
	// The lane that dup, ins or umov copies.
	"copy32": {0, 3, at(19)},
	// Shifts, by the width of the narrower lanes.
	"right8": rightShift(8), "right16": rightShift(16), "right32": rightShift(32),
	"left8": leftShift(8), "left16": leftShift(16), "left32": leftShift(32),
}

// A placeholder's letter tells the kind of register, and there is none before a number.
var placeholder = regexp.MustCompile(`([a-z]?)<(\w+)>`)

func operandType(letter string) reflect.Type {
	switch letter {
	case "":
		return reflect.TypeFor[int]()
	case "x", "w":
		return reflect.TypeFor[general]()
	}
	return reflect.TypeFor[vector]()
}

// encode fills in the placeholders, one operand each.
func (e encoding) encode(operands []any) (word uint32, text string) {
	if len(operands) != len(placeholder.FindAllString(e.syntax, -1)) {
		log.Panicf("%s cannot take the operands %v", e.syntax, operands)
	}
	word = e.word
	text = placeholder.ReplaceAllStringFunc(e.syntax, func(match string) string {
		parts, operand := placeholder.FindStringSubmatch(match), reflect.ValueOf(operands[0])
		operands = operands[1:]
		f, known := fields[parts[2]]
		if !known || operand.Type() != operandType(parts[1]) || int(operand.Int()) < f.least || int(operand.Int()) > f.most {
			log.Panicf("%s cannot take %v for %s", e.syntax, operand, match)
		}
		word |= uint32(f.bits(int(operand.Int())))
		return fmt.Sprint(parts[1], operand.Int())
	})
	return word, text
}

var encodings []encoding

func define(word uint32, syntax string) instruction {
	e := encoding{word, syntax}
	encodings = append(encodings, e)
	return func(operands ...any) {
		word, text := e.encode(operands)
		asm("WORD $0x%08x // %s", word, text)
	}
}

// each emits an instruction for each destination. An operand that is a slice
// gives each its own register, and any other is the same for all.
func each(emit instruction, to []vector, operands ...any) {
	for k, destination := range to {
		own := []any{destination}
		for _, operand := range operands {
			if vectors, ok := operand.([]vector); ok {
				operand = vectors[k]
			}
			own = append(own, operand)
		}
		emit(own...)
	}
}

// fold joins a power of two of registers, half with half, into the first.
func fold(join instruction, vectors []vector) vector {
	for half := len(vectors) / 2; half > 0; half /= 2 {
		each(join, vectors[:half], vectors, vectors[half:])
	}
	return vectors[0]
}
