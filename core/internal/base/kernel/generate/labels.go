package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"qpbf/core/internal/base/kernel/generate/offset"
)

func labelKernels() {
	for _, kernel := range []func(rowUnit){draftMessages, spreadDrafts, minPlus, chooseLabels} {
		for _, cost := range []rowUnit{{name: "Short", bytes: 2}, {name: "Float", bytes: 4}} {
			kernel(rowUnit{name: cost.name + "One", bytes: cost.bytes, vectors: 1, single: true})
			kernel(rowUnit{name: cost.name + "Fours", bytes: cost.bytes, vectors: 4})
			kernel(rowUnit{name: cost.name + "Any", bytes: cost.bytes, vectors: 1})
		}
	}
}

// eachArc goes through those between two places in Network.Starts.
func (r rowUnit) eachArc(label string, from, to Mem, body func(arc reg.Register)) {
	arc := index(from)
	upTo(label, arc, index(to), func() { body(arc) })
}

func (r rowUnit) edgeOf(arc reg.Register) reg.GPVirtual {
	return index(r.element(offset.NetworkEdges, arc, 4))
}

func (r rowUnit) addMessages(sums []reg.VecVirtual, at block, from, to Mem) {
	r.eachArc("messages", from, to, func(arc reg.Register) {
		message := r.row(offset.NetworkMessages, r.edgeOf(arc))
		for k, sum := range sums {
			r.add(at(message, k), sum)
		}
	})
}

func copyOf(value reg.Register) reg.GPVirtual {
	copied := GP64()
	MOVQ(value, copied)
	return copied
}

func (r rowUnit) layoutOf(arc reg.Register) reg.Register {
	layout := index(r.element(offset.NetworkTables, arc, 4))
	IMUL3Q(U8(offset.LayoutBytes), layout, layout)
	ADDQ(Mem{Base: r.network, Disp: offset.NetworkLayouts}, layout)
	return layout
}

// tableRow turns a label into the address of its row, by a layout's start and step.
func (r rowUnit) tableRow(label, layout reg.Register, start, step int) reg.Register {
	IMULQ(Mem{Base: layout, Disp: step}, label)
	ADDQ(Mem{Base: layout, Disp: start}, label)
	LEAQ(r.element(offset.NetworkEntries, label, r.bytes), label)
	return label
}

// stacked is the place of an argument.
func stacked(name string) Mem {
	place, err := Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	return place.Addr
}

func draftMessages(r rowUnit) {
	r.begin("draft", "func(network, batch *byte, first, end, side int) int")
	u, last, count, greatest := argument("first"), argument("end"), GP64(), r.greatest()
	DECQ(last)
	CMPQ(stacked("side"), U8(0))
	CMOVQEQ(last, u)
	belief := field(argument("batch"), offset.BatchBelief)
	// Words are raised by 32768, since only the least of unsigned ones has an instruction.
	raise := vectorUnit{"AVX2", 8, YMM}.filled(math.MinInt32 + 1<<15)
	XORL(count.As32(), count.As32())
	upTo("node", argument("first"), stacked("end"), func() {
		starts := GP64()
		LEAQ(r.element(offset.NetworkStarts, u, 8), starts)
		unary, share := r.row(offset.NetworkUnaries, copyOf(u)), r.spread(r.element(offset.NetworkShares, u, r.bytes))
		r.eachBlock("belief", func(at block, _ reg.Register) {
			sums := r.loadBlock(at, unary)
			r.addMessages(sums, at, Mem{Base: starts}, Mem{Base: starts, Disp: 8})
			for k, sum := range sums {
				if sum = r.part(share, sum); r.short() {
					VPXOR(raise, sum, sum)
				}
				VMOVDQU(sum, at(belief, k))
			}
		})
		sent := Mem{Base: starts, Index: argument("side"), Scale: 4}
		r.eachArc("send", sent, sent.Offset(4), func(arc reg.Register) { r.draftOne(arc, belief, count, greatest) })
		LEAQ(Mem{Base: u, Index: argument("side"), Scale: 2, Disp: -1}, u)
	})
	Store(count, ReturnIndex(0))
	end()
}

func (r rowUnit) draftOne(arc, belief, count reg.Register, greatest reg.VecVirtual) {
	edge := r.edgeOf(arc)
	top, opposite := r.spread(r.element(offset.NetworkRanges, edge, r.bytes)), r.row(offset.NetworkMessages, copyOf(edge))
	row, batch := copyOf(opposite), argument("batch")
	CMPQ(Mem{Base: batch, Disp: offset.BatchRows}, U8(0))
	JEQ(LabelRef("placed"))
	IMUL3Q(U8(offset.DraftBytes), count, row)
	ADDQ(Mem{Base: batch, Disp: offset.BatchDrafts}, row)
	MOVL(arc.(reg.GPVirtual).As32(), Mem{Base: row, Disp: offset.DraftArc})
	MOVL(edge.As32(), Mem{Base: row, Disp: offset.DraftEdge})
	VMOVD(top.AsX(), Mem{Base: row, Disp: offset.DraftRange})
	MOVQ(count, row)
	IMULQ(Mem{Base: batch, Disp: offset.BatchStride}, row)
	ADDQ(Mem{Base: batch, Disp: offset.BatchRows}, r.inBytes(row))
	INCQ(count)
	Label("placed")
	differences := func(at block) []reg.VecVirtual {
		vectors := r.loadBlock(at, belief)
		for k, v := range vectors {
			r.pick(VPSUBW, VSUBPS)(at(opposite, k), v, v)
		}
		return vectors
	}
	least := YMM()
	VMOVDQA(greatest, least)
	r.eachBlock("least", func(at block, _ reg.Register) {
		for _, v := range differences(at) {
			r.lower(v, least)
		}
	})
	r.leastEverywhere(least)
	r.eachBlock("cut", func(at block, _ reg.Register) {
		for k, v := range differences(at) {
			r.pick(VPSUBW, VSUBPS)(least, v, v)
			r.lower(top, v)
			VMOVDQU(v, at(row, k))
		}
	})
}

// eachDraft moves the rows on by the stride.
func (r rowUnit) eachDraft(body func(draft reg.Register, top reg.VecVirtual), rows ...reg.Register) {
	draft, count, stride := argument("drafts"), argument("count"), r.inBytes(argument("stride"))
	Label("draft")
	body(draft, r.spread(Mem{Base: draft, Disp: offset.DraftRange}))
	for _, row := range rows {
		ADDQ(stride, row)
	}
	ADDQ(U8(offset.DraftBytes), draft)
	DECQ(count)
	JNZ(LabelRef("draft"))
}

func spreadDrafts(r rowUnit) {
	r.begin("spread", "func(network, drafts *byte, count int, out, base, source *byte, stride, distance int, fractions uint64)")
	out, base, lower, upper, fractions := argument("out"), argument("base"), argument("source"), GP64(), XMM()
	LEAQ(Mem{Base: lower, Index: argument("distance"), Scale: 2 * r.bytes}, upper)
	VMOVQ(argument("fractions"), fractions)
	below := r.spread(fractions)
	VPSRLDQ(U8(r.bytes), fractions, fractions)
	above := r.spread(fractions)
	r.eachDraft(func(draft reg.Register, top reg.VecVirtual) {
		row, fromBelow, fromAbove := copyOf(out), r.part(below, top), r.part(above, top)
		CMPQ(stacked("out"), U8(0))
		JNE(LabelRef("placed"))
		MOVQ(r.row(offset.NetworkMessages, index(Mem{Base: draft, Disp: offset.DraftEdge})), row)
		Label("placed")
		r.eachBlock("block", func(at block, _ reg.Register) {
			for k := range r.vectors {
				v := r.apply(VPADDSW, VADDPS, at(lower, k), fromBelow)
				r.lower(r.apply(VPADDSW, VADDPS, at(upper, k), fromAbove), v)
				r.lower(at(base, k), v)
				VMOVDQU(v, at(row, k))
			}
		})
	}, out, base, lower, upper)
	end()
}

func minPlus(r rowUnit) {
	r.begin("minPlus", "func(network, drafts *byte, count int, rows *byte, stride int)")
	row := argument("rows")
	r.eachDraft(func(draft reg.Register, top reg.VecVirtual) {
		layout := r.layoutOf(index(Mem{Base: draft, Disp: offset.DraftArc}))
		r.eachBlock("block", func(at block, place reg.Register) {
			a, limit := r.labelsInReach(layout, place)
			entries, step := r.tableRow(copyOf(a), layout, offset.LayoutStart, offset.LayoutStep), r.inBytes(field(layout, offset.LayoutStep))
			least := make([]reg.VecVirtual, r.vectors)
			for k := range least {
				least[k] = YMM()
				VMOVDQA(top, least[k])
			}
			upTo("label", a, limit, func() {
				cost := r.spread(Mem{Base: row, Index: a, Scale: r.bytes})
				for k := range least {
					v := r.part(at(entries, k), top)
					r.add(cost, v)
					r.lower(v, least[k])
				}
				ADDQ(step, entries)
			})
			message := r.row(offset.NetworkMessages, index(Mem{Base: draft, Disp: offset.DraftEdge}))
			for k, v := range least {
				VMOVDQU(v, at(message, k))
			}
		})
	}, row)
	end()
}

// labelsInReach is the range of the rows that may lower a block.
func (r rowUnit) labelsInReach(layout, place reg.Register) (first, limit reg.GPVirtual) {
	first, zero := GP64(), GP64()
	XORL(zero.As32(), zero.As32())
	if place == nil {
		return zero, field(layout, offset.LayoutLabels)
	}
	MOVQ(place, first)
	SHRQ(U8(r.bytes/2), first)
	limit = field(layout, offset.LayoutReach)
	LEAQ(Mem{Base: limit, Index: first, Scale: 1, Disp: 32 * r.vectors / int(r.bytes)}, limit)
	SUBQ(Mem{Base: layout, Disp: offset.LayoutReach}, first)
	CMOVQLT(zero, first)
	CMPQ(limit, Mem{Base: layout, Disp: offset.LayoutLabels})
	CMOVQGT(Mem{Base: layout, Disp: offset.LayoutLabels}, limit)
	return first, limit
}

func (r rowUnit) noiseRow(u reg.Register) reg.Register {
	choice, hash, factor := argument("choice"), copyOf(u), GP64()
	MOVQ(U64(offset.Scramble), factor)
	ADDQ(Mem{Base: choice, Disp: offset.ChoiceSeed}, hash)
	IMULQ(factor, hash)
	upper := copyOf(hash)
	SHRQ(U8(32), upper)
	XORQ(upper, hash)
	IMULQ(factor, hash)
	SHRQ(U8(64-offset.NoiseBits), hash)
	ADDQ(Mem{Base: choice, Disp: offset.ChoiceNoise}, r.inBytes(hash))
	return hash
}

func chooseLabels(r rowUnit) {
	r.begin("choose", "func(network, choice, labels, costs *byte, first, end int)")
	u, greatest := argument("first"), r.greatest()
	amplitude := r.spread(Mem{Base: argument("choice"), Disp: offset.ChoiceAmplitude})
	span := func(place int) (from, to Mem) {
		starts, choice := GP64(), argument("choice")
		LEAQ(r.element(offset.NetworkStarts, u, 8), starts)
		return Mem{Base: starts, Index: field(choice, place), Scale: 4}, Mem{Base: starts, Index: field(choice, place+8), Scale: 4}
	}
	upTo("node", u, stacked("end"), func() {
		unary, noise, least := r.row(offset.NetworkUnaries, copyOf(u)), r.noiseRow(u), YMM()
		VMOVDQA(greatest, least)
		r.eachBlock("block", func(at block, _ reg.Register) {
			sums := r.loadBlock(at, unary)
			addRow := func(fractions reg.Register, of reg.VecVirtual) {
				for k, sum := range sums {
					r.add(r.part(at(fractions, k), of), sum)
				}
			}
			addRow(noise, amplitude)
			from, to := span(offset.ChoiceInformed)
			r.addMessages(sums, at, from, to)
			from, to = span(offset.ChoiceLabeled)
			r.eachArc("rows", from, to, func(arc reg.Register) {
				label := index(Mem{Base: argument("labels"), Index: index(r.element(offset.NetworkOthers, arc, 4)), Scale: 4})
				addRow(r.tableRow(label, r.layoutOf(arc), offset.LayoutBackStart, offset.LayoutBackStep), r.spread(r.element(offset.NetworkRanges, r.edgeOf(arc), r.bytes)))
			})
			costs := argument("costs")
			for k, sum := range sums {
				VMOVDQU(sum, at(costs, k))
				r.lower(sum, least)
			}
		})
		r.leastEverywhere(least)
		MOVL(r.firstEqual(argument("costs"), least).As32(), Mem{Base: argument("labels"), Index: u, Scale: 4})
	})
	end()
}

// firstEqual finds a number that is in the row. It goes backwards and takes no branch on the data.
func (r rowUnit) firstEqual(row reg.Register, value reg.VecVirtual) reg.GPVirtual {
	place, found, bits := copyOf(r.rowBytes), copyOf(r.rowBytes), GP64()
	Label("find")
	VPMOVMSKB(r.apply(VPCMPEQW, VPCMPEQD, Mem{Base: row, Index: place, Scale: 1, Disp: -32}, value), bits.As32())
	TZCNTL(bits.As32(), bits.As32())
	LEAQ(Mem{Base: place, Index: bits, Scale: 1, Disp: -32}, bits)
	CMOVQCC(bits, found)
	SUBQ(U8(32), place)
	JNZ(LabelRef("find"))
	SHRQ(U8(r.bytes/2), found)
	return found
}
