package format

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"slices"

	"qpbf/core"
	"qpbf/format/internal/emit"
	"qpbf/format/internal/scan"
	"qpbf/format/internal/stream"
	"qpbf/format/internal/text"
	"qpbf/internal/stated"
)

// extrasOf is the section of what p holds beyond the notes. It has no pieces if there is nothing.
func extrasOf(p *core.Problem) (pieces []stream.Piece) {
	const pieceSize = 256 << 10
	var lines bytes.Buffer
	out := emit.New(&lines)
	text.WriteExtras(out, p)
	_ = out.Flush() // A buffer never fails.
	for part := range slices.Chunk(lines.Bytes(), pieceSize) {
		pieces = append(pieces, stream.Piece{Kind: stream.KindExtras, Data: part})
	}
	return pieces
}

func isExtras(piece stream.Piece) bool { return piece.Kind == stream.KindExtras }

func readExtras(lines io.Reader, p *core.Problem) error {
	s := scan.New(lines, scan.Limits{Variables: stated.Variables(p), Pairs: math.MaxInt}, nil)
	text.ReadExtras(s, p)
	if !s.OK() {
		return fmt.Errorf("its section %s: %w", stream.KindExtras, s.Err())
	}
	return nil
}

// recordOfText takes the extras out of the sections that came with p.
func recordOfText(p *core.Problem, sections []stream.Piece) (*Record, error) {
	var lines bytes.Buffer
	for _, piece := range sections {
		if isExtras(piece) {
			lines.Write(piece.Data)
		}
	}
	if lines.Len() > 0 {
		if err := readExtras(&lines, p); err != nil {
			return nil, err
		}
	}
	p.Refresh()
	return &Record{problem: p, unknown: slices.DeleteFunc(sections, isExtras)}, nil
}
