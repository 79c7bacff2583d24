package array

import (
	"bytes"
	"iter"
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

// decode gives the numbers with the last axis changing fastest, or nil if there is no block.
func (a *array) decode(blocks iter.Seq[block]) (numbers []float64) {
	t := a.numbers(len(a.shape))
	var stored []float64
	for b := range blocks {
		if !a.S.OK() {
			return nil
		}
		if numbers == nil {
			numbers = make([]float64, product(a.shape))
		}
		values := numbers[b.at:][:len(b.data)/t.Size]
		transposed := a.byColumns && len(a.shape) > 1
		if transposed {
			stored = append(stored[:0], make([]float64, len(values))...)
			values = stored
		}
		t.DecodeAll(values, b.data)
		if k, err := t.FirstRounded(values, b.data); err != nil {
			a.S.Fail("%s, at the flat index %d, %w", a.What, a.flatIndex(b.at+k), err)
		}
		if transposed {
			a.scatter(numbers, values, b.at)
		}
	}
	return numbers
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

// scatter places values that are stored by columns, from a position on.
func (a *array) scatter(numbers, values []float64, at int) {
	height := a.shape[0]
	stride := len(numbers) / height
	for len(values) > 0 {
		run, first := min(len(values), height-at%height), a.flatIndex(at)
		for k, x := range values[:run] {
			numbers[first+k*stride] = x
		}
		values, at = values[run:], at+run
	}
}
