package array

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"slices"
	"strings"

	"qpbf/format/internal/foreign"
	"qpbf/format/internal/scan"
	"qpbf/internal/numbers"
	"qpbf/internal/stated"
)

// writeHeader pads it so that the values start at a multiple of 64 bytes.
func writeHeader(out foreign.Output, code string, shape []int) {
	const size = 128 - len(npyMagic) - 4
	header := fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': %s, }", code, stated.SpellShape(shape))
	start := binary.LittleEndian.AppendUint16([]byte(npyMagic+"\x01\x00"), uint16(size))
	out.Text(string(fmt.Appendf(start, "%-*s\n", size-1, header)))
}

// WriteValues writes an array in the narrowest type that holds all integers from lowest to highest.
func WriteValues(out foreign.Output, shape []int, values []int64, lowest, highest int64) {
	kind, needed, size := "u", uint64(highest), 1
	if lowest < 0 {
		kind, needed = "i", uint64(max(highest, ^lowest))<<1
	}
	for size < 8 && needed>>(8*size) != 0 {
		size *= 2
	}
	writeHeader(out, strings.NewReplacer("<u1", "|u1", "<i1", "|i1").Replace(fmt.Sprint("<", kind, size)), shape)
	var data []byte
	for part := range slices.Chunk(values, pageSize) {
		data = data[:0]
		for _, value := range part {
			data = binary.LittleEndian.AppendUint64(data, uint64(value))[:len(data)+size]
		}
		out.Text(string(data))
	}
}

// WriteFractions writes a list of float64.
func WriteFractions(out foreign.Output, values []float64) {
	writeHeader(out, "<f8", []int{len(values)})
	out.Text(string(numbers.Of(values).AppendBytes(nil)))
}

// ReadValues reads an input that is one array, in one of these shapes. The last axis of the result changes fastest.
func ReadValues(s *scan.Scanner, shapes ...[]int) []float64 {
	if s.StartsWith(scan.ZipMagic) {
		s.Fail("this is an archive of arrays: save the labeling alone, with numpy.save")
	}
	a := openArray(s, bufio.NewReader(s), nil, "the array")
	a.numbers(len(a.shape))
	if !slices.ContainsFunc(shapes, func(shape []int) bool { return slices.Equal(shape, a.shape) }) {
		s.Fail("the array has the shape %s, and the variables %s", stated.SpellShape(a.shape), stated.SpellShape(shapes[0]))
	}
	if !s.OK() {
		return nil
	}
	values := a.decode(a.blocks(), numbers.Float64, false)
	a.expectEnd()
	return numbers.As[float64](values)
}
