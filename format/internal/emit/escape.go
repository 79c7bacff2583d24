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
	return escapeWhere(text, func(r rune, _ int) bool {
		if r < utf8.RuneSelf {
			return r <= ' ' || strings.ContainsRune("\x7f%#,;\"", r)
		}
		return !unicode.In(r, unicode.Letter, unicode.Mark, unicode.Number)
	})
}

func escapeWhere(text string, needed func(r rune, at int) bool) string {
	var word strings.Builder
	word.Grow(len(text))
	for at := 0; at < len(text); {
		r, size := utf8.DecodeRuneInString(text[at:])
		if needed(r, at) {
			for _, c := range []byte(text[at : at+size]) {
				fmt.Fprintf(&word, "%%%02X", c)
			}
		} else {
			word.WriteString(text[at : at+size])
		}
		at += size
	}
	return word.String()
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
