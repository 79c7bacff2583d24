package main

import "qpbf/core/internal/base/kernel/generate/offset"

// A rowUnit works on the rows of a kernel.Network, in blocks of so many vectors.
type rowUnit struct {
	name string
	// A cost has 2^shift bytes.
	shift, vectors int
	costInstructions
	// network is the first argument, and rowBytes the size of its rows.
	network, rowBytes general
}

// costInstructions are those for one type of cost. cut is the least of two differences, which in int16 are unsigned.
type costInstructions struct {
	add, subtract, part, lower, cut, equal, lowest, spread, spreadGeneral instruction
	spreadLane                                                            func(v vector)
	greatest                                                              int
}

var (
	shorts = costInstructions{sqadd8H, sub8H, sqrdmulh8H, smin8H, umin8H, cmeq8H, sminv8H, ld1r8H, dup8H, func(v vector) { dupLane8H(v, v) }, 0x7fff7fff}
	floats = costInstructions{fadd4S, fsub4S, fmul4S, fminnm4S, fminnm4S, fcmeq4S, fminnmv4S, ld1r4S, dup4S, func(v vector) { dupLane4S(v, v, 0) }, 0x7f800000}
)

func (r *rowUnit) begin(name, signature string) {
	begin(name+r.name, signature)
	r.network = argument("network")
	r.rowBytes = r.inBytes(word(r.network, offset.NetworkWidth))
}

func word(base general, place int) general {
	value := newGeneral()
	asm("MOVD %d(%v), %v", place, base, value)
	return value
}

// index loads an int32 that is not negative.
func index(base general, place int) general {
	value := newGeneral()
	asm("MOVWU %d(%v), %v", place, base, value)
	return value
}

func (r rowUnit) inBytes(count general) general {
	asm("LSL $%d, %v", r.shift, count)
	return count
}

// element is the address of an item of 2^shift bytes, in one of the network's slices.
func (r rowUnit) element(slice int, item general, shift int) general {
	address := word(r.network, slice)
	asm("ADD %v<<%d, %v", item, shift, address)
	return address
}

// lookUp loads an item of a slice of int32.
func (r rowUnit) lookUp(slice int, item general) general {
	value := word(r.network, slice)
	asm("MOVWU (%v)(%v<<2), %v", value, item, value)
	return value
}

// row is the address of one in a slice of the network.
func (r rowUnit) row(slice int, number general) general {
	address := word(r.network, slice)
	asm("MADD %v, %v, %v, %v", r.rowBytes, address, number, address)
	return address
}

// everywhere has the cost at an address in all lanes.
func (r rowUnit) everywhere(address func() general) vector {
	v := newVector()
	scope(func() { r.spread(v, address()) })
	return v
}

// eachBlock passes the block's offset in bytes.
func (r rowUnit) eachBlock(name string, body func(at general)) {
	scope(func() {
		at := constant(0)
		label(name)
		scope(func() { body(at) })
		asm("ADD $%d, %v", vectorBytes*r.vectors, at)
		asm("CMP %v, %v", r.rowBytes, at)
		asm("BLT %s", name)
	})
}

func sum(a, b general) general {
	total := newGeneral()
	asm("ADD %v, %v, %v", a, b, total)
	return total
}

func (r rowUnit) loadBlock(row, at general) []vector {
	vectors := newVectors(r.vectors)
	scope(func() { loadNext(vectors, sum(row, at)) })
	return vectors
}

func storeBlock(vectors []vector, row, at general) {
	scope(func() { storeNext(vectors, sum(row, at)) })
}

// upTo counts from the value of a register to below a limit.
func upTo(name string, counter, limit general, body func()) {
	asm("B %sTest", name)
	label(name)
	scope(body)
	asm("ADD $1, %v", counter)
	label(name + "Test")
	asm("CMP %v, %v", limit, counter)
	asm("BLT %s", name)
}

// eachArc goes through those between two places in Network.Starts, which are counted from starts.
func eachArc(name string, starts, from, to general, body func(arc general)) {
	asm("MOVWU (%v)(%v<<2), %v", starts, from, from)
	asm("MOVWU (%v)(%v<<2), %v", starts, to, to)
	upTo(name, from, to, func() { body(from) })
}

func (r rowUnit) addMessages(sums []vector, at, starts, from, to general) {
	eachArc("messages", starts, from, to, func(arc general) {
		each(r.add, sums, sums, r.loadBlock(r.row(offset.NetworkMessages, r.lookUp(offset.NetworkEdges, arc)), at))
	})
}

// leastEverywhere puts the least lane into all.
func (r rowUnit) leastEverywhere(v vector) {
	r.lowest(v, v)
	r.spreadLane(v)
}

func (r rowUnit) layoutOf(arc general) general {
	layout := word(r.network, offset.NetworkLayouts)
	scope(func() {
		asm("MADD %v, %v, %v, %v", r.lookUp(offset.NetworkTables, arc), layout, constant(offset.LayoutBytes), layout)
	})
	return layout
}

// tableRow is the address of a label's row, by a layout's start and step.
func (r rowUnit) tableRow(label, layout general, start, step int) general {
	address := word(r.network, offset.NetworkEntries)
	scope(func() {
		entry := word(layout, start)
		asm("MADD %v, %v, %v, %v", word(layout, step), entry, label, entry)
		asm("ADD %v<<%d, %v", entry, r.shift, address)
	})
	return address
}
