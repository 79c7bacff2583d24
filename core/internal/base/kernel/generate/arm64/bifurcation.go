package main

import (
	"fmt"
	"math/bits"
)

// packingOrders has a row for each set of four lanes: the order of bytes that puts them first, and their size.
func packingOrders() {
	const rowBytes = 32
	assembly.WriteString("\n")
	for set := range 16 {
		at := rowBytes * set
		for rest := uint(set); rest != 0; rest, at = rest&(rest-1), at+4 {
			fmt.Fprintf(&assembly, "DATA packingOrders<>+%d(SB)/4, $0x%08x\n", at, 0x03020100+0x04040404*bits.TrailingZeros(rest))
		}
		fmt.Fprintf(&assembly, "DATA packingOrders<>+%d(SB)/4, $%d\n", rowBytes*set+vectorBytes, 4*bits.OnesCount(uint(set)))
	}
	fmt.Fprintf(&assembly, "GLOBL packingOrders<>(SB), RODATA|NOPTR, $%d\n", 16*rowBytes)
}

func moveParticles() {
	const atOnce, topLevel = 2, 4
	packingOrders()
	begin("moveParticles", "(field []int32, position, velocity, spring, mobility []float32, wall, keep, hold float32, shifts []int32) (count int)")
	field, positions, velocities, springs, mobility := pointer("field"), pointer("position"), pointer("velocity"), pointer("spring"), pointer("mobility")
	hold, keep, upper, lower := floatArgument("hold"), floatArgument("keep"), floatArgument("wall"), newVector()
	dupLane4S(keep, keep, 0)
	dupLane4S(upper, upper, 0)
	fneg4S(lower, upper)
	top, bottom, list := filled(1, topLevel)[0], filled(1, -topLevel)[0], newShiftList(atOnce)
	repeat("particles", length("field"), 4*atOnce, func() {
		from, spring, force, velocity, to := peek(atOnce, positions), newVectors(atOnce), next(atOnce, field), peek(atOnce, velocities), newVectors(atOnce)
		each(fmul4S, spring, from, from)
		each(fmulLane4S, spring, spring, hold, 0)
		each(fadd4S, spring, spring, keep)
		each(fmul4S, spring, spring, peek(atOnce, springs))
		storeNext(spring, springs)
		each(scvtf4S, force, force)
		each(fmul4S, force, force, next(atOnce, mobility))
		each(fmul4S, spring, spring, from)
		each(fadd4S, force, force, spring)
		each(fsub4S, velocity, velocity, force)
		free, inside := force, spring
		each(fadd4S, free, from, velocity)
		each(fminnm4S, to, free, upper)
		each(fmaxnm4S, to, to, lower)
		storeNext(to, positions)
		each(fcmeq4S, inside, free, to)
		each(and, velocity, velocity, inside)
		storeNext(velocity, velocities)
		for _, level := range [][]vector{from, to} {
			each(fcvtns4S, level, level)
			each(smin4S, level, level, top)
			each(smax4S, level, level, bottom)
		}
		each(sub4S, to, to, from)
		list.add(to, from)
	})
	asm("SUB %v, %v", pointer("shifts"), list.out)
	asm("LSR $2, %v", list.out)
	result(list.out)
}

// A shiftList packs the lanes that are not 0 together, each under its variable's number.
type shiftList struct {
	out, orders     general
	variables, bits []vector
	step            vector
}

func newShiftList(atOnce int) shiftList {
	l := shiftList{out: pointer("shifts"), orders: newGeneral(), step: filled(1, 4*atOnce)[0], variables: newVectors(atOnce)}
	asm("MOVD $replicaBits<>(SB), %v", l.orders)
	l.bits = peek(atOnce, l.orders)
	// A lane's number is 31 less the leading zeros of its bit.
	scope(func() {
		each(clz4S, l.variables, l.bits)
		each(sub4S, l.variables, filled(1, 31)[0], l.variables)
	})
	asm("MOVD $packingOrders<>(SB), %v", l.orders)
	return l
}

func (l shiftList) add(by, spare []vector) {
	moved, lanes, row := spare, newGeneral(), newGeneral()
	each(cmtst4S, moved, by, by)
	each(and, moved, moved, l.bits)
	addv4S(moved[0], fold(orr, moved))
	fmovS(lanes, moved[0])
	each(sli4S, by, l.variables, 8)
	each(add4S, l.variables, l.variables, l.step)
	for k := range by {
		asm("UBFX $%d, %v, $4, %v", 4*k, lanes, row)
		asm("ADD %v<<5, %v, %[1]v", row, l.orders)
		order := spare[k : k+1]
		load(order, row)
		tbl(order[0], by[k], order[0])
		store(order, l.out)
		asm("MOVWU %d(%v), %[2]v", vectorBytes, row)
		asm("ADD %v, %v", row, l.out)
	}
}

// addShifts goes through the columns in strips, whose sums stay in registers as 16-bit numbers.
func addShifts() {
	begin("addShifts", "(field []int32, rows []int8, shifts []int32)")
	field, rows, first, count, stride := pointer("field"), pointer("rows"), pointer("shifts"), length("shifts"), length("field")
	left := plus(stride, 0)
	strips := func(name string, columns int) {
		label(name)
		asm("CMP $%d, %v", columns, left)
		asm("BLT %sDone", name)
		sums, shift := zeros(columns/8), plus(first, 0)
		repeat(name+"Shift", plus(count, 0), 1, func() {
			by, row := newVector(), newGeneral()
			ld1r16B(by, shift)
			asm("MOVWU.P 4(%v), %v", shift, row)
			asm("LSR $8, %v", row)
			asm("MADD %v, %v, %v, %[3]v", stride, rows, row)
			for k, weights := range next(columns/16, row) {
				smlal8H(sums[2*k], weights, by)
				smlalHigh8H(sums[2*k+1], weights, by)
			}
		})
		for k := 0; k < len(sums); k += 2 {
			scope(func() {
				fields := peek(4, field)
				raising.change(fields, sums[k:k+2])
				storeNext(fields, field)
			})
		}
		asm("ADD $%d, %v", columns, rows)
		asm("SUB $%d, %v", columns, left)
		asm("B %s", name)
		label(name + "Done")
	}
	scope(func() { strips("wide", 2*rowBlock) })
	scope(func() { strips("narrow", rowBlock) })
	asm("RET")
}
