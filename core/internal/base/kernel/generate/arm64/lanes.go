package main

import "fmt"

const replicas, laneNoiseBits, diceMultiplier = 16, 12, 747796405

// replicaBits has in each lane the bit that its replica has in a label.
func replicaBits() []vector {
	address := newGeneral()
	asm("MOVD $replicaBits<>(SB), %v", address)
	return next(replicas/4, address)
}

// sweepLanes keeps labels in vector registers from their load to their store.
func sweepLanes() {
	assembly.WriteString("\n")
	for lane := range replicas {
		fmt.Fprintf(&assembly, "DATA replicaBits<>+%d(SB)/4, $%d\n", 4*lane, 1<<lane)
	}
	fmt.Fprintf(&assembly, "GLOBL replicaBits<>(SB), RODATA|NOPTR, $%d\n", 4*replicas)

	begin("sweepLanes", "(program []int32, labels []uint16, noise []float32, from, to int, dice uint32, temperature float32) (next uint32)")
	program, labels, noise, own, count := pointer("program"), pointer("labels"), pointer("noise"), argument("from"), argument("to")
	asm("SUB %v, %v", own, count)
	asm("ADD %v<<1, %v, %[1]v", own, labels)
	dice, multiplier, one := argument("dice"), constant(diceMultiplier), constant(1)
	temperature, bits := floatArgument("temperature"), replicaBits()
	repeat("variable", count, 1, func() {
		fields, degree, draw := newVectors(len(bits)), newGeneral(), newGeneral()
		ld1r4S(fields[0], program)
		each(orr, fields[1:], fields[0], fields[0])
		asm("MOVWU 4(%v), %v", program, degree)
		asm("ADD $8, %v", program)
		asm("CBZ %v, decide", degree)
		repeat("arcs", degree, 2, func() { addTwoArcs(fields, bits, program, labels) })

		label("decide")
		asm("MADDW %v, %v, %v, %[3]v", multiplier, one, dice)
		asm("LSRW $%d, %v, %v", 32-laneNoiseBits, dice, draw)
		asm("ADD %v<<2, %v, %[1]v", draw, noise)
		thresholds := peek(len(bits), draw)
		each(fmulLane4S, thresholds, thresholds, temperature, 0)
		flipBelow(thresholds, fields, bits, own)
	})
	result(dice)
}

// addTwoArcs masks one weight and multiplies the other by its mask. A product saves
// an instruction, but Graviton has too few multipliers to take both that way.
func addTwoArcs(fields, bits []vector, program, labels general) {
	addresses := []general{newGeneral(), newGeneral()}
	asm("LDP (%v), (%v, %v)", program, addresses[0], addresses[1])
	arcs, weight, neighbour := next(1, program)[0], newVector(), newVector()
	var masks [2][]vector
	for k, address := range addresses {
		masks[k] = newVectors(len(bits))
		asm("ADD %v.UXTW<<1, %v, %[1]v", address, labels)
		ld1r8H(neighbour, address)
		each(cmtst4S, masks[k], bits, neighbour)
	}
	terms := masks[0]
	dupLane4S(weight, arcs, 1)
	each(and, terms, masks[0], weight)
	each(mlsLane4S, terms, masks[1], arcs, 3)
	each(add4S, fields, fields, terms)
}

// flipBelow flips the label at own in the replicas whose gain is below the threshold, and moves own on.
func flipBelow(thresholds, fields, bits []vector, own general) {
	labels, ones, gains := newVector(), newVectors(len(bits)), fields
	ld1r8H(labels, own)
	each(cmtst4S, ones, bits, labels)
	each(eor, gains, fields, ones)
	each(sub4S, gains, gains, ones)
	each(scvtf4S, gains, gains)
	accepted := thresholds
	each(fcmgt4S, accepted, thresholds, gains)
	flips := accepted[0]
	and(flips, accepted[0], bits[0])
	for k := 1; k < len(bits); k++ {
		bit(flips, accepted[k], bits[k])
	}
	addv4S(flips, flips)
	eor(labels, labels, flips)
	strNextH(labels, own)
}
