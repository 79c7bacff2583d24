// Package stream reads and writes the binary stream of docs/stream.md.
package stream

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"sync"

	"github.com/klauspost/compress/zstd"
)

// A record is written in the oldest version that can hold it, so that old
// releases read all that they can, and refuse what they would misread.
const (
	FirstVersion  = 1
	RowsVersion   = 2
	ModelVersion  = 3
	NewestVersion = ModelVersion
)

// The kinds of chunk.
const (
	kindOpen    = "OPEN"
	kindSize    = "SIZE"
	kindLinear  = "LINE"
	kindDegrees = "DEGR"
	kindGaps    = "GAPS"
	kindWeights = "WGHT"
	kindNotes   = "NOTE"
	kindDone    = "DONE"
	kindStop    = "STOP"

	// These came with version 2.
	kindRows         = "ROWS"
	kindLowers       = "RLOW"
	kindUppers       = "RUPP"
	kindLengths      = "RLEN"
	kindSteps        = "RVAR"
	kindCoefficients = "RWGT"

	// These came with version 3.
	kindModel       = "MODL"
	kindNumbers     = "NUMS"
	kindNoteArrays  = "NARR"
	kindNoteNumbers = "NNUM"
)

const (
	chunkMagic = "\x89QPB"
	// wrapperMagic starts a skippable zstd frame of 28 bytes.
	wrapperMagic = "\x5b\x2a\x4d\x18\x1c\x00\x00\x00"

	headerSize     = 20
	wrapperSize    = len(wrapperMagic) + headerSize + 8
	largestPayload = 1 << 20
	largestFrame   = 2 << 20
)

var (
	le         = binary.LittleEndian
	castagnoli = crc32.MakeTable(crc32.Castagnoli)
	errDamaged = errors.New("the stream is damaged: a checksum does not match")

	// The options are constants, so the constructors cannot fail.
	encoder = sync.OnceValue(func() *zstd.Encoder {
		e, _ := zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithEncoderConcurrency(1),
			zstd.WithWindowSize(largestPayload), zstd.WithAllLitEntropyCompression(true))
		return e
	})
	decoder = sync.OnceValue(func() *zstd.Decoder {
		d, _ := zstd.NewReader(nil, zstd.WithDecodeAllCapLimit(true), zstd.WithDecoderMaxWindow(8<<20))
		return d
	})
)

func checksum(data []byte) uint32 { return crc32.Checksum(data, castagnoli) }

// Begins reports whether head, an input's first 12 bytes, belongs to a stream,
// even a damaged one.
func Begins(head []byte) bool {
	return bytes.HasPrefix(head, []byte(chunkMagic)) || bytes.HasPrefix(head, []byte(wrapperMagic[:4])) ||
		len(head) > len(wrapperMagic) && bytes.HasPrefix(head[len(wrapperMagic):], []byte(chunkMagic))
}

// A chunk is its bytes as they are stored: a header and a payload, or a wrapper
// and the zstd frame that holds those two.
type chunk []byte

// newChunk starts a plain chunk in buffer. Append the payload, then seal it.
func newChunk(buffer []byte, kind string) chunk {
	buffer = append(append(buffer[:0], chunkMagic...), kind...)
	return append(buffer, make([]byte, headerSize-len(buffer))...)
}

func (c chunk) seal() chunk {
	le.PutUint32(c[8:], uint32(len(c)-headerSize))
	le.PutUint32(c[12:], checksum(c[headerSize:]))
	le.PutUint32(c[16:], checksum(c[:16]))
	return c
}

func (c chunk) packed() bool { return c[0] == wrapperMagic[0] }

func (c chunk) header() []byte {
	if c.packed() {
		return c[len(wrapperMagic):][:headerSize]
	}
	return c[:headerSize]
}

func (c chunk) kind() string { return string(c.header()[4:8]) }

// size is the length of the payload.
func (c chunk) size() int { return int(le.Uint32(c.header()[8:])) }

// addTo extends a record's checksum. It leaves out the header's own checksum,
// with which every header would count alike.
func (c chunk) addTo(sum uint32) uint32 { return crc32.Update(sum, castagnoli, c.header()[4:16]) }

// intact checks what follows the header or the wrapper, without inflating it.
func (c chunk) intact() bool {
	if c.packed() {
		return checksum(c[wrapperSize:]) == le.Uint32(c[wrapperSize-4:])
	}
	return checksum(c[headerSize:]) == le.Uint32(c[12:])
}

// pack compresses a plain chunk into buffer.
func (c chunk) pack(buffer []byte) chunk {
	buffer = append(append(buffer[:0], wrapperMagic...), c.header()...)
	buffer = encoder().EncodeAll(c, le.AppendUint64(buffer, 0))
	le.PutUint32(buffer[wrapperSize-8:], uint32(len(buffer)-wrapperSize))
	le.PutUint32(buffer[wrapperSize-4:], checksum(buffer[wrapperSize:]))
	return buffer
}

// An inflater reuses one buffer, so each result lasts until the next call.
type inflater struct{ buffer []byte }

// plain returns c in its uncompressed form.
func (in *inflater) plain(c chunk) (chunk, error) {
	if !c.packed() {
		return c, nil
	}
	// With some slack the decoder copies whole words.
	const slack = 64
	if need := headerSize + c.size() + slack; cap(in.buffer) < need {
		in.buffer = make([]byte, need)
	}
	data, err := decoder().DecodeAll(c[wrapperSize:], in.buffer[:0])
	if err != nil {
		return nil, fmt.Errorf("the stream is damaged: a %q chunk does not inflate as its header says: %w", c.kind(), err)
	}
	if len(data) != headerSize+c.size() || !bytes.HasPrefix(data, c.header()) || !chunk(data).intact() {
		return nil, errDamaged
	}
	return data, nil
}

func (in *inflater) payload(c chunk) ([]byte, error) {
	plain, err := in.plain(c)
	if err != nil {
		return nil, err
	}
	return plain[headerSize:], nil
}
