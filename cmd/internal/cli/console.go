package cli

import (
	"fmt"
	"os"
	"strconv"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"golang.org/x/term"
)

// console is stderr, shared by messages and the status line.
var console struct {
	sync.Mutex
	name   string
	status bool // a status line is showing
}

// IsTerminal reports whether a person is at the other end of f.
func IsTerminal(f *os.File) bool { return term.IsTerminal(int(f.Fd())) }

// Warn prints one line on stderr, after the command's name.
func Warn(message string) {
	console.Lock()
	defer console.Unlock()
	drawStatus("")
	fmt.Fprintf(os.Stderr, "%s: %s\n", console.name, Printable(message))
}

// Status shows a line on stderr, which must be a terminal, until the next
// status or message replaces it. The empty status wipes it.
func Status(text string) {
	console.Lock()
	defer console.Unlock()
	drawStatus(text)
}

// drawStatus leaves the cursor at the start of a line of fixed width, so that
// whatever another stage of the pipeline prints overwrites it.
func drawStatus(text string) {
	if text == "" && !console.status {
		return
	}
	width := 72
	if columns, _, err := term.GetSize(int(os.Stderr.Fd())); err == nil && columns > 0 {
		width = min(width, columns-1)
	}
	if console.status = text != ""; console.status {
		text = console.name + ": " + Printable(text)
	}
	fmt.Fprintf(os.Stderr, "\r%-*.*s\r", width, width, text)
}

// Steers reports whether r could control a terminal or reorder the text on it.
func Steers(r rune) bool {
	return unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp)
}

// Printable spells out, as Go escapes, invalid bytes and the characters that
// [Steers] reports. Names come from files, and must stay text.
func Printable(text string) string {
	var out strings.Builder
	for text != "" {
		r, size := utf8.DecodeRuneInString(text)
		piece := text[:size]
		if Steers(r) || r == utf8.RuneError && size == 1 {
			piece = strings.Trim(strconv.QuoteToASCII(piece), `"`)
		}
		out.WriteString(piece)
		text = text[size:]
	}
	return out.String()
}
