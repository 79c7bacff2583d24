package stream

import (
	"bytes"
	"errors"
	"math"
	"slices"

	"qpbf/internal/numbers"
)

// blockValues is how many values each chunk of a column holds, but the last.
const blockValues = 1 << 15

// The first byte of a block says how its values are stored.
const (
	asRepeat = iota // one float64 stands for all
	asInt8
	asInt16
	asInt32
	asFloat32
	asFloat64
	asUint8 // only for arrays
)

// zeroBlock repeats the number 0.
const zeroBlock = "\x00\x00\x00\x00\x00\x00\x00\x00\x00"

var (
	valueSize = [...]int{asInt8: 1, asInt16: 2, asInt32: 4, asFloat32: 4, asFloat64: 8, asUint8: 1}
	blockType = [...]byte{numbers.Uint8: asUint8, numbers.Int8: asInt8, numbers.Int16: asInt16, numbers.Int32: asInt32, numbers.Float32: asFloat32}
	errBlock  = errors.New("the stream is malformed: a block of numbers has the wrong type or length")
)

func blocksFor(values int) int { return (values + blockValues - 1) / blockValues }

// narrowest picks the smallest type that holds every value exactly.
func narrowest(values []float64) byte {
	exactly := func(a, b float64) bool { return math.Float64bits(a) == math.Float64bits(b) }
	if !slices.ContainsFunc(values, func(v float64) bool { return !exactly(v, values[0]) }) {
		return asRepeat
	}
	var sizes int32
	for _, v := range values {
		integer := int32(v)
		if !exactly(float64(integer), v) {
			if slices.ContainsFunc(values, func(v float64) bool { return float64(float32(v)) != v }) {
				return asFloat64
			}
			return asFloat32
		}
		sizes |= integer ^ integer>>31
	}
	switch {
	case sizes <= math.MaxInt8:
		return asInt8
	case sizes <= math.MaxInt16:
		return asInt16
	}
	return asInt32
}

func appendBlock(out []byte, values []float64) []byte {
	as := narrowest(values)
	out = append(slices.Grow(out, 1+valueSize[as]*len(values)), as)
	switch as {
	case asRepeat:
		out = le.AppendUint64(out, math.Float64bits(values[0]))
	case asInt8:
		for _, v := range values {
			out = append(out, byte(int32(v)))
		}
	case asInt16:
		for _, v := range values {
			out = le.AppendUint16(out, uint16(int32(v)))
		}
	case asInt32:
		for _, v := range values {
			out = le.AppendUint32(out, uint32(int32(v)))
		}
	case asFloat32:
		for _, v := range values {
			out = le.AppendUint32(out, math.Float32bits(float32(v)))
		}
	default:
		for _, v := range values {
			out = le.AppendUint64(out, math.Float64bits(v))
		}
	}
	return out
}

func appendNarrowBlock(out []byte, list numbers.List) []byte {
	if wide, is := numbers.View[int32](list); is {
		list = numbers.Narrow(wide)
	}
	block, size := list.AppendBytes(append(out, blockType[list.Type()])), list.Type().Size()
	if data := block[len(out)+1:]; bytes.Equal(data[size:], data[:len(data)-size]) {
		return appendBlock(out, []float64{list.At(0)})
	}
	return block
}

func checkBlock(kind string, block []byte, count int) error {
	switch {
	case len(block) == 0 || block[0] > asUint8:
	case block[0] == asUint8 && kind != kindNumbers && kind != kindNoteNumbers:
	case block[0] == asRepeat && len(block) == 9, block[0] != asRepeat && len(block) == 1+count*valueSize[block[0]]:
		return nil
	}
	return errBlock
}

// decodeBlock fills values from a block that passed checkBlock.
func decodeBlock(values []float64, block []byte) {
	switch data := block[1:]; block[0] {
	case asRepeat:
		v := math.Float64frombits(le.Uint64(data))
		for k := range values {
			values[k] = v
		}
	case asInt8:
		for k := range values {
			values[k] = float64(int8(data[k]))
		}
	case asInt16:
		for k := range values {
			values[k] = float64(int16(le.Uint16(data[2*k:])))
		}
	case asInt32:
		for k := range values {
			values[k] = float64(int32(le.Uint32(data[4*k:])))
		}
	case asFloat32:
		for k := range values {
			values[k] = float64(math.Float32frombits(le.Uint32(data[4*k:])))
		}
	default:
		for k := range values {
			values[k] = math.Float64frombits(le.Uint64(data[8*k:]))
		}
	}
}

// A columnWriter cuts a column into blocks.
type columnWriter struct {
	w      *Writer
	kind   string
	values []float64
}

func (w *Writer) column(kind string) *columnWriter {
	w.columns.w, w.columns.kind = w, kind
	return &w.columns
}

func (c *columnWriter) add(values []float64) {
	for len(values) > 0 {
		taken := min(len(values), blockValues-len(c.values))
		c.values, values = append(c.values, values[:taken]...), values[taken:]
		if len(c.values) == blockValues {
			c.flush()
		}
	}
}

func (c *columnWriter) addOne(value float64) {
	if c.values = append(c.values, value); len(c.values) == blockValues {
		c.flush()
	}
}

// addList copies the whole blocks of a narrow list as they are.
func (c *columnWriter) addList(list numbers.List) {
	for from := 0; from < list.Len(); {
		held := len(c.values)
		to := min(list.Len(), from+blockValues-held)
		if to-from == blockValues && list.Type() != numbers.Float64 {
			c.put(appendNarrowBlock(newChunk(c.w.plain, c.kind), list.Slice(from, to)))
		} else {
			c.values = slices.Grow(c.values, to-from)[:held+to-from]
			if numbers.Read(c.values[held:], list, from); len(c.values) == blockValues {
				c.flush()
			}
		}
		from = to
	}
}

func (c *columnWriter) put(block chunk) {
	c.w.plain = block.seal()
	c.w.put(c.w.plain)
}

// next ends the column and starts one of another kind.
func (c *columnWriter) next(kind string) {
	c.flush()
	c.kind = kind
}

func (c *columnWriter) flush() {
	if len(c.values) > 0 {
		c.put(appendBlock(newChunk(c.w.plain, c.kind), c.values))
		c.values = c.values[:0]
	}
}
