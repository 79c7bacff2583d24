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

// extraSections hold what a problem has beyond the notes. Each is one that the releases before it pass on unread.
var extraSections = []struct {
	kind  string
	write func(*emit.Printer, text.Stored)
	read  func(*scan.Scanner, *core.Problem)
}{
	{stream.KindExtras, func(out *emit.Printer, stored text.Stored) { text.WriteExtras(out, stored.Problem) }, text.ReadExtras},
	{stream.KindConflict, text.WriteConflict, text.ReadConflict},
}

// extrasOf has no pieces for a section with nothing in it.
func extrasOf(stored text.Stored) (pieces []stream.Piece) {
	const pieceSize = 256 << 10
	for _, section := range extraSections {
		var lines bytes.Buffer
		out := emit.New(&lines)
		section.write(out, stored)
		_ = out.Flush() // A buffer never fails.
		for part := range slices.Chunk(lines.Bytes(), pieceSize) {
			pieces = append(pieces, stream.Piece{Kind: section.kind, Data: part})
		}
	}
	return pieces
}

// readExtras asks for the lines of each kind of section, which are nil if there is none.
func readExtras(linesOf func(kind string) io.Reader, p *core.Problem) error {
	for _, section := range extraSections {
		lines := linesOf(section.kind)
		if lines == nil {
			continue
		}
		s := scan.New(lines, scan.Limits{Variables: stated.Variables(p), Pairs: math.MaxInt}, nil)
		if section.read(s, p); !s.OK() {
			return fmt.Errorf("its section %s: %w", section.kind, s.Err())
		}
	}
	return nil
}

// recordOfText takes the extras out of the sections that came with p.
func recordOfText(p *core.Problem, sections []stream.Piece) (*Record, error) {
	err := readExtras(func(kind string) io.Reader {
		var lines bytes.Buffer
		sections = slices.DeleteFunc(sections, func(piece stream.Piece) bool {
			if piece.Kind == kind {
				lines.Write(piece.Data)
			}
			return piece.Kind == kind
		})
		if lines.Len() == 0 {
			return nil
		}
		return &lines
	}, p)
	if err != nil {
		return nil, err
	}
	p.Refresh()
	return &Record{problem: p, unknown: sections}, nil
}
