package format

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"

	"qpbf/core"
	"qpbf/format/internal/emit"
	"qpbf/format/internal/foreign"
	"qpbf/format/internal/foreign/array"
	"qpbf/format/internal/foreign/qubo"
	"qpbf/format/internal/result"
	"qpbf/format/internal/stream"
	"qpbf/format/internal/text"
	"qpbf/internal/exact"
	"qpbf/internal/stated"
)

// WriteOptions configure a [Writer]. The zero value writes a compressed stream.
type WriteOptions struct {
	// Format is a name from [Formats].
	Format string
	// Uncompressed writes the stream without zstd. Other formats are never compressed.
	Uncompressed bool
	// Warn, if set, hears of whatever the format cannot hold.
	Warn func(string)
	// MaxPairs limits a problem whose constraints become penalties. 0 is [DefaultMaxPairs].
	MaxPairs int
}

// A Writer writes records, each as soon as it gets it.
type Writer struct {
	sink sink
	err  error
}

// A sink is one format's side of a Writer.
type sink interface {
	write(*Record) error
	close() error
}

// NewWriter writes to w. Nothing reaches w before the first record.
func NewWriter(w io.Writer, o WriteOptions) (*Writer, error) {
	c := find(cmp.Or(o.Format, streamName))
	if c == nil || c.create == nil {
		return nil, fmt.Errorf("cannot write the format %q; these can be written: %s", o.Format, names(func(i Info) bool { return i.Write }))
	}
	if o.Format = c.name; o.Warn == nil {
		o.Warn = func(string) {}
	}
	return &Writer{sink: c.create(w, o)}, nil
}

// Write writes one record. Most foreign formats hold one, and refuse a second.
func (w *Writer) Write(r *Record) error {
	if w.err == nil {
		w.err = w.sink.write(r)
	}
	return w.err
}

// Close marks the output as complete. After a failure of your own, do not call
// it: the missing end marker then tells the next reader. It does not close the
// underlying writer.
func (w *Writer) Close() error {
	if w.err != nil {
		return w.err
	}
	w.err = errors.New("the writer is closed")
	return w.sink.close()
}

type streamSink struct{ *stream.Writer }

func createStream(w io.Writer, o WriteOptions) sink {
	return streamSink{stream.NewWriter(w, !o.Uncompressed)}
}

func (s streamSink) write(r *Record) error {
	if r.untouched() {
		s.BeginRecord(r.stored.Version())
		s.PassFunction(r.stored)
		s.PassConstraints(r.stored)
		s.PassArrays(r.stored)
		s.PassNotes(r.stored)
	} else if err := s.putProblem(r); err != nil {
		return err
	}
	if r.stored != nil {
		s.PassUnknown(r.stored)
	}
	for _, piece := range r.unknown {
		s.PutPiece(piece)
	}
	return s.EndRecord()
}

func (s streamSink) putProblem(r *Record) error {
	p, err := r.storableProblem()
	if err != nil {
		return err
	}
	stored := text.Store(p)
	extras, arrays := extrasOf(stored), stored.TakeArrays()
	s.BeginRecord(stored.Version)
	switch stored.Function {
	case nil:
		s.PutZeroFunction(stored.N)
	case r.function: // Functions are immutable, so the same pointer means the same bytes.
		s.PassFunction(r.stored)
	default:
		s.PutFunction(stored.Function)
	}
	if stored.Version >= stream.RowsVersion {
		s.PutConstraints(stored.Constraints)
	}
	if m := stored.Stated; m != nil && m.SameArrays(r.model) {
		s.PassArrays(r.stored)
	} else if m != nil {
		s.PutArrays(m.Arrays())
	} else if stored.Version == stream.ModelVersion {
		s.PutArrays(nil)
	}
	s.PutNoteArrays(arrays)
	notes := emit.New(s.Writer)
	text.WriteNotes(notes, stored)
	err = notes.Flush()
	for _, piece := range extras {
		s.PutPiece(piece)
	}
	return err
}

func (s streamSink) close() error { return s.Close() }

type textSink struct{ *text.Writer }

func createText(w io.Writer, _ WriteOptions) sink { return textSink{text.NewWriter(w)} }

func (s textSink) write(r *Record) error {
	p, err := r.storableProblem()
	unknown := r.unknown
	if err == nil && r.stored != nil {
		unknown, err = r.stored.Unknown()
	}
	if err != nil {
		return err
	}
	stored := text.Store(p)
	return s.Write(stored, append(extrasOf(stored), unknown...))
}

func (s textSink) close() error { return s.Close() }

// A problemSink writes a format that knows only problems.
type problemSink struct {
	out      foreign.Output
	put      putFunc
	single   bool
	count    int
	maxPairs int
}

type putFunc func(foreign.Output, *core.Problem) error

func newProblemSink(w io.Writer, o WriteOptions, put putFunc, single bool) *problemSink {
	return &problemSink{
		out: foreign.Output{Printer: emit.New(w), Format: o.Format, Warn: o.Warn},
		put: put, single: single, maxPairs: cmp.Or(o.MaxPairs, DefaultMaxPairs),
	}
}

// writeOne creates a format that holds one problem.
func writeOne(put putFunc) createFunc {
	return func(w io.Writer, o WriteOptions) sink { return newProblemSink(w, o, put, true) }
}

func (s *problemSink) write(r *Record) error {
	if s.count++; s.single && s.count > 1 {
		return fmt.Errorf("%s holds one problem, and there is a second", s.out.Format)
	}
	p, err := r.validProblem()
	if err != nil {
		return err
	}
	c, put := find(s.out.Format), s.put
	if c.name == "npy" && stated.OfArrays(p) && stated.Labeled(p) && !stated.ListedPrior(p) {
		c, put = find("labels-npy"), result.WriteNPY
	}
	// No lowering has fewer variables than its model.
	if err := array.CheckSquare(stated.Variables(p)); err != nil && c.square && p.Function == nil {
		return fmt.Errorf("cannot write %s: %w", s.out.Format, err)
	}
	algebraic := c.algebraic && stated.NeedsAlgebra(p)
	if algebraic {
		p = stated.Unlowered(p)
	}
	// One answer is written in the model's own variables, and needs no bits.
	if m := stated.Of(p); m == nil || !algebraic && (c.holdsProblems() || m.Ranked()) {
		if err := p.Lower(); err != nil {
			return fmt.Errorf("cannot write %s: %w", s.out.Format, err)
		}
	}
	if c.holdsProblems() && p.Function != nil {
		warnOfRounding(s.out, p)
		warnOfBounds(s.out, p)
	}
	if len(p.Constraints) > 0 && c.losesConstraints() {
		if p, err = withPenalties(s.out, p, s.maxPairs); err != nil {
			return fmt.Errorf("cannot write %s: %w", s.out.Format, err)
		}
	}
	if err := put(s.out, p); err != nil {
		return fmt.Errorf("cannot write %s: %w", s.out.Format, err)
	}
	return s.out.Flush()
}

// warnOfRounding is for a lowered problem, of which a format gets only the function and the rows.
func warnOfRounding(out foreign.Output, p *core.Problem) {
	distance, rows := stated.Loss(p)
	if distance > 0 {
		out.Warnf("gets rounded weights: an energy may be off by up to %.3g, and the minimum may move", distance)
	}
	for _, c := range p.Constraints {
		for k := 1; k < len(c.Terms); k++ {
			before, t := c.Terms[k-1], c.Terms[k]
			if _, lost := exact.TwoSum(before.Weight, t.Weight); t.Variable == before.Variable && lost != 0 && math.Abs(before.Weight) >= foreign.LargestExact {
				rows++
				break
			}
		}
	}
	if rows > 0 {
		out.Warnf("gets rounded numbers in %d of the constraints, which may change the labelings that meet them", rows)
	}
}

// warnOfBounds is for a lowered problem, whose bits cannot say where the bounds of its variables come from.
func warnOfBounds(out foreign.Output, p *core.Problem) {
	if stated.Weakest(p) == stated.Assumed {
		out.Warnf("gets bounds that may cut off the optimum, since %s", stated.WhyAssumed(p))
	}
	if stated.Scales(p) != nil {
		out.Warnf("cannot hold continuous variables: their bits count steps, which are fractions")
	}
}

func (s *problemSink) close() error {
	if s.single && s.count == 0 {
		return fmt.Errorf("%s holds one problem, and there is none", s.out.Format)
	}
	return nil
}

// An orlibSink keeps its text until the end, since the file starts with a count.
type orlibSink struct {
	*problemSink
	blocks *bytes.Buffer
	w      io.Writer
}

func createORLib(w io.Writer, o WriteOptions) sink {
	blocks := &bytes.Buffer{}
	return orlibSink{newProblemSink(blocks, o, qubo.WriteMQLib, false), blocks, w}
}

func (s orlibSink) close() error {
	if _, err := fmt.Fprintln(s.w, s.count); err != nil {
		return err
	}
	_, err := s.blocks.WriteTo(s.w)
	return err
}
