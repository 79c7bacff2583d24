package program

import (
	"bytes"
	"strings"

	"qpbf/format/internal/scan"
)

type lpKind uint8

const (
	lpEnd     lpKind = iota // of the input
	lpSection               // text is the keyword, in lower case
	lpLabel                 // a name before a colon
	lpName
	lpNumber
	lpSymbol // text is one of + - * ^ [ ] / : < > =
)

const lpSymbols = "+-*^[]:<>="

// An lpLexer holds the current token of an LP file.
type lpLexer struct {
	s      *scan.Scanner
	buffer []byte
	rest   []byte
	kind   lpKind
	text   []byte // valid until the next token
	tokens int    // so far
	// part is what the token starts, if it is a section.
	part lpPart
	// startsLine is set if the token is the first of its line, and startsColumn if no blank precedes it there.
	startsLine, startsColumn bool
}

// onwards is the token with the rest of its line, which follows it in the buffer.
func (l *lpLexer) onwards() []byte { return l.text[:len(l.text)+len(l.rest)] }

func (l *lpLexer) prominence() uint8 {
	switch {
	case l.startsColumn:
		return 2
	case l.startsLine:
		return 1
	}
	return 0
}

func (l *lpLexer) is(symbols string) bool {
	return l.kind == lpSymbol && strings.IndexByte(symbols, l.text[0]) >= 0
}

// accept moves past the symbol if it is the current token.
func (l *lpLexer) accept(symbol string) bool {
	found := l.is(symbol)
	if found {
		l.next()
	}
	return found
}

func (l *lpLexer) inSection() bool { return l.s.OK() && l.kind != lpEnd && l.kind != lpSection }

func (l *lpLexer) unexpected(want string) {
	if l.kind == lpEnd {
		l.s.Fail("the input ends before %s", want)
	}
	l.s.Fail("expected %s, found %s", want, scan.Quote(l.text))
}

func (l *lpLexer) next() {
	l.tokens++
	l.rest = bytes.TrimLeft(l.rest, " \t\x1a")
	for l.startsLine, l.startsColumn = len(l.rest) == 0, false; len(l.rest) == 0; {
		line, ok := l.s.RawLine()
		if !ok {
			l.kind, l.text = lpEnd, nil
			return
		}
		line, comment, _ := bytes.Cut(line, []byte(`\`))
		l.s.SkipComment(comment)
		l.buffer = scan.Plain(l.buffer[:0], line)
		l.rest = bytes.Trim(l.buffer, " \t\x1a")
		l.startsColumn = len(l.rest) > 0 && l.buffer[0] > ' '
	}
	switch c := l.rest[0]; {
	case strings.IndexByte(lpSymbols, c) >= 0 || c == '/':
		l.take(lpSymbol, 1)
		// =<, <= and < all mean the same.
		if l.is("<>=") && len(l.rest) > 0 && strings.IndexByte("<>=", l.rest[0]) >= 0 {
			if c == '=' {
				l.text = l.rest[:1]
			}
			l.rest = l.rest[1:]
		}
	case c == '.' || c-'0' <= 9:
		l.take(lpNumber, lpNumberLength(l.rest))
	default:
		l.take(lpName, lpNameLength(l.rest))
		if after, found := bytes.CutPrefix(bytes.TrimLeft(l.rest, " \t"), []byte(":")); found {
			l.kind, l.rest = lpLabel, after
		}
	}
}

func (l *lpLexer) take(kind lpKind, length int) {
	l.kind, l.text, l.rest = kind, l.rest[:length], l.rest[length:]
}

func lpNumberLength(text []byte) int {
	digits := func(k int, also string) int {
		for k < len(text) && (text[k]-'0' <= 9 || strings.IndexByte(also, text[k]) >= 0) {
			k++
		}
		return k
	}
	k := digits(0, ".,")
	if k+1 < len(text) && text[k]|' ' == 'e' {
		from := k + 1
		if text[from] == '+' || text[from] == '-' {
			from++
		}
		if end := digits(from, ""); end > from {
			return end
		}
	}
	return k
}

// lpNameLength lets a name hold brackets, as Gurobi's x[1,-2] does.
func lpNameLength(text []byte) int {
	depth := 0
	for k, c := range text {
		switch {
		case k == 0:
		case c == ' ' || c == '\t':
			return k
		case c == '[':
			depth++
		case c == ']' && depth > 0:
			depth--
		case depth == 0 && strings.IndexByte(lpSymbols, c) >= 0:
			return k
		}
	}
	return len(text)
}
