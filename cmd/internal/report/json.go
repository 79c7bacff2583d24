package report

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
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
	if err := encoder.Encode(r); err != nil {
		return fmt.Errorf("%s: %w", r.Name, err)
	}
	// JSON lets some control characters through that a terminal would obey.
	line := make([]byte, 0, encoded.Len())
	for _, c := range encoded.String() {
		if c > '~' && cli.Steers(c) {
			line = fmt.Appendf(line, `\u%04x`, c)
		} else {
			line = utf8.AppendRune(line, c)
		}
	}
	_, err := w.out.Write(line)
	return err
}
