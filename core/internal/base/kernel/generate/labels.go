package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The offsets of the fields of kernel.Network, Layout, Draft, Batch and Choice, which are the same for both types of cost.
const (
	networkWidth, networkUnaries, networkMessages, networkStarts, networkEdges, networkOthers = 0, 8, 32, 56, 80, 104
	networkTables, networkRanges, networkShares, networkLayouts, networkEntries               = 128, 152, 176, 200, 224

	layoutStart, layoutStep, layoutBackStart, layoutBackStep, layoutLabels, layoutReach, layoutBytes = 0, 8, 16, 24, 32, 40, 48

	draftArc, draftEdge, draftRange, draftBytes = 0, 4, 8, 12

	batchDrafts, batchRows, batchStride, batchBelief = 0, 24, 48, 56

	choiceLabeled, choiceInformed, choiceNoise, choiceAmplitude, choiceSeed = 0, 16, 32, 56, 64
)

const noiseBits, scramble = 12, 0x9e3779b97f4a7c15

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
	return index(r.element(networkEdges, arc, 4))
}

func (r rowUnit) addMessages(sums []reg.VecVirtual, at block, from, to Mem) {
	r.eachArc("messages", from, to, func(arc reg.Register) {
		message := r.row(networkMessages, r.edgeOf(arc))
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
	layout := index(r.element(networkTables, arc, 4))
	IMUL3Q(U8(layoutBytes), layout, layout)
	ADDQ(Mem{Base: r.network, Disp: networkLayouts}, layout)
	return layout
}

// tableRow turns a label into the address of its row, by a layout's start and step.
func (r rowUnit) tableRow(label, layout reg.Register, start, step int) reg.Register {
	IMULQ(Mem{Base: layout, Disp: step}, label)
	ADDQ(Mem{Base: layout, Disp: start}, label)
	LEAQ(r.element(networkEntries, label, r.bytes), label)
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
	belief := field(argument("batch"), batchBelief)
	// Words are raised by 32768, since only the least of unsigned ones has an instruction.
	raise := vectorUnit{"AVX2", 8, YMM}.filled(math.MinInt32 + 1<<15)
	XORL(count.As32(), count.As32())
	upTo("node", argument("first"), stacked("end"), func() {
		starts := GP64()
		LEAQ(r.element(networkStarts, u, 8), starts)
		unary, share := r.row(networkUnaries, copyOf(u)), r.spread(r.element(networkShares, u, r.bytes))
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
	top, opposite := r.spread(r.element(networkRanges, edge, r.bytes)), r.row(networkMessages, copyOf(edge))
	row, batch := copyOf(opposite), argument("batch")
	CMPQ(Mem{Base: batch, Disp: batchRows}, U8(0))
	JEQ(LabelRef("placed"))
	IMUL3Q(U8(draftBytes), count, row)
	ADDQ(Mem{Base: batch, Disp: batchDrafts}, row)
	MOVL(arc.(reg.GPVirtual).As32(), Mem{Base: row, Disp: draftArc})
	MOVL(edge.As32(), Mem{Base: row, Disp: draftEdge})
	VMOVD(top.AsX(), Mem{Base: row, Disp: draftRange})
	MOVQ(count, row)
	IMULQ(Mem{Base: batch, Disp: batchStride}, row)
	ADDQ(Mem{Base: batch, Disp: batchRows}, r.inBytes(row))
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
	body(draft, r.spread(Mem{Base: draft, Disp: draftRange}))
	for _, row := range rows {
		ADDQ(stride, row)
	}
	ADDQ(U8(draftBytes), draft)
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
		MOVQ(r.row(networkMessages, index(Mem{Base: draft, Disp: draftEdge})), row)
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
		layout := r.layoutOf(index(Mem{Base: draft, Disp: draftArc}))
		r.eachBlock("block", func(at block, offset reg.Register) {
			a, limit := r.labelsInReach(layout, offset)
			entries, step := r.tableRow(copyOf(a), layout, layoutStart, layoutStep), r.inBytes(field(layout, layoutStep))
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
			message := r.row(networkMessages, index(Mem{Base: draft, Disp: draftEdge}))
			for k, v := range least {
				VMOVDQU(v, at(message, k))
			}
		})
	}, row)
	end()
}

// labelsInReach is the range of the rows that may lower a block.
func (r rowUnit) labelsInReach(layout, offset reg.Register) (first, limit reg.GPVirtual) {
	first, zero := GP64(), GP64()
	XORL(zero.As32(), zero.As32())
	if offset == nil {
		return zero, field(layout, layoutLabels)
	}
	MOVQ(offset, first)
	SHRQ(U8(r.bytes/2), first)
	limit = field(layout, layoutReach)
	LEAQ(Mem{Base: limit, Index: first, Scale: 1, Disp: 32 * r.vectors / int(r.bytes)}, limit)
	SUBQ(Mem{Base: layout, Disp: layoutReach}, first)
	CMOVQLT(zero, first)
	CMPQ(limit, Mem{Base: layout, Disp: layoutLabels})
	CMOVQGT(Mem{Base: layout, Disp: layoutLabels}, limit)
	return first, limit
}

func (r rowUnit) noiseRow(u reg.Register) reg.Register {
	choice, hash, factor := argument("choice"), copyOf(u), GP64()
	MOVQ(U64(scramble), factor)
	ADDQ(Mem{Base: choice, Disp: choiceSeed}, hash)
	IMULQ(factor, hash)
	upper := copyOf(hash)
	SHRQ(U8(32), upper)
	XORQ(upper, hash)
	IMULQ(factor, hash)
	SHRQ(U8(64-noiseBits), hash)
	ADDQ(Mem{Base: choice, Disp: choiceNoise}, r.inBytes(hash))
	return hash
}

func chooseLabels(r rowUnit) {
	r.begin("choose", "func(network, choice, labels, costs *byte, first, end int)")
	u, greatest := argument("first"), r.greatest()
	amplitude := r.spread(Mem{Base: argument("choice"), Disp: choiceAmplitude})
	span := func(offset int) (from, to Mem) {
		starts, choice := GP64(), argument("choice")
		LEAQ(r.element(networkStarts, u, 8), starts)
		return Mem{Base: starts, Index: field(choice, offset), Scale: 4}, Mem{Base: starts, Index: field(choice, offset+8), Scale: 4}
	}
	upTo("node", u, stacked("end"), func() {
		unary, noise, least := r.row(networkUnaries, copyOf(u)), r.noiseRow(u), YMM()
		VMOVDQA(greatest, least)
		r.eachBlock("block", func(at block, _ reg.Register) {
			sums := r.loadBlock(at, unary)
			addRow := func(fractions reg.Register, of reg.VecVirtual) {
				for k, sum := range sums {
					r.add(r.part(at(fractions, k), of), sum)
				}
			}
			addRow(noise, amplitude)
			from, to := span(choiceInformed)
			r.addMessages(sums, at, from, to)
			from, to = span(choiceLabeled)
			r.eachArc("rows", from, to, func(arc reg.Register) {
				label := index(Mem{Base: argument("labels"), Index: index(r.element(networkOthers, arc, 4)), Scale: 4})
				addRow(r.tableRow(label, r.layoutOf(arc), layoutBackStart, layoutBackStep), r.spread(r.element(networkRanges, r.edgeOf(arc), r.bytes)))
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
	offset, found, bits := copyOf(r.rowBytes), copyOf(r.rowBytes), GP64()
	Label("find")
	VPMOVMSKB(r.apply(VPCMPEQW, VPCMPEQD, Mem{Base: row, Index: offset, Scale: 1, Disp: -32}, value), bits.As32())
	TZCNTL(bits.As32(), bits.As32())
	LEAQ(Mem{Base: offset, Index: bits, Scale: 1, Disp: -32}, bits)
	CMOVQCC(bits, found)
	SUBQ(U8(32), offset)
	JNZ(LabelRef("find"))
	SHRQ(U8(r.bytes/2), found)
	return found
}
