package stream

import (
	"bufio"
	"io"
	"slices"
)

const (
	writeBuffer = 32 << 10
	notesChunk  = 256 << 10
)

// A Writer writes records chunk by chunk: BeginRecord, a function, then
// constraints, arrays, notes and unknown sections, then EndRecord. It keeps its first
// error for EndRecord and Close.
type Writer struct {
	out      *bufio.Writer
	compress bool
	// stage is the output, if that can tell who reads it. asTheyAre is set while no chunk is recoded.
	stage     stagePipe
	asTheyAre bool
	columns   columnWriter
	inflater
	plain, packed chunk
	sum           uint32
	records       uint64
	// version is 0 until the start marker is written.
	version int
	err     error
}

// A stagePipe may lead straight to another stage, for which compressing is a waste of time.
type stagePipe interface{ FeedsStage() bool }

// NewWriter starts a stream. Nothing reaches w before the first record.
func NewWriter(w io.Writer, compress bool) *Writer {
	stage, _ := w.(stagePipe)
	return &Writer{out: bufio.NewWriterSize(w, writeBuffer), compress: compress, stage: stage}
}

// BeginRecord starts the stream in the version that the record needs, or raises it to that.
func (w *Writer) BeginRecord(version int) {
	w.asTheyAre = w.asTheyAre || w.compress && w.stage != nil && w.stage.FeedsStage()
	if w.version == 0 {
		w.putPayload(kindOpen, le.AppendUint32(nil, uint32(version)))
	} else if version > w.version {
		w.putPayload(kindOpen, raise(version, w.records))
	}
	w.version, w.sum = max(w.version, version), 0
}

// raise is the payload of a start marker within a stream. Ending the stream and
// starting another would leave a place at which a cut does not show.
func raise(version int, records uint64) []byte {
	return le.AppendUint64(le.AppendUint32(nil, uint32(version)), records)
}

// PassFunction starts a record with the function of r, as it arrived.
func (w *Writer) PassFunction(r *Record) { w.put(r.function...) }

// PassConstraints adds the constraints of r, as they arrived.
func (w *Writer) PassConstraints(r *Record) { w.put(r.constraints...) }

// PassArrays adds the arrays of r, as they arrived.
func (w *Writer) PassArrays(r *Record) { w.put(r.model.chunks...) }

// PassNotes adds the notes and extras of r, as they arrived.
func (w *Writer) PassNotes(r *Record) {
	w.put(slices.Concat(r.noteArrays.chunks, r.notes, r.extras)...)
}

// PassUnknown adds the unknown sections of r, as they arrived.
func (w *Writer) PassUnknown(r *Record) { w.put(r.unknown...) }

// PutPiece adds a chunk of an unknown section.
func (w *Writer) PutPiece(p Piece) { w.putPayload(p.Kind, p.Data) }

// Write adds text to the record's notes.
func (w *Writer) Write(text []byte) (int, error) {
	for part := range slices.Chunk(text, notesChunk) {
		w.putPayload(kindNotes, part)
	}
	return len(text), w.err
}

// EndRecord adds the record's checksum and sends the record on its way.
func (w *Writer) EndRecord() error {
	w.putPayload(kindDone, le.AppendUint32(nil, w.sum))
	w.records++
	return w.flush()
}

// Close writes the end marker.
func (w *Writer) Close() error {
	w.BeginRecord(FirstVersion) // A stream without records needs its start marker too.
	w.putPayload(kindStop, le.AppendUint64(nil, w.records))
	return w.flush()
}

func (w *Writer) flush() error {
	if w.err == nil {
		w.err = w.out.Flush()
	}
	return w.err
}

func (w *Writer) putPayload(kind string, payload []byte) {
	w.plain = append(newChunk(w.plain, kind), payload...).seal()
	w.put(w.plain)
}

// put writes chunks, and recodes only those that are not in the writer's form.
func (w *Writer) put(chunks ...chunk) {
	for _, c := range chunks {
		if w.err != nil {
			return
		}
		w.sum = c.addTo(w.sum)
		if !w.compress {
			c, w.err = w.inflater.plain(c)
		} else if !c.packed() && !w.asTheyAre {
			w.packed = c.pack(w.packed)
			c = w.packed
		}
		if w.err == nil {
			_, w.err = w.out.Write(c)
		}
	}
}
