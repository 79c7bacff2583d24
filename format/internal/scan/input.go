package scan

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/zstd"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const (
	largestWindow = 512 << 20
	mostLayers    = 2
	// signatureSize is enough bytes to tell every kind of compression.
	signatureSize = 12
)

// An Input is a file's content, with any compression taken off.
type Input struct {
	*bufio.Reader
	stored   int64
	guard    *Guard
	decoders []*zstd.Decoder
}

// Open takes off gzip, zstd, xz and bzip2, and stops early at data whose first
// bytes satisfy keep, which may be nil.
func Open(r io.Reader, keep func(head []byte) bool) (*Input, error) {
	in := &Input{}
	in.Reader = bufio.NewReader(readerFunc(func(p []byte) (int, error) {
		n, err := r.Read(p)
		in.stored += int64(n)
		return n, err
	}))
	for layer := 0; ; layer++ {
		head, err := in.Peek(signatureSize)
		switch {
		case err != nil && !errors.Is(err, io.EOF):
		case len(head) == 0:
			err = errors.New("the input is empty")
		case layer == mostLayers || keep != nil && keep(head):
			return in, nil
		default:
			var found bool
			if found, err = in.decompress(head); !found && err == nil {
				return in, nil
			}
		}
		if err != nil {
			in.Close()
			return nil, err
		}
	}
}

// Close frees the decompressors. It leaves the file open.
func (in *Input) Close() {
	for _, decoder := range in.decoders {
		decoder.Close()
	}
}

func (in *Input) decompress(head []byte) (found bool, err error) {
	has := func(signature string) bool { return bytes.HasPrefix(head, []byte(signature)) }
	var inner io.Reader
	switch {
	case has("\x1f\x8b"):
		inner, err = openGzip(in.Reader)
	case has("\x28\xb5\x2f\xfd"), head[0]>>4 == 5 && bytes.HasPrefix(head[1:], []byte("\x2a\x4d\x18")): // pzstd starts with a skippable frame.
		// With more than one goroutine, Close would block on an idle pipe.
		var decoder *zstd.Decoder
		if decoder, err = zstd.NewReader(in.Reader, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(largestWindow)); err == nil {
			inner, in.decoders = decoder, append(in.decoders, decoder)
		}
	case has("BZh") && bytes.Contains(head, []byte("1AY&SY")):
		inner = bzip2.NewReader(in.Reader)
	case has("\xfd7zXZ"):
		inner, err = openXZ(in.Reader)
	case has(ZipMagic) && !startsWithArray(in.Reader):
		return false, ErrZip
	default:
		start, _ := in.Peek(in.Buffered()) // To wait for more could block a pipe's writer, which waits for an answer.
		return false, checkReadable(start)
	}
	if err != nil {
		return false, damaged(err)
	}
	in.guard = NewGuard(inner, &in.stored)
	in.Reader = bufio.NewReader(in.guard)
	return true, nil
}

func damaged(err error) error {
	if errors.Is(err, zstd.ErrWindowSizeExceeded) || errors.Is(err, zstd.ErrDecoderSizeExceeded) {
		return errWindow
	} else if errors.Is(err, errWindow) || errors.Is(err, errFilters) {
		return err
	}
	if errors.Is(err, io.EOF) {
		err = io.ErrUnexpectedEOF
	}
	return fmt.Errorf("the compressed data is damaged or cut short: %w", err)
}

// Text is the content as UTF-8, without a byte-order mark.
func (in *Input) Text() io.Reader {
	head, _ := in.Peek(4) // An error comes back with the next read.
	has := func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }
	var wide encoding.Encoding
	switch {
	case has("\xef\xbb\xbf"):
		_, _ = in.Discard(3) // They are in the buffer.
	case has("\xff\xfe\x00\x00"), has("\x00\x00\xfe\xff"):
		wide = utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case has("\xff\xfe"), len(head) == 4 && head[0] != 0 && head[1] == 0 && head[3] == 0:
		wide = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case has("\xfe\xff"), len(head) == 4 && head[1] != 0 && head[0] == 0 && head[2] == 0:
		wide = unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	if wide == nil {
		return in
	}
	return wide.NewDecoder().Reader(in.Reader)
}

type readerFunc func(p []byte) (int, error)

func (f readerFunc) Read(p []byte) (int, error) { return f(p) }
