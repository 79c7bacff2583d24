package array

import (
	"bytes"
	"iter"

	"qpbf/format/internal/foreign"
	"qpbf/internal/numbers"
)

// A block is the bytes of an array's numbers from some position on, in the order in which they are stored.
type block struct {
	at   int
	data []byte
}

var zeroPage [pageSize]byte

// product is for a shape whose size has been checked.
func product(shape []int) int {
	count := 1
	for _, size := range shape {
		count *= size
	}
	return count
}

// blocks reads the array, and yields the blocks that are not all zeros. Each is valid until the next.
func (a *array) blocks() iter.Seq[block] {
	return func(yield func(block) bool) {
		size, count := a.numbers(len(a.shape)).Size, product(a.shape)
		buffer := make([]byte, min(pageSize, count*size))
		for at := 0; at < count && a.S.OK(); at += pageSize / size {
			data := buffer[:min(pageSize, (count-at)*size)]
			if a.Fill(data); a.S.OK() && !bytes.Equal(data, zeroPage[:len(data)]) && !yield(block{at, data}) {
				return
			}
		}
	}
}

// decode gives the numbers with the last axis changing fastest, in a type no narrower than least.
// If there is no block and they may be absent, they are.
func (a *array) decode(blocks iter.Seq[block], least numbers.Type, mayBeAbsent bool) numbers.List {
	t, built, zeros := a.numbers(len(a.shape)), numbers.NewBuilder(product(a.shape), least), true
	for b := range blocks {
		if !a.S.OK() {
			break
		}
		t.PutAll(built, b.at, b.data)
		// A builder of floats keeps no summary.
		if zeros = false; least == numbers.Float64 || built.Summary().Largest() >= foreign.LargestExact {
			if k, err := t.FirstRounded(b.data); err != nil {
				a.S.Fail("%s, at the flat index %d, %w", a.What, a.flatIndex(b.at+k), err)
			}
		}
	}
	switch {
	case !a.S.OK() || zeros && mayBeAbsent:
		return numbers.List{}
	case a.byColumns && !zeros:
		return built.List().ByRows(a.shape)
	}
	return built.List()
}

// flatIndex is where the number that is stored at a position belongs.
func (a *array) flatIndex(at int) (index int) {
	if !a.byColumns {
		return at
	}
	for _, size := range a.shape {
		index, at = index*size+at%size, at/size
	}
	return index
}
