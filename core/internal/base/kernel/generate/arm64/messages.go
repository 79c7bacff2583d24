package main

const messageLanes = 16

// shortfall is twice kernel.Damp before it rounds. It turns the opposite messages into its result.
//
// For a field h and a capacity c, the variable says min(h, c) - min(h, -c) - c.
// That takes no signs or sizes, and wraps round just where Damp does.
func shortfall(messages []vector, beliefs any, opposite, capacities []vector) []vector {
	scope(func() {
		fields, lower := opposite, newVectors(len(opposite))
		each(sub4S, fields, beliefs, opposite)
		each(neg4S, lower, capacities)
		each(smin4S, lower, lower, fields)
		each(smin4S, fields, fields, capacities)
		each(sub4S, fields, fields, lower)
		each(add4S, lower, capacities, messages)
		each(sub4S, fields, fields, lower)
	})
	return opposite
}

// eachBlock loops over the slices, which are as long as capacity and may be empty.
func eachBlock(body func(capacities []vector)) {
	capacity, count := pointer("capacity"), length("capacity")
	asm("CBZ %v, done", count)
	repeat("block", count, messageLanes, func() { body(next(4, capacity)) })
	label("done")
}

func gather() {
	beginWithSwitch("gather", "(capacity, in, out, beliefs []int32) int32")
	in, out, beliefs, sums := pointer("in"), pointer("out"), pointer("beliefs"), zeros(4)
	eachBlock(func(capacities []vector) {
		messages := peek(4, in)
		each(ssra4S, messages, shortfall(messages, next(4, beliefs), next(4, out), capacities), 1)
		storeNext(messages, in)
		each(add4S, sums, sums, messages)
	})
	sum := newGeneral()
	addv4S(sums[0], fold(add4S, sums))
	fmovS(sum, sums[0])
	result(sum)
}

func scatter() {
	beginWithSwitch("scatter", "(capacity, in, out, beliefs, pulls []int32, belief, mask int32)")
	in, out, beliefs, pulls := pointer("in"), pointer("out"), pointer("beliefs"), pointer("pulls")
	belief, signs, mask := newVector(), newVector(), argument("mask")
	dup4S(belief, argument("belief"))
	asm("ORR $1, %v", mask)
	dup4S(signs, mask)
	eachBlock(func(capacities []vector) {
		messages, theirBeliefs, theirPulls := peek(4, out), peek(4, beliefs), peek(4, pulls)
		steps := shortfall(messages, belief, next(4, in), capacities)
		each(ssra4S, messages, steps, 1)
		each(ssra4S, theirBeliefs, steps, 1)
		each(mla4S, theirPulls, capacities, signs)
		storeNext(messages, out)
		storeNext(theirBeliefs, beliefs)
		storeNext(theirPulls, pulls)
	})
	asm("RET")
}
