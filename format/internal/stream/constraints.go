package stream

import (
	"errors"
	"fmt"
	"math"

	"qpbf/core"
	"qpbf/internal/pages"
)

const rowsPayload = 16

// PutConstraints adds the sections that make a record one of version 2. There
// may be no constraints. Their names belong in the notes.
func (w *Writer) PutConstraints(rows []core.Constraint) {
	var terms int
	for _, row := range rows {
		terms += len(row.Terms)
	}
	w.putPayload(kindRows, le.AppendUint64(le.AppendUint64(nil, uint64(len(rows))), uint64(terms)))

	column := w.column(kindLowers)
	put := func(kind string, addRow func(core.Constraint)) {
		column.next(kind)
		for _, row := range rows {
			addRow(row)
		}
	}
	put(kindLowers, func(row core.Constraint) { column.addOne(row.Lower) })
	put(kindUppers, func(row core.Constraint) { column.addOne(row.Upper) })
	put(kindLengths, func(row core.Constraint) { column.addOne(float64(len(row.Terms))) })
	last := 0
	put(kindSteps, func(row core.Constraint) {
		for _, t := range row.Terms {
			column.addOne(float64(t.Variable - last))
			last = t.Variable
		}
	})
	put(kindCoefficients, func(row core.Constraint) {
		for _, t := range row.Terms {
			column.addOne(t.Weight)
		}
	})
	column.flush()
}

// Constraints decodes the record's constraints, without their names.
func (r *Record) Constraints() ([]core.Constraint, error) {
	d := columnReader{shape: r.shape, chunks: r.constraints}
	if d.checkBeforeAllocating(r.rows+r.terms, constraintColumns); d.err != nil || r.rows == 0 {
		return nil, d.err
	}
	rows, terms, lengths := make([]core.Constraint, r.rows), pages.Make[core.Term](r.terms), make([]int32, r.rows)
	d.eachValue(kindLowers, func(k int, lower float64) { rows[k].Lower = lower })
	d.eachValue(kindUppers, func(k int, upper float64) { rows[k].Upper = upper })
	d.eachValue(kindCoefficients, func(k int, weight float64) { terms[k].Weight = weight })
	u, variables := 0.0, r.n
	if r.model.chunks != nil {
		variables = math.MaxInt32 // The model knows how many products follow its variables.
	}
	d.eachValue(kindSteps, func(k int, step float64) {
		if u += step; u < 0 || u >= float64(variables) || u != math.Trunc(u) {
			d.err = fmt.Errorf("the stream is malformed: a constraint's variable is out of range: there are %d", r.n)
		}
		terms[k].Variable = int(u)
	})
	if readCounts(&d, kindLengths, lengths); d.err != nil {
		return nil, d.err
	}
	return rows, shareOut(terms, lengths, rows)
}

func shareOut(terms []core.Term, lengths []int32, rows []core.Constraint) error {
	for k, length := range lengths {
		if int(length) > len(terms) {
			return errors.New("the stream is malformed: the constraints hold more terms than the record")
		}
		if length > 0 {
			rows[k].Terms, terms = terms[:length:length], terms[length:]
		}
	}
	if len(terms) > 0 {
		return errors.New("the stream is malformed: the constraints hold fewer terms than the record")
	}
	return nil
}
