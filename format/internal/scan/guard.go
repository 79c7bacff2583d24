package scan

import (
	"errors"
	"fmt"
	"io"
)

// Compressed data may inflate freely to freeInflation bytes, and beyond that
// to mostInflation times its size. Real models inflate 3 to 30 times, but for the zeros of a matrix.
const (
	freeInflation = 16 << 20
	mostInflation = 200
	// entryBytes is the memory that an entry of a sparse matrix takes.
	entryBytes = 16
)

// ErrInflates is the error for data that is most likely a decompression bomb.
var ErrInflates = fmt.Errorf("the data inflates more than %d times, which is past the limit; if it is sound, decompress it first", mostInflation)

// Inflates reports whether size bytes are too many to get from stored bytes.
func Inflates(size, stored int64) bool { return size > freeInflation && size > mostInflation*stored }

// A Guard reads from a decompressor, and limits how much of its output is kept.
// Its errors last, as bufio's do not. The guard of plain data is nil.
type Guard struct {
	inner   io.Reader
	stored  *int64
	kept    int64
	failure error
}

// NewGuard guards inner, whose data has come from so many stored bytes.
func NewGuard(inner io.Reader, stored *int64) *Guard { return &Guard{inner: inner, stored: stored} }

// Guard is that of the scanner's input.
func (s *Scanner) Guard() *Guard {
	if in, ok := s.source.(*Input); ok {
		return in.guard
	}
	return nil
}

func (g *Guard) Read(p []byte) (n int, err error) {
	if g.failure != nil {
		return 0, g.failure
	}
	n, g.failure = g.inner.Read(p)
	if g.kept += int64(n); Inflates(g.kept, *g.stored) {
		g.failure = ErrInflates
	} else if g.failure != nil && !errors.Is(g.failure, io.EOF) && !errors.Is(g.failure, ErrInflates) {
		g.failure = damaged(g.failure)
	}
	return n, g.failure
}

// Keep says that of size bytes that were read, only so many entries stay in memory.
func (g *Guard) Keep(entries, size int) {
	if g != nil {
		g.kept -= int64(max(size-entries*entryBytes, 0))
	}
}

// Strained reports whether half of the limit is used.
func (g *Guard) Strained() bool { return g != nil && Inflates(2*g.kept, *g.stored) }
