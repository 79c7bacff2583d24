package report

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"qpbf/cmd/internal/cli"
)

type jsonWriter struct{ out io.Writer }

// NewJSON writes one object a line.
func NewJSON(out io.Writer) Writer { return jsonWriter{out} }

func (w jsonWriter) Write(r *Row) error {
	var encoded bytes.Buffer
	encoder := json.NewEncoder(&encoded)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(r.inOwnUnits()); err != nil {
		return fmt.Errorf("%s: %w", r.Name, err)
	}
	line := encoded.Bytes()
	if slices.ContainsFunc(line, func(c byte) bool { return c > '~' }) || !utf8.ValidString(r.Name) {
		line = harmless(keepBytes(string(line), r.Name))
	}
	_, err := w.out.Write(line)
	return err
}

// harmless escapes the control characters that JSON lets through and a terminal would obey.
func harmless(encoded string) []byte {
	line := make([]byte, 0, len(encoded))
	for _, c := range encoded {
		if c > '~' && cli.Steers(c) {
			line = fmt.Appendf(line, `\u%04x`, c)
		} else {
			line = utf8.AppendRune(line, c)
		}
	}
	return line
}

// keepBytes spells each byte of the name that is not UTF-8 as a lone surrogate, which Python's os.fsencode
// turns back. The name is the first field, and the encoder has marked those bytes in their order.
func keepBytes(encoded, name string) string {
	for at, c := range name {
		if c == utf8.RuneError && !strings.HasPrefix(name[at:], "\ufffd") {
			encoded = strings.Replace(encoded, `\ufffd`, fmt.Sprintf(`\udc%02x`, name[at]), 1)
		}
	}
	return encoded
}
