package text

import (
	"slices"

	"qpbf/core"
	"qpbf/format/internal/emit"
	"qpbf/format/internal/stream"
	"qpbf/internal/stated"
)

// A Stored is a problem as the stream and the text hold it. That of a model is its outline.
type Stored struct {
	*core.Problem
	// Stated is the model, or nil.
	Stated *stated.Model
	// Version is the oldest that can hold it.
	Version int
}

// Store takes a valid problem without stale proofs.
func Store(p *core.Problem) Stored {
	p = stated.Unlowered(p)
	switch m := stated.Of(p); {
	case m != nil:
		return Stored{m.Outline(p), m, stream.ModelVersion}
	case len(p.Constraints) > 0 || p.Infeasible || len(p.Source.Encoding)+len(p.Source.Hidden) > 0 || p.Source.Ceiling != nil:
		return Stored{Problem: p, Version: stream.RowsVersion}
	}
	return Stored{Problem: p, Version: stream.FirstVersion}
}

func writeArrays(out *emit.Printer, arrays []stated.Array) {
	for _, a := range arrays {
		for from := 0; from == 0 || from < len(a.Numbers); from += termsPerLine {
			out.Word("array").Word(a.Name)
			for _, x := range a.Numbers[from:min(from+termsPerLine, len(a.Numbers))] {
				out.Float(x)
			}
			out.End()
		}
	}
}

// readArray adds the line's numbers to the array of that name.
func (r *notes) readArray() {
	name := string(r.s.Word("the array's name"))
	if err := stated.CheckName(name); err != nil {
		r.s.Fail("%w", err)
	}
	k, seen := r.arrayAt[name]
	if !seen {
		if r.arrayAt == nil {
			r.arrayAt = map[string]int{}
		}
		k = len(r.arrays)
		r.arrayAt[name], r.arrays = k, append(r.arrays, stated.Array{Name: name})
	}
	for r.s.More() {
		r.arrays[k].Numbers = append(r.arrays[k].Numbers, r.numberOrInfinity("the number"))
	}
}

// loadNotes gives the model the arrays that stood in a stream's notes.
func (r *notes) loadNotes(m *stated.Model) {
	for _, a := range r.arrays {
		if m == nil || !a.IsNote() {
			r.s.Fail("the array %q is out of place", a.Name)
			return
		}
	}
	r.load(m)
}

func (r *notes) load(m *stated.Model) {
	if err := m.Load(r.arrays); err != nil {
		r.s.Fail("%w", err)
	}
}

// model is nil unless the record is one. Monomials make it one, unless its other lines speak of a lowering.
func (r *record) model() *stated.Model {
	p := r.p
	lowered := len(p.Source.Encoding)+len(p.Source.Hidden)+len(p.Forbidden) > 0 || p.Flips != nil ||
		slices.ContainsFunc(r.unknown, func(piece stream.Piece) bool { return piece.Kind == stream.KindExtras })
	if r.arrayAt == nil && (lowered || !r.terms.HasMonomials()) {
		return nil
	}
	r.load(r.terms.Model())
	return r.terms.Model()
}
