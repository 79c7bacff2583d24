package stream

import (
	"errors"
	"fmt"
	"math"

	"qpbf/format/internal/scan"
	"qpbf/internal/numbers"
	"qpbf/internal/stated"
)

// An arraySet is a chunk that names arrays, and the column that holds them end to end.
type arraySet struct {
	heads  []arrayHead
	length int
	chunks []chunk
}

type arrayHead struct {
	name   string
	length int
}

// headSize is that of an entry without its name: the array's length, then the name's.
const headSize = 9

// PutArrays adds the sections that make a record one of version 3.
func (w *Writer) PutArrays(arrays []stated.Array) { w.putArrays(kindModel, kindNumbers, arrays) }

// PutNoteArrays adds those notes of a record of version 3 that are too long for text.
func (w *Writer) PutNoteArrays(arrays []stated.Array) {
	if len(arrays) > 0 {
		w.putArrays(kindNoteArrays, kindNoteNumbers, arrays)
	}
}

func (w *Writer) putArrays(headsKind, columnKind string, arrays []stated.Array) {
	var heads []byte
	for _, a := range arrays {
		heads = append(append(le.AppendUint64(heads, uint64(a.Numbers.Len())), byte(len(a.Name))), a.Name...)
	}
	w.putPayload(headsKind, heads)
	column := w.column(columnKind)
	for _, a := range arrays {
		column.addList(a.Numbers)
	}
	column.flush()
}

// readHeads starts a set from its MODL or NARR chunk.
func (r *Reader) readHeads(c chunk, set *arraySet) error {
	if r.version < ModelVersion || set.chunks != nil {
		return fmt.Errorf("the stream is malformed: a %q chunk is out of place", c.kind())
	}
	heads, err := r.payload(c)
	for seen := map[string]bool{}; err == nil && len(heads) > 0; {
		if len(heads) < headSize || len(heads) < headSize+int(heads[headSize-1]) {
			return errors.New("the stream is malformed: the list of arrays is cut short")
		}
		length, name := le.Uint64(heads), string(heads[headSize:][:heads[headSize-1]])
		if err := stated.CheckName(name); err != nil {
			return fmt.Errorf("the stream is malformed: %w", err)
		}
		if c.kind() == kindModel && (stated.Array{Name: name}).IsNote() {
			return fmt.Errorf("the stream is malformed: the array %q belongs in the notes", name)
		}
		if seen[name] || length > math.MaxInt32 {
			return fmt.Errorf("the stream is malformed: the array %q stands twice, or has more than %d numbers", name, math.MaxInt32)
		}
		set.heads, set.length = append(set.heads, arrayHead{name, int(length)}), set.length+int(length)
		heads, seen[name] = heads[headSize+len(name):], true
	}
	return err
}

// Arrays decodes those of the record's model, if it has one.
func (r *Record) Arrays() ([]stated.Array, error) {
	// The domains take three numbers a variable, and may be all alike.
	// So may the costs of a grid's labels, and the weights of its steps.
	perVariable := 3
	if len(r.model.heads) > 0 && r.model.heads[0].name == "domains.shape" {
		perVariable = 64
	}
	return r.decodeArrays(&r.model, kindNumbers, perVariable)
}

// NoteArrays decodes the notes that are not text.
func (r *Record) NoteArrays() ([]stated.Array, error) {
	// A labeling, the flips and three numbers for each merge may all be even.
	return r.decodeArrays(&r.noteArrays, kindNoteNumbers, 5)
}

// decodeArrays lets so many numbers for each variable take no room in the stream.
func (r *Record) decodeArrays(set *arraySet, kind string, perVariable int) ([]stated.Array, error) {
	d := columnReader{shape: r.shape, chunks: set.chunks}
	if scan.Inflates(int64(set.length)-int64(perVariable)*int64(r.n), int64(d.stored())) {
		return nil, fmt.Errorf("the record's arrays have %d numbers in only %d bytes, which is past the limit on inflation", set.length, d.stored())
	}
	d.checkBeforeAllocating(set.length, []string{kind})
	builders := make([]*numbers.Builder, len(set.heads))
	for k, head := range set.heads {
		builders[k] = numbers.NewBuilder(head.length, stated.HeldAs(head.name))
	}
	// The k-th array starts at first.
	k, first := 0, 0
	d.eachBlock(kind, func(from, to int, block []byte) {
		for at := from; at < to; {
			for at == first+set.heads[k].length {
				k, first = k+1, at
			}
			end := min(to, first+set.heads[k].length)
			buildFrom(builders[k], at-first, block, at-from, end-from)
			at = end
		}
	})
	if d.err != nil {
		return nil, d.err
	}
	var arrays []stated.Array
	for k, head := range set.heads {
		arrays = append(arrays, stated.Array{Name: head.name, Numbers: builders[k].List()})
	}
	return arrays, nil
}

// buildFrom puts a range of a block's values at a position.
func buildFrom(b *numbers.Builder, at int, block []byte, from, to int) {
	if block[0] == asRepeat {
		if string(block) != zeroBlock {
			numbers.Repeat(b, at, to-from, math.Float64frombits(le.Uint64(block[1:])))
		}
		return
	}
	size := valueSize[block[0]]
	putBytes[block[0]](b, at, block[1+from*size:1+to*size])
}

var putBytes = [...]func(*numbers.Builder, int, []byte){
	asInt8: numbers.PutBytes[int8], asInt16: numbers.PutBytes[int16], asInt32: numbers.PutBytes[int32],
	asFloat32: numbers.PutBytes[float32], asFloat64: numbers.PutBytes[float64], asUint8: numbers.PutBytes[uint8],
}
