package format

import (
	"fmt"
	"math"
	"sync"

	"qpbf/core"
	"qpbf/format/internal/scan"
	"qpbf/format/internal/stream"
	"qpbf/format/internal/text"
	"qpbf/internal/stated"
)

// StreamVersion is the version of the stream that every release reads. This
// package writes it wherever it can. It also reads and writes version 2, which a
// record needs if it has constraints, encoded or hidden variables, a ceiling or a proof
// of infeasibility, and version 3, which holds a [core.Model] as it was stated,
// rows that older releases would judge differently, and more than 65,536 fixings.
const StreamVersion = stream.FirstVersion

// A Record is one problem on its way from a [Reader] to a [Writer]. One that
// came from a stream remembers its bytes, so that a function that is unchanged,
// and sections that this version does not know, are passed on as they arrived.
type Record struct {
	decode  sync.Once
	problem *core.Problem
	err     error

	// stored is set for a record from a stream, and function once it is decoded.
	stored   *stream.Record
	function *core.Function
	model    *stated.Model
	place    string
	limits   scan.Limits
	asStated bool
	maximize *bool
	// unknown has the unknown sections of a record from text.
	unknown []stream.Piece
}

// NewRecord wraps p for writing.
func NewRecord(p *core.Problem) *Record { return &Record{problem: p} }

// Problem returns the record's problem, which it decodes at the first call.
// Changes to the problem are written with the record.
func (r *Record) Problem() (*core.Problem, error) {
	r.decode.Do(func() {
		if r.stored == nil {
			return
		}
		if r.problem, r.err = r.decodeProblem(); r.err != nil {
			r.problem, r.err = nil, fmt.Errorf("%s: %w", r.place, r.err)
		}
	})
	return r.problem, r.err
}

func (r *Record) decodeProblem() (_ *core.Problem, err error) {
	if r.model, err = r.decodeModel(); err != nil {
		return nil, err
	}
	if r.model == nil || !r.stored.HasZeroFunction() {
		if r.function, err = r.stored.Function(); err != nil {
			return nil, err
		}
	}
	p := &core.Problem{Function: r.function}
	if p.Constraints, err = r.stored.Constraints(); err != nil {
		return nil, err
	}
	arrays, err := r.stored.NoteArrays()
	if err != nil {
		return nil, err
	}
	s := scan.New(r.stored.Notes(), scan.Limits{Variables: r.stored.N(), Pairs: math.MaxInt}, nil)
	text.ReadNotes(s, p, r.stored.N(), arrays, r.model)
	if !s.OK() {
		return nil, fmt.Errorf("its notes: %w", s.Err())
	}
	if err := readExtras(r.stored.Extras, p); err != nil {
		return nil, err
	}
	if r.stored.Version() == stream.RowsVersion {
		text.Migrate(p)
	}
	if p.Refresh(); r.maximize != nil {
		p.SetSense(*r.maximize)
	}
	if r.asStated {
		return p, nil
	}
	return p, p.Lower()
}

// decodeModel is nil unless the record has arrays, which none has before version 3.
func (r *Record) decodeModel() (*stated.Model, error) {
	if r.stored.Version() < stream.ModelVersion {
		return nil, nil
	}
	arrays, err := r.stored.Arrays()
	if err != nil || len(arrays) == 0 {
		return nil, err
	}
	model := stated.New(r.stored.N(), r.limits)
	return model, model.Load(arrays)
}

// untouched reports whether the record is still only the bytes that arrived.
func (r *Record) untouched() bool {
	return r.stored != nil && r.problem == nil && r.err == nil && r.maximize == nil
}

func (r *Record) validProblem() (*core.Problem, error) {
	p, err := r.Problem()
	if err != nil {
		return nil, err
	}
	if err := p.Validate(); err != nil {
		return nil, err
	}
	// A proof of what the problem asked before a change must not be stored.
	p.Refresh()
	return p, nil
}

func (r *Record) storableProblem() (*core.Problem, error) {
	p, err := r.validProblem()
	if err != nil {
		return nil, err
	}
	return p, stated.CheckStorable(p)
}
