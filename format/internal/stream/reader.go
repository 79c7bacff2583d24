package stream

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"

	"qpbf/core"
	"qpbf/format/internal/scan"
	"qpbf/internal/pages"
)

var errCut = errors.New("the stream is cut short: its end marker is missing, so the file is incomplete or the command that wrote it failed")

// A Reader checks a stream's records and hands them on undecoded.
type Reader struct {
	in     io.Reader
	limits scan.Limits
	inflater
	arena pages.Arena
	// offset is where the current chunk starts, and next where it ends.
	offset, next int64
	// open is set between the markers, where records counts the whole records.
	open    bool
	records uint64
	version uint32
}

// NewReader reads from in, which should be buffered.
func NewReader(in io.Reader, limits scan.Limits) *Reader { return &Reader{in: in, limits: limits} }

// Next returns the next record, or io.EOF after the last end marker.
func (r *Reader) Next() (*Record, error) {
	record, err := r.readRecord()
	if r.arena = (pages.Arena{}); err != nil && !errors.Is(err, io.EOF) {
		return nil, fmt.Errorf("byte %d: %w", r.offset, err)
	}
	return record, err
}

// skipMarkers returns the first chunk of the next record.
func (r *Reader) skipMarkers() (chunk, error) {
	for {
		c, err := r.readChunk()
		switch {
		case err != nil:
			return nil, err
		case c.kind() == kindOpen && r.open:
			err = r.readRaise(c)
		case c.kind() == kindOpen:
			err = r.readOpen(c)
		case !r.open:
			err = errors.New("the stream's start marker is missing")
		case c.kind() == kindStop:
			r.open, err = false, r.expect(c, le.AppendUint64(nil, r.records), "the end marker counts other records than arrived")
		default:
			return c, nil
		}
		if err != nil {
			return nil, err
		}
	}
}

func (r *Reader) readOpen(c chunk) error {
	r.open, r.records = true, 0
	if err := r.readVersion(c); err != nil {
		return err
	}
	return r.expect(c, le.AppendUint32(nil, r.version), "the start marker is longer than its version")
}

// readRaise reads a start marker within a stream. Unless it counts the records
// so far, it is that of another stream, after one that was cut.
func (r *Reader) readRaise(c chunk) error {
	if c.size() != len(raise(0, 0)) {
		return errCut
	}
	before := r.version
	if err := r.readVersion(c); err != nil {
		return err
	}
	return r.expect(c, raise(int(max(r.version, before, RowsVersion)), r.records), "the change of version lowers it, or counts other records than arrived")
}

func (r *Reader) readVersion(c chunk) error {
	payload, err := r.payload(c)
	if err != nil {
		return err
	}
	if len(payload) < 4 {
		return errors.New("the stream is damaged: the start marker has no version")
	}
	if r.version = le.Uint32(payload); r.version < FirstVersion || r.version > NewestVersion {
		return fmt.Errorf("this is version %d of the stream, and only %d to %d are known", r.version, FirstVersion, NewestVersion)
	}
	return nil
}

func (r *Reader) expect(c chunk, want []byte, otherwise string) error {
	payload, err := r.payload(c)
	if err == nil && !bytes.Equal(payload, want) {
		return fmt.Errorf("the stream is damaged: %s", otherwise)
	}
	return err
}

func (r *Reader) readShape(c chunk) (shape, error) {
	if c.kind() != kindSize || c.size() != sizePayload {
		return shape{}, errors.New("the stream is malformed: a record must start with its size")
	}
	payload, err := r.payload(c)
	if err != nil {
		return shape{}, err
	}
	n, m := le.Uint64(payload), le.Uint64(payload[8:])
	if err := r.limits.Check(n, m); err != nil {
		return shape{}, err
	}
	if m > n*(n-1)/2 {
		return shape{}, fmt.Errorf("the stream is malformed: %d variables cannot have %d pairs", n, m)
	}
	return shape{n: int(n), m: int(m), constant: math.Float64frombits(le.Uint64(payload[16:])), form: core.Form(payload[24])}, nil
}

// readRows completes the record's shape from a ROWS chunk.
func (r *Reader) readRows(c chunk, record *Record) error {
	if r.version == FirstVersion || record.constraints != nil || c.size() != rowsPayload {
		return fmt.Errorf("the stream is malformed: a %q chunk is out of place", kindRows)
	}
	payload, err := r.payload(c)
	if err != nil {
		return err
	}
	rows, terms := le.Uint64(payload), le.Uint64(payload[8:])
	if rows == 0 && terms > 0 {
		return errors.New("the stream is malformed: there are terms but no constraints")
	}
	record.rows, record.terms = int(rows), int(terms)
	return r.limits.CheckRows(rows, terms)
}

func (r *Reader) readRecord() (*Record, error) {
	c, err := r.skipMarkers()
	if err != nil {
		return nil, err
	}
	record := &Record{function: []chunk{c}}
	if record.shape, err = r.readShape(c); err != nil {
		return nil, err
	}
	count := tally{shape: &record.shape, blocks: map[string]int{}}
	for sum := c.addTo(0); ; sum = c.addTo(sum) {
		if c, err = r.readChunk(); err != nil {
			return nil, err
		}
		if c.kind() == kindDone {
			r.records++
			return record, cmp.Or(r.expect(c, le.AppendUint32(nil, sum), "the record's checksum does not match"), count.complete())
		}
		switch c.kind() {
		case kindRows:
			err = r.readRows(c, record)
		case kindModel:
			err = r.readHeads(c, &record.model)
		case kindNoteArrays:
			err = r.readHeads(c, &record.noteArrays)
		default:
			err = count.add(c)
		}
		if err != nil {
			return nil, err
		}
		record.keep(c)
	}
}

// A tally holds a record's chunks to what its shape allows.
type tally struct {
	*shape
	blocks       map[string]int
	size, stored int64 // of the chunks that are not columns
}

func (t *tally) add(c chunk) error {
	kind := c.kind()
	if length := t.length(kind); length >= 0 {
		if t.blocks[kind]++; t.blocks[kind] > blocksFor(length) || c.size() > 1+8*min(length, blockValues) {
			return fmt.Errorf("the stream is malformed: the column %s is longer than the record's size allows", kind)
		}
		return nil
	}
	if kind == kindOpen {
		return errCut
	}
	if kind != kindNotes && (Piece{Kind: kind}).Check() != nil {
		return fmt.Errorf("the stream is malformed: a %q chunk is out of place", kind)
	}
	// A labeling and the flips take a byte a variable, and may be all zeros.
	t.size, t.stored = t.size+int64(c.size()), t.stored+int64(len(c))
	if scan.Inflates(t.size-2*int64(t.n), t.stored) {
		return scan.ErrInflates
	}
	return nil
}

func (t *tally) complete() error {
	if t.noteArrays.chunks != nil && t.model.chunks == nil {
		return fmt.Errorf("the stream is malformed: a %q chunk is out of place", kindNoteArrays)
	}
	for _, kind := range columns {
		if t.blocks[kind] != blocksFor(t.length(kind)) {
			return fmt.Errorf("the stream is malformed: the column %s is shorter than the record's size", kind)
		}
	}
	return nil
}

// readChunk reads and checks one chunk. It returns
// io.EOF only where the stream may end.
func (r *Reader) readChunk() (chunk, error) {
	r.offset = r.next
	head := make(chunk, headerSize, wrapperSize)
	n, err := io.ReadFull(r.in, head)
	if n == 0 && errors.Is(err, io.EOF) && !r.open {
		return nil, io.EOF
	}
	if err == nil && head.packed() {
		head = head[:wrapperSize]
		_, err = io.ReadFull(r.in, head[headerSize:])
	}
	if err != nil {
		return nil, cutShort(err)
	}
	length, err := bodyLength(head)
	if err != nil {
		return nil, err
	}
	c := chunk(r.arena.Take(len(head) + length))
	if _, err := io.ReadFull(r.in, c[copy(c, head):]); err != nil {
		return nil, cutShort(err)
	}
	if r.next += int64(len(c)); !c.intact() {
		return nil, errDamaged
	}
	return c, nil
}

// bodyLength checks a header or a wrapper, and says how many bytes follow it.
func bodyLength(head chunk) (int, error) {
	header := head.header()
	if !bytes.HasPrefix(header, []byte(chunkMagic)) || head.packed() && !bytes.HasPrefix(head, []byte(wrapperMagic)) {
		return 0, errors.New("the stream is damaged, or other data is mixed into it")
	}
	if checksum(header[:16]) != le.Uint32(header[16:]) {
		return 0, errDamaged
	}
	size := le.Uint32(header[8:])
	length := size
	if head.packed() {
		length = le.Uint32(head[wrapperSize-8:])
	}
	if size > largestPayload || length > largestFrame {
		return 0, errors.New("the stream is damaged: a chunk is longer than the limit")
	}
	return int(length), nil
}

func cutShort(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return errCut
	}
	return err
}
