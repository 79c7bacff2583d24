package main

import "qpbf/core/internal/base/kernel/generate/offset"

func labelKernels() {
	for _, kernel := range []func(rowUnit){draftMessages, spreadDrafts, minPlus, chooseLabels} {
		for _, r := range []rowUnit{{name: "Short", shift: 1, costInstructions: shorts}, {name: "Float", shift: 2, costInstructions: floats}} {
			kernel(rowUnit{name: r.name + "Fours", shift: r.shift, vectors: 8, costInstructions: r.costInstructions})
			kernel(rowUnit{name: r.name + "Any", shift: r.shift, vectors: 2, costInstructions: r.costInstructions})
		}
	}
}

func draftMessages(r rowUnit) {
	r.begin("draft", "(network, batch *byte, first, end, side int) int")
	batch, k, end, side, count := argument("batch"), argument("first"), argument("end"), argument("side"), constant(0)
	belief, u := word(batch, offset.BatchBelief), plus(end, -1)
	asm("CMP $0, %v", side)
	asm("CSEL EQ, %v, %v, %v", u, k, u)
	upTo("node", k, end, func() {
		starts := r.element(offset.NetworkStarts, u, 3)
		scope(func() {
			unary, share := r.row(offset.NetworkUnaries, u), r.everywhere(func() general { return r.element(offset.NetworkShares, u, r.shift) })
			r.eachBlock("belief", func(at general) {
				sums := r.loadBlock(unary, at)
				r.addMessages(sums, at, starts, constant(0), constant(2))
				each(r.part, sums, sums, share)
				storeBlock(sums, belief, at)
			})
		})
		eachArc("send", starts, plus(side, 0), plus(side, 1), func(arc general) { r.draftOne(arc, batch, belief, count) })
		asm("ADD %v<<1, %v", side, u)
		asm("SUB $1, %v", u)
	})
	result(count)
}

func (r rowUnit) draftOne(arc, batch, belief, count general) {
	edge := r.lookUp(offset.NetworkEdges, arc)
	top, opposite := r.everywhere(func() general { return r.element(offset.NetworkRanges, edge, r.shift) }), r.row(offset.NetworkMessages, edge)
	row := plus(opposite, 0)
	scope(func() {
		rows, draft := word(batch, offset.BatchRows), word(batch, offset.BatchDrafts)
		asm("CBZ %v, placed", rows)
		asm("MADD %v, %v, %v, %v", constant(offset.DraftBytes), draft, count, draft)
		asm("MOVW %v, %d(%v)", arc, offset.DraftArc, draft)
		asm("MOVW %v, %d(%v)", edge, offset.DraftEdge, draft)
		asm("FMOVS %v, %d(%v)", scalar(top), offset.DraftRange, draft)
		asm("MADD %v, %v, %v, %v", r.inBytes(word(batch, offset.BatchStride)), rows, count, row)
		asm("ADD $1, %v", count)
		label("placed")
	})
	differences := func(at general) []vector {
		vectors := r.loadBlock(belief, at)
		each(r.subtract, vectors, vectors, r.loadBlock(opposite, at))
		return vectors
	}
	least := filled(1, r.greatest)[0]
	r.eachBlock("least", func(at general) { r.lower(least, least, fold(r.lower, differences(at))) })
	r.leastEverywhere(least)
	r.eachBlock("cut", func(at general) {
		vectors := differences(at)
		each(r.subtract, vectors, vectors, least)
		each(r.cut, vectors, vectors, top)
		storeBlock(vectors, row, at)
	})
}

// eachDraft moves the rows on by the stride.
func (r rowUnit) eachDraft(body func(draft general, top vector), rows ...general) {
	draft, stride := argument("drafts"), r.inBytes(argument("stride"))
	repeat("draft", argument("count"), 1, func() {
		body(draft, r.everywhere(func() general { return plus(draft, offset.DraftRange) }))
		for _, row := range rows {
			asm("ADD %v, %v", stride, row)
		}
		asm("ADD $%d, %v", offset.DraftBytes, draft)
	})
	asm("RET")
}

func spreadDrafts(r rowUnit) {
	r.begin("spread", "(network, drafts *byte, count int, out, base, source *byte, stride, distance int, fractions uint64)")
	given, out, base, lower, upper, fractions := argument("out"), argument("out"), argument("base"), argument("source"), argument("distance"), argument("fractions")
	asm("ADD %v<<%d, %v, %v", upper, r.shift+1, lower, upper)
	sides := newVectors(2)
	for _, side := range sides {
		r.spreadGeneral(side, fractions)
		asm("LSR $%d, %v", 8<<r.shift, fractions)
	}
	r.eachDraft(func(draft general, top vector) {
		costs, row := newVectors(2), r.row(offset.NetworkMessages, index(draft, offset.DraftEdge))
		each(r.part, costs, sides, top)
		asm("CMP $0, %v", given)
		asm("CSEL EQ, %v, %v, %v", row, out, row)
		r.eachBlock("block", func(at general) {
			least := r.loadBlock(base, at)
			for k, source := range []general{lower, upper} {
				shifted := r.loadBlock(source, at)
				each(r.add, shifted, shifted, costs[k])
				each(r.lower, least, least, shifted)
			}
			storeBlock(least, row, at)
		})
	}, out, base, lower, upper)
}

func minPlus(r rowUnit) {
	r.begin("minPlus", "(network, drafts *byte, count int, rows *byte, stride int)")
	row := argument("rows")
	r.eachDraft(func(draft general, top vector) {
		layout, message := r.layoutOf(index(draft, offset.DraftArc)), r.row(offset.NetworkMessages, index(draft, offset.DraftEdge))
		r.eachBlock("block", func(at general) {
			a, limit := r.labelsInReach(layout, at)
			entries, step, least := r.tableRow(a, layout, offset.LayoutStart, offset.LayoutStep), r.inBytes(word(layout, offset.LayoutStep)), newVectors(r.vectors)
			each(orr, least, top, top)
			upTo("label", a, limit, func() {
				cost, sums := r.everywhere(func() general { return sum(row, r.inBytes(plus(a, 0))) }), r.loadBlock(entries, at)
				each(r.part, sums, sums, top)
				each(r.add, sums, sums, cost)
				each(r.lower, least, least, sums)
				asm("ADD %v, %v", step, entries)
			})
			storeBlock(least, message, at)
		})
	}, row)
}

// labelsInReach is the range of the rows that may lower a block.
func (r rowUnit) labelsInReach(layout, at general) (first, limit general) {
	first, limit = newGeneral(), word(layout, offset.LayoutLabels)
	scope(func() {
		reach := word(layout, offset.LayoutReach)
		asm("LSR $%d, %v, %v", r.shift, at, first)
		end := plus(sum(first, reach), vectorBytes*r.vectors>>r.shift)
		asm("CMP %v, %v", limit, end)
		asm("CSEL LT, %v, %v, %v", end, limit, limit)
		asm("SUBS %v, %v", reach, first)
		asm("CSEL LT, ZR, %v, %v", first, first)
	})
	return first, limit
}

func (r rowUnit) noiseRow(choice, u general) general {
	row := word(choice, offset.ChoiceNoise)
	scope(func() {
		hash, factor := sum(u, word(choice, offset.ChoiceSeed)), constant(offset.Scramble-1<<64)
		asm("MUL %v, %v", factor, hash)
		asm("EOR %v>>32, %v", hash, hash)
		asm("MUL %v, %v", factor, hash)
		asm("LSR $%d, %v", 64-offset.NoiseBits, hash)
		asm("ADD %v<<%d, %v", hash, r.shift, row)
	})
	return row
}

func chooseLabels(r rowUnit) {
	r.begin("choose", "(network, choice, labels, costs *byte, first, end int)")
	choice, labels, costs, u := argument("choice"), argument("labels"), argument("costs"), argument("first")
	amplitude := r.everywhere(func() general { return plus(choice, offset.ChoiceAmplitude) })
	upTo("node", u, argument("end"), func() {
		starts, unary, noise, least := r.element(offset.NetworkStarts, u, 3), r.row(offset.NetworkUnaries, u), r.noiseRow(choice, u), filled(1, r.greatest)[0]
		r.eachBlock("block", func(at general) {
			sums := r.loadBlock(unary, at)
			addRow := func(row general, of vector) {
				fractions := r.loadBlock(row, at)
				each(r.part, fractions, fractions, of)
				each(r.add, sums, sums, fractions)
			}
			scope(func() { addRow(noise, amplitude) })
			scope(func() {
				r.addMessages(sums, at, starts, word(choice, offset.ChoiceInformed), word(choice, offset.ChoiceInformed+8))
			})
			eachArc("rows", starts, word(choice, offset.ChoiceLabeled), word(choice, offset.ChoiceLabeled+8), func(arc general) {
				top := r.everywhere(func() general { return r.element(offset.NetworkRanges, r.lookUp(offset.NetworkEdges, arc), r.shift) })
				other := r.lookUp(offset.NetworkOthers, arc)
				asm("MOVWU (%v)(%v<<2), %v", labels, other, other)
				addRow(r.tableRow(other, r.layoutOf(arc), offset.LayoutBackStart, offset.LayoutBackStep), top)
			})
			storeBlock(sums, costs, at)
			r.lower(least, least, fold(r.lower, sums))
		})
		r.leastEverywhere(least)
		asm("MOVW %v, (%v)(%v<<2)", r.firstEqual(costs, least), labels, u)
	})
	asm("RET")
}

// firstEqual finds a number that is in the row. A comparison is narrowed to four bits for each of its bytes.
func (r rowUnit) firstEqual(row general, value vector) general {
	address, bits := plus(row, 0), newGeneral()
	label("find")
	v := next(1, address)[0]
	r.equal(v, v, value)
	shrn8B(v, v, 4)
	fmovD(bits, v)
	asm("CBZ %v, find", bits)
	asm("RBIT %v, %v", bits, bits)
	asm("CLZ %v, %v", bits, bits)
	asm("SUB %v, %v", row, address)
	asm("ADD %v>>2, %v", bits, address)
	asm("SUB $%d, %v", vectorBytes, address)
	asm("LSR $%d, %v", r.shift, address)
	return address
}
