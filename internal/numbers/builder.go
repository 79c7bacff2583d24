package numbers

import (
	"slices"
	"unsafe"

	"qpbf/internal/pages"
)

// batch numbers of any type stay in the first cache between two passes.
const batch = 2048

// A Builder makes a [List] from pieces. It starts in the narrowest type that holds the first, and widens when it must.
type Builder struct {
	list List
	// end is past the last number that was put, and put counts those.
	n, end, put int
	least       Type
	summary     Summary
	// double is set once a float32 might round some number.
	double bool
	room   []float64
}

// NewBuilder starts a list of n zeros. Unless least is None, it is Int32 or Float64, and the list is no narrower.
func NewBuilder(n int, least Type) *Builder { return &Builder{n: n, least: least} }

// Put sets the numbers from a position on, each at most once. An integer beyond 2^53 is rounded.
func Put[T Number](b *Builder, at int, values []T) {
	if len(values) == 0 {
		return
	}
	kind := Float64
	if b.least != Float64 {
		kind = b.admit(summarise(values), typeOf[T]())
	}
	if kind != b.list.kind {
		wider := zeros(kind, b.n)
		wider.Slice(0, b.end).fill(b.list)
		b.list = wider
	}
	write(b.list.Slice(at, at+len(values)), values)
	b.end, b.put = max(b.end, at+len(values)), b.put+len(values)
}

// PutBytes is [Put] for little-endian numbers of the type T.
func PutBytes[T Number](b *Builder, at int, data []byte) {
	size := int(unsafe.Sizeof(T(0)))
	if need := min(len(data)/size, batch); len(b.room) < need {
		b.room = make([]float64, need)
	}
	room := unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(b.room))), len(b.room))
	for ; len(data) >= size; at += len(room) {
		room = room[:min(len(room), len(data)/size)]
		data = data[copy(bytesOf(room), data):]
		toLittleEndian(bytesOf(room), size)
		Put(b, at, room)
	}
}

// Repeat is [Put] for so many copies of a value.
func Repeat(b *Builder, at, count int, value float64) {
	values := slices.Repeat([]float64{value}, min(count, batch))
	for end := at + count; at < end; at += len(values) {
		Put(b, at, values[:min(len(values), end-at)])
	}
}

// Generate is [Narrow] of value(k) for each k from 0 up.
func Generate[T Number](n int, value func(k int) T) List {
	b, values := NewBuilder(n, None), make([]T, min(n, batch))
	for at := 0; at < n; at += batch {
		values = values[:min(batch, n-at)]
		for k := range values {
			values[k] = value(at + k)
		}
		Put(b, at, values)
	}
	return b.List()
}

// admit returns a type that holds the piece with this summary, and those before it.
func (b *Builder) admit(s Summary, from Type) Type {
	const largestSingle = 1 << 24
	b.double = b.double || from != Float32 && (!s.Integer || s.Largest() > largestSingle)
	if b.put > 0 {
		s = s.with(b.summary)
	}
	b.summary = s
	switch kind := s.narrowest(); {
	case kind == Float64 && !b.double && (from == Float32 || b.list.kind == Float32):
		return Float32
	default:
		return max(kind, b.least)
	}
}

// Summary is that of the numbers that were put, unless the list must be of Float64.
func (b *Builder) Summary() Summary { return b.summary }

// List ends the building.
func (b *Builder) List() List {
	if b.list.Absent() {
		return zeros(max(Uint8, b.least), b.n).knowing(Summary{Integer: true})
	}
	if b.least == Float64 || b.summary.Infinite {
		return b.list
	}
	if b.put < b.n {
		b.summary = b.summary.with(Summary{Integer: true})
	}
	return b.list.knowing(b.summary)
}

func zeros(kind Type, n int) List {
	words := pages.Make[uint64]((n*kind.Size() + 7) / 8)
	return List{unsafe.Pointer(unsafe.SliceData(words)), n, kind, new(known)}
}

// fill copies the start of another list into one that is being made.
func (l List) fill(from List) {
	switch l.kind {
	case Uint8:
		Read(as[uint8](l), from, 0)
	case Int8:
		Read(as[int8](l), from, 0)
	case Int16:
		Read(as[int16](l), from, 0)
	case Int32:
		Read(as[int32](l), from, 0)
	case Float32:
		Read(as[float32](l), from, 0)
	default:
		Read(as[float64](l), from, 0)
	}
}

func write[T Number](l List, values []T) {
	switch l.kind {
	case typeOf[T]():
		copy(as[T](l), values)
	case Uint8:
		convert(as[uint8](l), values)
	case Int8:
		convert(as[int8](l), values)
	case Int16:
		convert(as[int16](l), values)
	case Int32:
		convert(as[int32](l), values)
	case Float32:
		convert(as[float32](l), values)
	default:
		convert(as[float64](l), values)
	}
}

// Narrow copies the values into the narrowest type of integer that holds them, or else into one of floats.
func Narrow[T Number](values []T) List {
	if values == nil {
		return List{}
	}
	b := NewBuilder(len(values), None)
	Put(b, 0, values)
	return b.List()
}

// Narrowed is the list itself, unless it has floats that a narrower type of integer holds.
func (l List) Narrowed() List {
	if l.kind != Float64 || l.Summary().narrowest() == Float64 {
		return l
	}
	narrow := zeros(l.Summary().narrowest(), l.n)
	narrow.fill(l)
	return narrow.knowing(l.Summary())
}
