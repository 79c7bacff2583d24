package stream

import (
	"errors"
	"fmt"
	"math"

	"qpbf/core"
	"qpbf/internal/pages"
)

const sizePayload = 25

// A shape is the payload of a SIZE chunk, and of any ROWS, MODL and NARR chunks.
type shape struct {
	n, m              int
	constant          float64
	form              core.Form
	rows, terms       int
	model, noteArrays arraySet
}

// length is how many values the column of this kind has, or -1 for other kinds.
func (s *shape) length(kind string) int {
	switch kind {
	case kindLinear, kindDegrees:
		return s.n
	case kindGaps, kindWeights:
		return s.m
	case kindLowers, kindUppers, kindLengths:
		return s.rows
	case kindSteps, kindCoefficients:
		return s.terms
	case kindNumbers:
		return s.model.length
	case kindNoteNumbers:
		return s.noteArrays.length
	}
	return -1
}

func (w *Writer) putSize(s shape) {
	size := le.AppendUint64(le.AppendUint64(nil, uint64(s.n)), uint64(s.m))
	w.putPayload(kindSize, append(le.AppendUint64(size, math.Float64bits(s.constant)), byte(s.form)))
}

// PutZeroFunction starts a record with the function that most models have.
func (w *Writer) PutZeroFunction(n int) {
	w.putSize(shape{n: n})
	for _, kind := range []string{kindLinear, kindDegrees} {
		for range blocksFor(n) {
			w.putPayload(kind, []byte(zeroBlock))
		}
	}
}

// HasZeroFunction reports whether the record starts so.
func (r *Record) HasZeroFunction() bool {
	d, zero := columnReader{shape: r.shape, chunks: r.function}, r.m == 0 && r.constant == 0 && r.form == core.Product
	for _, kind := range functionColumns {
		if zero {
			d.eachBlock(kind, func(_, _ int, block []byte) { zero = zero && string(block) == zeroBlock })
		}
	}
	return zero && d.err == nil
}

// N is the number of the record's variables.
func (r *Record) N() int { return r.n }

// PutFunction encodes f as the start of a record.
func (w *Writer) PutFunction(f *core.Function) {
	w.putSize(shape{n: f.N(), m: f.M(), constant: f.Constant(), form: f.Form()})
	column := w.column(kindLinear)
	column.add(f.Linear())
	column.next(kindDegrees)
	for u := range f.N() {
		others, _ := f.Row(u)
		column.addOne(float64(len(others)))
	}
	column.next(kindGaps)
	for u := range f.N() {
		others, _ := f.Row(u)
		last := int32(u)
		for _, v := range others {
			column.addOne(float64(v - last))
			last = v
		}
	}
	column.next(kindWeights)
	for u := range f.N() {
		_, weights := f.Row(u)
		column.add(weights)
	}
	column.flush()
}

// Function decodes the record's function.
func (r *Record) Function() (*core.Function, error) {
	d := columnReader{shape: r.shape, chunks: r.function}
	if d.checkBeforeAllocating(r.n+r.m, functionColumns); d.err != nil {
		return nil, d.err
	}
	linear, start := pages.Make[float64](r.n), pages.Make[int](r.n+1)
	other, weight := pages.Make[int32](r.m), pages.Make[float64](r.m)
	d.readValues(kindLinear, linear)
	d.readValues(kindWeights, weight)
	readCounts(&d, kindDegrees, start[1:])
	readCounts(&d, kindGaps, other)
	if d.err != nil {
		return nil, d.err
	}
	for u := range r.n {
		if r.m == 0 && start[u+1] == 0 {
			continue
		}
		if start[u+1] += start[u]; start[u+1] > r.m {
			return nil, errors.New("the stream is malformed: the rows hold more pairs than the record")
		}
		row, v := other[start[u]:start[u+1]], int32(u)
		for k, gap := range row {
			v += gap // An overflow turns negative, which NewFunction refuses.
			row[k] = v
		}
	}
	f, err := core.NewFunction(r.form, r.constant, linear, start, other, weight)
	if err != nil {
		return nil, fmt.Errorf("the stream is malformed: %w", err)
	}
	return f, nil
}

// A columnReader keeps its first error.
type columnReader struct {
	shape
	chunks []chunk
	inflater
	err error
}

// checkBeforeAllocating checks the columns' blocks if they claim far more values than their bytes suggest.
func (d *columnReader) checkBeforeAllocating(values int, kinds []string) {
	const valuesPerByte = 4
	if values/valuesPerByte <= d.stored() {
		return
	}
	for _, kind := range kinds {
		d.eachBlock(kind, func(int, int, []byte) {})
	}
}

func (d *columnReader) stored() (bytes int) {
	for _, c := range d.chunks {
		bytes += len(c)
	}
	return bytes
}

// eachBlock visits the checked blocks of a column, each with its range of values.
func (d *columnReader) eachBlock(kind string, visit func(from, to int, block []byte)) {
	from := 0
	for _, c := range d.chunks {
		if d.err != nil || c.kind() != kind {
			continue
		}
		to := min(from+blockValues, d.length(kind))
		var block []byte
		if block, d.err = d.payload(c); d.err != nil {
			return
		}
		if d.err = checkBlock(kind, block, to-from); d.err == nil {
			visit(from, to, block)
		}
		from = to
	}
}

// readValues fills values that are all 0. Pages that stay so take no memory.
func (d *columnReader) readValues(kind string, values []float64) {
	d.eachBlock(kind, func(from, to int, block []byte) {
		if string(block) != zeroBlock {
			decodeBlock(values[from:to], block)
		}
	})
}

func (d *columnReader) eachValue(kind string, visit func(k int, value float64)) {
	values := make([]float64, min(d.length(kind), blockValues))
	d.eachBlock(kind, func(from, to int, block []byte) {
		decodeBlock(values[:to-from], block)
		for k := from; k < to && d.err == nil; k++ {
			visit(k, values[k-from])
		}
	})
}

func readCounts[T int | int32](d *columnReader, kind string, counts []T) {
	values := make([]float64, min(len(counts), blockValues))
	d.eachBlock(kind, func(from, to int, block []byte) {
		if string(block) == zeroBlock {
			return
		}
		decodeBlock(values[:to-from], block)
		for k, value := range values[:to-from] {
			count := int32(value)
			if count < 0 || float64(count) != value {
				d.err = fmt.Errorf("the stream is malformed: %v in the column %s is not a count", value, kind)
				return
			}
			counts[from+k] = T(count)
		}
	})
}
