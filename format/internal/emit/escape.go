package emit

import (
	"encoding/hex"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// emptyWord stands for the empty string.
const emptyWord = "%"

// Escape makes one harmless word of any string. Each byte that a reader could
// take for a blank, a separator or a comment, or a terminal for a command,
// becomes % and two hexadecimal digits.
func Escape(text string) string {
	if text == "" {
		return emptyWord
	}
	if !strings.ContainsFunc(text, needsEscape) {
		return text
	}
	var word strings.Builder
	for len(text) > 0 {
		r, size := utf8.DecodeRuneInString(text)
		if needsEscape(r) {
			for _, c := range []byte(text[:size]) {
				fmt.Fprintf(&word, "%%%02X", c)
			}
		} else {
			word.WriteString(text[:size])
		}
		text = text[size:]
	}
	return word.String()
}

func needsEscape(r rune) bool {
	if r < utf8.RuneSelf {
		return r <= ' ' || strings.ContainsRune("\x7f%#,;\"", r)
	}
	return !unicode.In(r, unicode.Letter, unicode.Mark, unicode.Number)
}

// Unescape undoes Escape. A % without two digits after it stands for itself.
func Unescape(word string) string {
	if word == emptyWord {
		return ""
	}
	if !strings.Contains(word, "%") {
		return word
	}
	text := make([]byte, 0, len(word))
	for k := 0; k < len(word); k++ {
		c := word[k]
		if c == '%' && k+2 < len(word) {
			if code, err := hex.DecodeString(word[k+1 : k+3]); err == nil {
				c, k = code[0], k+2
			}
		}
		text = append(text, c)
	}
	return string(text)
}
