package text

import (
	"slices"

	"qpbf/core"
	"qpbf/format/internal/emit"
	"qpbf/format/internal/stream"
	"qpbf/internal/numbers"
	"qpbf/internal/stated"
)

// A Stored is a problem as the stream and the text hold it. That of a model is its outline.
type Stored struct {
	*core.Problem
	// Stated is the model, or nil.
	Stated *stated.Model
	// N is the number of variables, since a model may have no function.
	N int
	// notes are those of the model.
	notes []stated.Array
	// Version is the oldest that can hold it.
	Version int
	// numbered is set if one line stands for all the names.
	numbered bool
}

// mostListed is how many numbered names are listed all the same, so that older releases can read them.
const mostListed = 1 << 20

// Store takes a valid problem without stale proofs.
func Store(p *core.Problem) Stored {
	stored := Stored{Problem: stated.Unlowered(p), N: stated.Variables(p), Version: stream.ModelVersion}
	if stored.Stated = stated.Of(stored.Problem); stored.Stated != nil {
		stored.Problem, stored.N, stored.notes = stored.Stated.Outline(stored.Problem), stored.Stated.N(), stored.Stated.Notes()
	}
	if p = stored.Problem; len(p.Source.Names) > mostListed {
		_, stored.numbered = stated.NumberedFrom(p.Source.Names)
	}
	switch {
	case stored.Stated != nil || stored.numbered || judgedAnew(p.Constraints) || hasConstantBit(p.Source):
	case len(p.Constraints) > 0 || p.Infeasible || len(p.Source.Encoding)+len(p.Source.Hidden) > 0 || p.Source.Ceiling != nil:
		stored.Version = stream.RowsVersion
	default:
		stored.Version = stream.FirstVersion
	}
	return stored
}

func hasConstantBit(source core.Source) bool {
	return slices.ContainsFunc(source.Hidden, func(h core.Hidden) bool { return h.Factors == nil })
}

func writeArrays(out *emit.Printer, arrays []stated.Array) {
	for _, a := range arrays {
		for from := 0; from == 0 || from < a.Numbers.Len(); from += termsPerLine {
			line := a.Numbers.Slice(from, min(from+termsPerLine, a.Numbers.Len()))
			out.Word("array").Word(a.Name).Floats(numbers.As[float64](line)).End()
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
		r.arrayAt[name], r.arrays, r.numbers = k, append(r.arrays, stated.Array{Name: name}), append(r.numbers, nil)
	}
	values := r.numbers[k]
	// An answer of several lines gets all its room at once.
	if len(values) == termsPerLine && r.arrays[k].IsAnswer() {
		values = slices.Grow(values, max(0, r.n-len(values)))
	}
	for values = r.s.AppendCounts(values); r.s.More(); values = r.s.AppendCounts(values) {
		values = append(values, r.numberOrInfinity("the number"))
	}
	r.numbers[k], r.arrays[k].Numbers = values, numbers.Of(values)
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
	if r.arrayAt != nil || !lowered {
		r.terms.Unround(p)
	}
	if r.arrayAt == nil && (lowered || !r.terms.HasMonomials()) {
		return nil
	}
	r.load(r.terms.Model())
	return r.terms.Model()
}
