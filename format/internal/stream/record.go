package stream

import (
	"bytes"
	"errors"
	"io"
	"regexp"
	"slices"
)

var (
	functionColumns   = []string{kindLinear, kindDegrees, kindGaps, kindWeights}
	constraintColumns = []string{kindLowers, kindUppers, kindLengths, kindSteps, kindCoefficients}
	columns           = slices.Concat(functionColumns, constraintColumns, []string{kindNumbers, kindNoteNumbers})
	reserved          = append([]string{kindOpen, kindSize, kindRows, kindModel, kindNoteArrays, kindNotes, kindDone, kindStop}, columns...)
	kindName          = regexp.MustCompile(`^[0-9A-Za-z]{4}$`)
)

// The extras are sections of lines that a text holds as it holds unknown ones, which keeps its version.
const KindExtras, KindConflict = "MORE", "CNFL"

// A Record is the chunks of one problem as they arrived: checked, not decoded.
type Record struct {
	shape
	function, constraints, notes, extras, unknown []chunk
}

// Version is the oldest version of the stream that can hold the record.
func (r *Record) Version() int {
	switch {
	case r.model.chunks != nil:
		return ModelVersion
	case r.constraints != nil:
		return RowsVersion
	}
	return FirstVersion
}

func (r *Record) keep(c chunk) {
	switch kind := c.kind(); {
	case kind == kindRows || slices.Contains(constraintColumns, kind):
		r.constraints = append(r.constraints, c)
	case kind == kindModel || kind == kindNumbers:
		r.model.chunks = append(r.model.chunks, c)
	case kind == kindNoteArrays || kind == kindNoteNumbers:
		r.noteArrays.chunks = append(r.noteArrays.chunks, c)
	case r.length(kind) >= 0:
		r.function = append(r.function, c)
	case kind == kindNotes:
		r.notes = append(r.notes, c)
	case kind == KindExtras || kind == KindConflict:
		r.extras = append(r.extras, c)
	default:
		r.unknown = append(r.unknown, c)
	}
}

// A Piece is a chunk of a section that this version does not know.
type Piece struct {
	Kind string
	Data []byte
}

// Check says why the piece cannot stand in a stream.
func (p Piece) Check() error {
	switch {
	case !kindName.MatchString(p.Kind) || slices.Contains(reserved, p.Kind):
		return errors.New("its kind must be four letters or digits, and none of the stream's own")
	case len(p.Data) > largestPayload:
		return errors.New("it is longer than a chunk")
	}
	return nil
}

// Unknown inflates the chunks that this version does not know.
func (r *Record) Unknown() ([]Piece, error) {
	var in inflater
	var pieces []Piece
	for _, c := range r.unknown {
		data, err := in.payload(c)
		if err != nil {
			return nil, err
		}
		pieces = append(pieces, Piece{c.kind(), bytes.Clone(data)})
	}
	return pieces, nil
}

// Notes is the text of all that the record holds beside its function.
func (r *Record) Notes() io.Reader { return &sectionReader{chunks: r.notes} }

// Extras is the text of the section of that kind, or nil.
func (r *Record) Extras(kind string) io.Reader {
	chunks := slices.DeleteFunc(slices.Clone(r.extras), func(c chunk) bool { return c.kind() != kind })
	if len(chunks) == 0 {
		return nil
	}
	return &sectionReader{chunks: chunks}
}

type sectionReader struct {
	inflater
	chunks []chunk
	rest   []byte
}

func (r *sectionReader) Read(p []byte) (n int, err error) {
	for len(r.rest) == 0 {
		if len(r.chunks) == 0 {
			return 0, io.EOF
		}
		if r.rest, err = r.payload(r.chunks[0]); err != nil {
			return 0, err
		}
		r.chunks = r.chunks[1:]
	}
	n = copy(p, r.rest)
	r.rest = r.rest[n:]
	return n, nil
}
