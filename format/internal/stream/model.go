package stream

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"qpbf/format/internal/scan"
	"qpbf/internal/stated"
)

// An arrayHead is one entry of a MODL chunk.
type arrayHead struct {
	name   string
	length int
}

// headSize is that of an entry without its name: the array's length, then the name's.
const headSize = 9

// PutArrays adds the sections that make a record one of version 3.
func (w *Writer) PutArrays(arrays []stated.Array) {
	var heads []byte
	for _, a := range arrays {
		heads = append(append(le.AppendUint64(heads, uint64(len(a.Numbers))), byte(len(a.Name))), a.Name...)
	}
	w.putPayload(kindModel, heads)
	column := columnWriter{w: w, kind: kindNumbers}
	for _, a := range arrays {
		column.add(a.Numbers)
	}
	column.flush()
}

// readHeads completes the record's shape from a MODL chunk.
func (r *Reader) readHeads(c chunk, record *Record) error {
	if r.version < ModelVersion || record.model != nil {
		return fmt.Errorf("the stream is malformed: a %q chunk is out of place", kindModel)
	}
	heads, err := r.payload(c)
	for seen := map[string]bool{}; err == nil && len(heads) > 0; {
		if len(heads) < headSize || len(heads) < headSize+int(heads[headSize-1]) {
			return errors.New("the stream is malformed: the list of the model's arrays is cut short")
		}
		length, name := le.Uint64(heads), string(heads[headSize:][:heads[headSize-1]])
		if err := stated.CheckName(name); err != nil {
			return fmt.Errorf("the stream is malformed: %w", err)
		}
		if (stated.Array{Name: name}).IsNote() {
			return fmt.Errorf("the stream is malformed: the array %q belongs in the notes", name)
		}
		if seen[name] || length > math.MaxInt32 {
			return fmt.Errorf("the stream is malformed: the array %q stands twice, or has more than %d numbers", name, math.MaxInt32)
		}
		record.arrays, record.numbers = append(record.arrays, arrayHead{name, int(length)}), record.numbers+int(length)
		heads, seen[name] = heads[headSize+len(name):], true
	}
	return err
}

// Arrays decodes those of a record of version 3.
func (r *Record) Arrays() ([]stated.Array, error) {
	// The domains take three numbers a variable, and may be all alike.
	// So may the costs of a grid's labels, and the weights of its steps.
	perVariable := int64(3)
	if len(r.arrays) > 0 && r.arrays[0].name == "domains.shape" {
		perVariable = 64
	}
	d := columnReader{shape: r.shape, chunks: r.model}
	if scan.Inflates(int64(r.numbers)-perVariable*int64(r.n), int64(d.stored())) {
		return nil, fmt.Errorf("the model's arrays have %d numbers in only %d bytes, which is past the limit on inflation", r.numbers, d.stored())
	}
	if d.checkBeforeAllocating(r.numbers, []string{kindNumbers}); d.err != nil {
		return nil, d.err
	}
	numbers := makeLarge[float64](r.numbers)
	if d.readValues(kindNumbers, numbers); d.err != nil {
		return nil, d.err
	}
	arrays := make([]stated.Array, len(r.arrays))
	for k, head := range r.arrays {
		arrays[k], numbers = stated.Array{Name: head.name, Numbers: slices.Clip(numbers[:head.length])}, numbers[head.length:]
	}
	return arrays, nil
}
