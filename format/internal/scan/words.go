package scan

import (
	"bytes"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// The classes of bytes.
const (
	stop = 1 << iota // ends a line
	odd              // calls for tidying
)

var class = func() (table [256]uint8) {
	for c := range table {
		if c >= utf8.RuneSelf || strings.ContainsRune(`#,;"`, rune(c)) {
			table[c] = odd
		}
	}
	table[0], table['\n'], table['\r'] = stop, stop, stop
	return table
}()

// Next moves to the next line that is neither blank nor a comment.
func (s *Scanner) Next() bool {
	if s.repeated {
		s.repeated = false
		return s.err == nil
	}
	for {
		line, tidied, ok := s.plainLine()
		if !ok {
			s.rest = nil
			return false
		}
		if line = skipBlanks(line); s.isComment(line) {
			s.hearComment(line)
			continue
		}
		if tidied {
			data, comment, _ := bytes.Cut(line, []byte("#"))
			s.SkipComment(comment)
			line = skipBlanks(blankSeparators(data))
		}
		if s.rest = line; len(line) > 0 {
			return true
		}
	}
}

// NextUnsplit is Next for a reader that splits its own lines, which may start with a name such as c.
// The line is valid until the next call.
func (s *Scanner) NextUnsplit() ([]byte, bool) {
	for {
		line, _, ok := s.plainLine()
		if !ok {
			return nil, false
		}
		switch content := skipBlanks(line); {
		case len(content) == 0:
		case s.isComment(content) && bytes.TrimPrefix(content, []byte(`"`))[0]|0x20 != 'c':
			s.hearComment(content)
		default:
			return line, true
		}
	}
}

// plainLine is the next line, made [Plain] in a copy if it has any odd byte.
func (s *Scanner) plainLine() (line []byte, tidied, ok bool) {
	line, classes, ok := s.rawLine()
	if !ok || classes&odd == 0 {
		return line, false, ok
	}
	s.scratch = Plain(s.scratch[:0], line)
	return s.scratch, true, true
}

// Words splits a line that has no comment as [Scanner.Next] does.
func Words(line []byte) [][]byte { return bytes.Fields(blankSeparators(slices.Clone(line))) }

// Again makes the next call of Next stay where the scanner is.
func (s *Scanner) Again() { s.repeated = true }

// Name makes a string of a name in a file. Text that is not UTF-8 is taken to
// come from a western Windows, with one warning.
func (s *Scanner) Name(name []byte) string {
	if utf8.Valid(name) {
		return string(name)
	}
	if !s.warnedOfNames && !s.holding {
		s.warnedOfNames = true
		s.Warn("line %d: the names are not UTF-8, and were read as Windows-1252", s.line)
	}
	decoded, _ := charmap.Windows1252.NewDecoder().Bytes(name) // Every byte has a meaning.
	return string(decoded)
}

// Plain appends line to out, with typographic blanks and minus signs made
// plain and invisible marks left out.
func Plain(out, line []byte) []byte {
	for len(line) > 0 {
		r, size := utf8.DecodeRune(line)
		switch {
		case r < utf8.RuneSelf:
			out = append(out, line[0])
		case r == '\u2212' || r >= '\u2010' && r <= '\u2013':
			out = append(out, '-')
		case unicode.IsSpace(r):
			out = append(out, ' ')
		case !unicode.Is(unicode.Cf, r):
			out = append(out, line[:size]...)
		}
		line = line[size:]
	}
	return out
}

// blankSeparators rewrites a spreadsheet's row, in place, as words between
// blanks. Beside semicolons a comma is a decimal mark; it separates words only
// where nothing else does.
func blankSeparators(line []byte) []byte {
	comma := byte(' ')
	if bytes.IndexByte(line, ';') >= 0 {
		comma = '.'
	} else if separatedByBlanks(line) {
		comma = ','
	}
	for k, c := range line {
		switch c {
		case ';', '"':
			line[k] = ' '
		case ',':
			line[k] = comma
		}
	}
	return bytes.TrimRight(line, ", \t")
}

func separatedByBlanks(line []byte) bool {
	last, gap := byte(','), false
	for _, c := range line {
		if c <= ' ' {
			gap = true
			continue
		}
		if gap && last != ',' && c != ',' {
			return true
		}
		last, gap = c, false
	}
	return false
}

func skipBlanks(text []byte) []byte {
	for len(text) > 0 && text[0] <= ' ' {
		text = text[1:]
	}
	return text
}

func cutWord(text []byte) (word, rest []byte) {
	k := 0
	for k < len(text) && text[k] > ' ' {
		k++
	}
	return text[:k], skipBlanks(text[k:])
}

// More reports whether another word follows.
func (s *Scanner) More() bool { return len(s.rest) > 0 || s.Flow && s.Next() }

// Word takes the next word. what names it in the error if it is missing.
func (s *Scanner) Word(what string) (word []byte) {
	if !s.More() {
		s.Fail("%s is missing", what)
		return nil
	}
	word, s.rest = cutWord(s.rest)
	return word
}

// Rest takes all that is left of the line.
func (s *Scanner) Rest() string {
	rest := strings.TrimSpace(string(s.rest))
	s.rest = nil
	return rest
}

// MostPeeked is how many words Peek returns at most.
const MostPeeked = 8

// Peek returns the line's next few words in lower case, without taking them.
func (s *Scanner) Peek() []string {
	var words []string
	for word, rest := cutWord(s.rest); len(word) > 0 && len(words) < MostPeeked; word, rest = cutWord(rest) {
		words = append(words, strings.ToLower(string(word)))
	}
	return words
}

// End checks that no word follows.
func (s *Scanner) End() {
	if s.More() {
		s.Fail("unexpected %s after the last value", Quote(s.rest))
	}
}

// Numbers reports whether every word is a number.
func Numbers(words []string) bool {
	return !slices.ContainsFunc(words, func(word string) bool { return !IsNumber(word) })
}
