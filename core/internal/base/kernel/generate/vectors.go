package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A vector has rank numbers, and so 2^vectorShift bytes.
const rank, vectorShift = 64, 8

// A vector is held in several registers.
type vector []reg.VecVirtual

func (v vectorUnit) zeros(count int) vector {
	registers := make(vector, count)
	for k := range registers {
		registers[k] = v.new()
		VXORPS(registers[k], registers[k], registers[k])
	}
	return registers
}

func (v vectorUnit) filled(bits int32) reg.VecVirtual {
	value, lanes := GP32(), v.new()
	MOVL(I32(bits), value)
	VMOVD(value, lanes.AsX())
	VPBROADCASTD(lanes.AsX(), lanes)
	return lanes
}

func (v vectorUnit) part(base reg.Register, k int) Mem { return Mem{Base: base, Disp: 4 * v.lanes * k} }

// total leaves the sum of a vector's numbers in the low lane of its result, and uses the vector up.
func (v vectorUnit) total(sums vector) reg.Register {
	for half := len(sums) / 2; half > 0; half /= 2 {
		for k := range half {
			VADDPS(sums[k+half], sums[k], sums[k])
		}
	}
	return v.fold(sums[0], VADDPS)
}

// fold joins the lanes of a register, half with half.
func (v vectorUnit) fold(lanes reg.VecVirtual, join func(...Op)) reg.Register {
	other := YMM()
	if v.masked() {
		VEXTRACTF32X8(U8(1), lanes, other)
		join(other, lanes.AsY(), lanes.AsY())
	}
	VEXTRACTF128(U8(1), lanes.AsY(), other.AsX())
	join(other.AsX(), lanes.AsX(), lanes.AsX())
	for _, swap := range []U8{0x4e, 0xb1} {
		VPSHUFD(swap, lanes.AsX(), other.AsX())
		join(other.AsX(), lanes.AsX(), lanes.AsX())
	}
	return lanes.AsX()
}

// follow gives the address of a link's vector, and its weight in every lane.
func (v vectorUnit) follow(link Mem, vectors reg.Register) (address reg.GPVirtual, weight reg.VecVirtual) {
	address, weight = GP64(), v.new()
	MOVL(link, address.As32())
	SHLQ(U8(vectorShift), address)
	ADDQ(vectors, address)
	VBROADCASTSS(link.Offset(4), weight)
	return address, weight
}

func (v vectorUnit) addLink(sum vector, link Mem, vectors reg.Register) {
	address, weight := v.follow(link, vectors)
	for k := range sum {
		product := v.new()
		VMULPS(v.part(address, k), weight, product)
		VADDPS(product, sum[k], sum[k])
	}
}

// each repeats body for the items of a slice that is not empty, and then moves each pointer on by so many bytes.
func each(slice string, body func(), step uint32, pointers ...reg.Register) {
	left := Load(Param(slice).Len(), GP64())
	Label("each")
	body()
	for _, p := range pointers {
		ADDQ(U32(step), p)
	}
	DECQ(left)
	JNZ(LabelRef("each"))
}

func begin(name string, unit vectorUnit, signature string) {
	TEXT(name+unit.name, NOSPLIT, signature)
	Pragma("noescape")
}

func end() {
	VZEROUPPER()
	RET()
}

func combine(unit vectorUnit) {
	begin("combine", unit, "func(out, vectors [][64]float32, ends []int32, links []struct{Node int32; Weight float32}, from int32)")
	out, vectors, ends, links, at := pointer("out"), pointer("vectors"), pointer("ends"), pointer("links"), GP64()
	Load(Param("from"), at.As32())
	each("out", func() {
		// Four registers of each sum at a time leave AVX2 some to spare.
		const atOnce = 4
		first := GP64()
		MOVQ(at, first)
		for part := 0; part < rank/unit.lanes; part += atOnce {
			even, odd, shifted := unit.zeros(atOnce), unit.zeros(atOnce), GP64()
			pair, test := fmt.Sprint("pair", part), fmt.Sprint("test", part)
			LEAQ(unit.part(vectors, part), shifted)
			MOVQ(first, at)
			JMP(LabelRef(test))
			Label(pair)
			unit.addLink(even, Mem{Base: links, Index: at, Scale: 8}, shifted)
			unit.addLink(odd, Mem{Base: links, Index: at, Scale: 8, Disp: 8}, shifted)
			ADDL(U8(2), at.As32())
			Label(test)
			CMPL(at.As32(), Mem{Base: ends})
			JL(LabelRef(pair))
			for k := range even {
				VADDPS(odd[k], even[k], even[k])
				VMOVUPS(even[k], unit.part(out, part+k))
			}
		}
		ADDQ(U8(4), ends)
	}, 4*rank, out)
	end()
}

func augment(unit vectorUnit) {
	begin("augment", unit, "func(gradient, vectors [][64]float32, constraints []struct{Links int32; Side, Multiplier, Penalty, Least, Most, Square, Updated float32}, links []struct{Node int32; Weight float32})")
	gradient, vectors, constraint, links := pointer("gradient"), pointer("vectors"), pointer("constraints"), pointer("links")
	const count, side, multiplier, penalty, least, most, square, updated, fields = 0, 1, 2, 3, 4, 5, 6, 7, 8
	field := func(k int) Mem { return Mem{Base: constraint, Disp: 4 * k} }
	each("constraints", func() {
		sum, first, last := unit.zeros(rank/unit.lanes), GP64(), GP64()
		MOVQ(links, first)
		MOVL(field(count), last.As32())
		LEAQ(Mem{Base: links, Index: last, Scale: 8}, last)
		Label("gather")
		unit.addLink(sum, Mem{Base: links}, vectors)
		ADDQ(U8(8), links)
		CMPQ(links, last)
		JB(LabelRef("gather"))

		squares := make(vector, len(sum)/2)
		for k := range squares {
			upper := unit.new()
			squares[k] = unit.new()
			VMULPS(sum[k], sum[k], squares[k])
			VMULPS(sum[k+len(squares)], sum[k+len(squares)], upper)
			VADDPS(upper, squares[k], squares[k])
		}
		total, next, bits := unit.total(squares), unit.new(), GP32()
		VMOVSS(total, field(square))
		VMOVSS(field(side), next.AsX())
		VSUBSS(total, next.AsX(), next.AsX())
		VMULSS(field(penalty), next.AsX(), next.AsX())
		VADDSS(field(multiplier), next.AsX(), next.AsX())
		VMAXSS(field(least), next.AsX(), next.AsX())
		VMINSS(field(most), next.AsX(), next.AsX())
		VMOVSS(next.AsX(), field(updated))
		VMOVD(next.AsX(), bits)
		ADDL(bits, bits)
		JZ(LabelRef("next"))

		VBROADCASTSS(next.AsX(), next)
		Label("scatter")
		address, weight := unit.follow(Mem{Base: first}, gradient)
		VMULPS(next, weight, weight)
		for k := range sum {
			product, entry := unit.new(), unit.new()
			VMULPS(sum[k], weight, product)
			VMOVUPS(unit.part(address, k), entry)
			VSUBPS(product, entry, entry)
			VMOVUPS(entry, unit.part(address, k))
		}
		ADDQ(U8(8), first)
		CMPQ(first, last)
		JB(LabelRef("scatter"))
		Label("next")
	}, 4*fields, constraint)
	end()
}

// scaledSum stores a part of a + scale·b, and returns it.
func (v vectorUnit) scaledSum(out, a, b reg.Register, scale reg.VecVirtual, k int) reg.VecVirtual {
	sum := v.new()
	VMULPS(v.part(b, k), scale, sum)
	VADDPS(v.part(a, k), sum, sum)
	VMOVUPS(sum, v.part(out, k))
	return sum
}

func addScaled(unit vectorUnit) {
	begin("addScaled", unit, "func(out, a, b [][64]float32, scales []float32, stride int)")
	out, a, b, scales, stride := pointer("out"), pointer("a"), pointer("b"), pointer("scales"), Load(Param("stride"), GP64())
	each("out", func() {
		scale := unit.new()
		VBROADCASTSS(Mem{Base: scales}, scale)
		LEAQ(Mem{Base: scales, Index: stride, Scale: 4}, scales)
		for k := range rank / unit.lanes {
			unit.scaledSum(out, a, b, scale, k)
		}
	}, 4*rank, out, a, b)
	end()
}

func (v vectorUnit) products(a, b reg.Register) (products vector) {
	for k := range rank / v.lanes {
		products = append(products, v.new())
		VMOVUPS(v.part(a, k), products[k])
		VMULPS(v.part(b, k), products[k], products[k])
	}
	return products
}

func dots(unit vectorUnit) {
	begin("dots", unit, "func(out []float32, a, b [][64]float32)")
	out, a, b := pointer("out"), pointer("a"), pointer("b")
	each("out", func() {
		VMOVSS(unit.total(unit.products(a, b)), Mem{Base: out})
		ADDQ(U8(4), out)
	}, 4*rank, a, b)
	end()
}

func dot(unit vectorUnit) {
	begin("dot", unit, "func(a, b [][64]float32) float32")
	a, b, sums := pointer("a"), pointer("b"), unit.zeros(rank/unit.lanes)
	each("a", func() {
		for k, product := range unit.products(a, b) {
			VADDPS(product, sums[k], sums[k])
		}
	}, 4*rank, a, b)
	total := unit.total(sums)
	VZEROUPPER()
	Store(total, ReturnIndex(0))
	RET()
}

func peak(unit vectorUnit) {
	begin("peak", unit, "func(out, a, b [][64]float32, scale float32, tags []int32) int32")
	out, a, b, tags, scale := pointer("out"), pointer("a"), pointer("b"), pointer("tags"), broadcastParam(unit, "scale")
	const mostPlaces = 1 << 12
	size, key := unit.filled(1<<31-mostPlaces), unit.filled(-1<<31)
	each("out", func() {
		for k := range rank / unit.lanes {
			sum := unit.scaledSum(out, a, b, scale, k)
			VANDPS(size, sum, sum)
			VORPS(unit.part(tags, k), sum, sum)
			VPMAXSD(sum, key, key)
		}
	}, 4*rank, out, a, b, tags)
	result := GP32()
	VMOVD(unit.fold(key, VPMAXSD), result)
	Store(result, ReturnIndex(0))
	end()
}
