// Package text is the stream's twin: whole records, one item a line. The
// stream uses the same lines for everything but the function, the constraints and a model's terms.
package text

import (
	"encoding/base64"
	"io"
	"slices"
	"strings"

	"qpbf/core"
	"qpbf/format/internal/emit"
	"qpbf/format/internal/scan"
	"qpbf/format/internal/stream"
	"qpbf/internal/stated"
)

// Written text starts and ends with these words, so that a cut shows. Text
// typed by hand may do without both.
const (
	opening = "qpbf-text"
	closing = "qpbf-end"
	// raising starts a line that raises the version between two records.
	raising = "qpbf-version"
)

// Begins reports whether a line of these words can be the first.
func Begins(words []string) bool {
	return words[0] == opening || words[0] == "variables" && len(words) == 2 && scan.IsNumber(words[1])
}

// A Writer writes records as text.
type Writer struct {
	out *emit.Printer
	// version is 0 until the opening line is written.
	version int
}

// NewWriter writes to w. Nothing reaches w before the first record.
func NewWriter(w io.Writer) *Writer { return &Writer{out: emit.New(w)} }

// Write writes one record.
func (w *Writer) Write(stored Stored, unknown []stream.Piece) error {
	w.require(stored.Version)
	writeRecord(w.out, stored, unknown)
	return w.out.Flush()
}

// Close ends the text.
func (w *Writer) Close() error {
	w.require(stream.FirstVersion)
	w.out.Word(closing).End()
	return w.out.Flush()
}

func (w *Writer) require(version int) {
	if w.version == 0 {
		w.out.Word(opening).Int(version).End()
	} else if version > w.version {
		w.out.Word(raising).Int(version).End()
	}
	w.version = max(w.version, version)
}

func writeRecord(out *emit.Printer, stored Stored, unknown []stream.Piece) {
	p := stated.WithFunction(stored.Problem, stored.N)
	writeName(out, p)
	out.Word("variables").Int(p.Function.N()).End()
	writeSource(out, stored)
	writeFunction(out, p.Function)
	var arrays []stated.Array
	if m := stored.Stated; m != nil {
		arrays = slices.Concat(m.Arrays(), stored.notes)
	}
	writeArrays(out, arrays)
	for _, c := range p.Constraints {
		writeConstraint(out, c)
	}
	writeKnowledge(out, p)
	if hasProof(p, arrays) {
		out.Word("digest").Word(digest(p, arrays)).End()
	}
	for _, piece := range unknown {
		out.Word("section").Word(piece.Kind).Word(base64.StdEncoding.EncodeToString(piece.Data)).End()
	}
	out.Word("end").End()
}

func writeFunction(out *emit.Printer, f *core.Function) {
	if f.Constant() != 0 {
		out.Word("constant").Float(f.Constant()).End()
	}
	for u, a := range f.Linear() {
		if a != 0 {
			out.Word("linear").Int(u).Float(a).End()
		}
	}
	key := "product"
	if f.Form() == core.Cut {
		key = "cut"
	}
	for u := range f.N() {
		others, weights := f.Row(u)
		for k, v := range others {
			out.Word(key).Int(u).Int(int(v)).Float(weights[k]).End()
		}
	}
}

// A Reader reads records from text.
type Reader struct {
	s *scan.Scanner
	// open is set between the opening and the closing line.
	open bool
	// version is the last that was stated, or 0.
	version int
}

// NewReader moves past any title.
func NewReader(s *scan.Scanner) *Reader {
	begins := func(words []string) bool { return Begins(words) || words[0] == "problem" }
	if s.HeaderBeforeData(`"qpbf-text 1", "problem" or "variables N"`, begins, isItem) {
		s.Again()
	}
	return &Reader{s: s}
}

// isItem reports whether words could be a line of a record, which must not pass for a title.
func isItem(words []string) bool {
	switch words[0] {
	case "constraint", "plus", "array", "spins", "negated":
		return true
	case "constant", "linear", "product", "cut", "scale", "evidence", "forbidden", "labeling", "name", "hidden", "ceiling", "row", "encoded":
		return len(words) > 1 && scan.IsNumber(words[1])
	}
	return false
}

// Next returns the next record, or nil at the end or after an error.
func (r *Reader) Next() (*core.Problem, []stream.Piece) {
	s := r.s
	for s.Next() {
		switch s.Peek()[0] {
		case opening:
			r.checkClosed()
			r.readVersion()
			r.open = true
		case raising:
			r.readVersion()
		case closing:
			keyword(s)
			r.open = false
		default:
			s.Again()
			return r.record()
		}
		s.End()
	}
	r.checkClosed()
	return nil, nil
}

// readVersion only refuses the unknown: a line of a later version may be typed into a text of version 1.
func (r *Reader) readVersion() {
	keyword(r.s)
	if r.version = r.s.Count("the version"); r.version < stream.FirstVersion || r.version > stream.NewestVersion {
		r.s.Fail("this is version %d of the text format, and only %d to %d are known", r.version, stream.FirstVersion, stream.NewestVersion)
	}
}

func (r *Reader) checkClosed() {
	if r.open {
		r.s.Fail("the line %q is missing: the text is cut short, or the command that wrote it failed", closing)
	}
}

func (r *Reader) record() (*core.Problem, []stream.Piece) {
	rec := record{notes: notes{s: r.s, p: &core.Problem{}}}
	if !rec.readLines() && r.open {
		r.s.Fail(`the line "end" is missing: the text is cut short`)
	}
	if rec.terms == nil {
		r.s.Fail(`the line "variables N" is missing`)
		return nil, nil
	}
	if rec.p.Function = rec.terms.Build().Function; !r.s.OK() {
		return nil, nil
	}
	if (hasProof(rec.p, rec.arrays) || rec.digest != "") && (rec.digest != digest(rec.p, rec.arrays) || rec.terms.HasMonomials()) {
		r.s.Warn("line %d: the problem has been edited, so its %s lines were dropped", r.s.Line(), proofLines(rec.p))
		dropProof(rec.p)
		rec.arrays = slices.DeleteFunc(rec.arrays, stated.Array.IsAboutBits)
	}
	if r.version == stream.RowsVersion {
		Migrate(rec.p)
	}
	model := rec.model()
	if rec.finish(model); model == nil {
		rec.terms.Reduce(rec.p)
	}
	if !r.s.OK() {
		return nil, nil
	}
	return rec.p, rec.unknown
}

// A record is one problem's lines, while they are being read.
type record struct {
	notes
	terms    *scan.Terms
	nonzeros int
	digest   string
	unknown  []stream.Piece
}

// readLines reports whether it came to the line "end".
func (r *record) readLines() bool {
	for s := r.s; ; s.End() {
		if u, v, w, ok := s.PlainTriple("product ", 0, r.n); ok {
			r.terms.Product(u, v, w)
			continue
		}
		if u, v, w, ok := s.PlainTriple("cut ", 0, r.n); ok {
			r.terms.Cut(u, v, w)
			continue
		}
		if !s.Next() {
			return false
		}
		key := keyword(s)
		if key == "end" {
			s.End()
			return true
		}
		if r.terms == nil {
			r.readHead(key)
		} else {
			r.readBody(key)
		}
	}
}

func (r *record) readHead(key string) {
	switch key {
	case "problem":
		r.read(key)
	case "variables":
		r.n = r.s.Count("the number of variables")
		r.terms = r.s.NewTerms(r.n)
	default:
		r.s.Fail(`expected "variables N", found %s`, scan.Quote(key))
	}
}

func (r *record) readBody(key string) {
	s := r.s
	switch {
	case key == "constant":
		r.terms.Constant(s.Float("the constant"))
	case key == "linear":
		r.terms.Unary(s.Index(0, r.n), 0, s.Float("the weight"))
	case key == "product":
		r.readProduct()
	case key == "cut":
		r.terms.Cut(s.RestOfTriple(0, r.n))
	case key == "constraint":
		r.readConstraint()
	case key == "plus":
		r.extendConstraint([]byte(s.Rest()))
	case key == "digest":
		r.digest = strings.ToLower(s.Rest())
	case key == "section":
		r.readSection()
	case slices.Contains([]string{"problem", "variables", opening, raising, closing}, key):
		s.Fail(`the line "end" is missing before %q`, key)
	default:
		r.read(key)
	}
}

func (r *record) readProduct() {
	factors, w := r.s.Factors(r.n)
	if len(factors) == 2 {
		r.terms.Product(factors[0].Variable, factors[1].Variable, w)
	} else {
		r.terms.Monomial(w, factors)
	}
}

func (r *record) readSection() {
	piece := stream.Piece{Kind: string(r.s.Word("the section's kind"))}
	var err error
	if piece.Data, err = base64.StdEncoding.DecodeString(r.s.Rest()); err == nil {
		err = piece.Check()
	}
	if err != nil {
		r.s.Fail("the section %s: %w", scan.Quote(piece.Kind), err)
	}
	r.unknown = append(r.unknown, piece)
}
