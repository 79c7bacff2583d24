// Package numbers holds large arrays in the narrow types in which they were given.
package numbers

import (
	"sync"
	"unsafe"

	"qpbf/internal/pages"
)

// A Number is any integer or float.
type Number interface {
	~int | ~int8 | ~int16 | ~int32 | ~int64 | ~uint | ~uint8 | ~uint16 | ~uint32 | ~uint64 | ~float32 | ~float64
}

// A Type is how a [List] holds its numbers. Streams store these values.
type Type uint8

// The types. None is that of the zero List.
const (
	None Type = iota
	Uint8
	Int8
	Int16
	Int32
	Float32
	Float64
)

// Size is the bytes of one number.
func (t Type) Size() int { return int([...]uint8{0, 1, 1, 2, 4, 4, 8}[t]) }

// IsFloat reports whether the type can hold a fraction.
func (t Type) IsFloat() bool { return t >= Float32 }

func typeOf[T Number]() Type {
	switch any(T(0)).(type) {
	case uint8:
		return Uint8
	case int8:
		return Int8
	case int16:
		return Int16
	case int32:
		return Int32
	case float32:
		return Float32
	case float64:
		return Float64
	}
	return None
}

// A List is numbers of one [Type], which nobody may change. The zero value is absent, and so empty.
type List struct {
	// first is a bare pointer so that a slice of a list allocates nothing.
	first unsafe.Pointer
	n     int
	kind  Type
	// known is nil in a part of a list.
	known *known
}

type known struct {
	once    sync.Once
	summary Summary
}

// Of keeps the values without a copy if T is one of the types. Others are copied into the
// narrowest type that holds them, so an integer beyond 2^53 is rounded. Of nil is absent.
func Of[T Number](values []T) List {
	switch kind := typeOf[T](); {
	case values == nil:
		return List{}
	case kind == None:
		return Narrow(values)
	default:
		return List{unsafe.Pointer(unsafe.SliceData(values)), len(values), kind, new(known)}
	}
}

func as[T Number](l List) []T { return unsafe.Slice((*T)(l.first), l.n) }

// View is the list's own memory, if its type is T.
func View[T Number](l List) ([]T, bool) {
	if l.kind == None || l.kind != typeOf[T]() {
		return nil, false
	}
	return as[T](l), true
}

// Len counts the numbers.
func (l List) Len() int { return l.n }

// Type is how they are held.
func (l List) Type() Type { return l.kind }

// Absent tells a list that was not given from one that is empty.
func (l List) Absent() bool { return l.kind == None }

// At is the k-th number. A loop over many is several times quicker with [Read].
func (l List) At(k int) float64 {
	if uint(k) >= uint(l.n) {
		panic("numbers: index out of range")
	}
	switch l.kind {
	case Uint8:
		return float64(*(*uint8)(unsafe.Add(l.first, k)))
	case Int8:
		return float64(*(*int8)(unsafe.Add(l.first, k)))
	case Int16:
		return float64(*(*int16)(unsafe.Add(l.first, 2*k)))
	case Int32:
		return float64(*(*int32)(unsafe.Add(l.first, 4*k)))
	case Float32:
		return float64(*(*float32)(unsafe.Add(l.first, 4*k)))
	}
	return *(*float64)(unsafe.Add(l.first, 8*k))
}

// Slice shares the list's memory.
func (l List) Slice(from, to int) List {
	switch {
	case from < 0 || from > to || to > l.n:
		panic("numbers: slice out of range")
	case to-from == l.n:
		return l
	case from == to:
		from, to = 0, 0 // A pointer must not pass the end.
	}
	return List{first: unsafe.Add(l.first, from*l.kind.Size()), n: to - from, kind: l.kind}
}

// Read fills dst with the numbers from a position on, each converted as by T(x). T must be able to hold them.
func Read[T Number](dst []T, l List, from int) {
	switch part := l.Slice(from, from+len(dst)); l.kind {
	case typeOf[T]():
		copy(dst, as[T](part))
	case Uint8:
		convert(dst, as[uint8](part))
	case Int8:
		convert(dst, as[int8](part))
	case Int16:
		convert(dst, as[int16](part))
	case Int32:
		convert(dst, as[int32](part))
	case Float32:
		convert(dst, as[float32](part))
	case Float64:
		convert(dst, as[float64](part))
	}
}

func convert[To, From Number](dst []To, src []From) {
	for len(src) >= 4 && len(dst) >= 4 {
		dst[0], dst[1], dst[2], dst[3] = To(src[0]), To(src[1]), To(src[2]), To(src[3])
		dst, src = dst[4:], src[4:]
	}
	for k, x := range src {
		dst[k] = To(x)
	}
}

// As is all the numbers as T: the list's own memory if that is its type, and else a copy. It is nil if the list is absent.
func As[T Number](l List) []T {
	if own, same := View[T](l); same || l.Absent() {
		return own
	}
	all := pages.Make[T](l.n)
	Read(all, l, 0)
	return all
}
