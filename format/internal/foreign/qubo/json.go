package qubo

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"

	"qpbf/core"
	"qpbf/format/internal/foreign"
	"qpbf/format/internal/scan"
)

const longestJSONValue = 16 << 20

// A jsonInput walks a JSON object value by value, so that memory goes only to
// what is kept and limits apply as the data arrives.
type jsonInput struct {
	s       *scan.Scanner
	source  *jsonSource
	decoder *json.Decoder
	// lines has the line of each key of the object.
	lines map[string]int
}

// A jsonModel takes the values of the keys it knows, then builds the problem.
type jsonModel interface {
	take(in *jsonInput, key string) (known bool)
	build(in *jsonInput) *core.Problem
}

// ReadJSON reads bqm or bqpjson, whichever the keys belong to.
func ReadJSON(s *scan.Scanner) *core.Problem {
	return readJSON(s, &eitherJSON{})
}

type eitherJSON struct {
	bqm     bqm
	bqpjson bqpjson
}

func (e *eitherJSON) take(in *jsonInput, key string) bool {
	known := e.bqm.take(in, key)
	e.bqpjson.offset = e.bqm.offset
	return known || e.bqpjson.take(in, key)
}

func (e *eitherJSON) build(in *jsonInput) *core.Problem {
	if in.lines["variable_ids"] > 0 || in.lines["variable_domain"] > 0 {
		return e.bqpjson.build(in)
	}
	if in.lines["variable_labels"] == 0 && in.lines["variable_type"] == 0 {
		in.s.FailAt(0, `this JSON is neither bqm, with the key "variable_labels", nor bqpjson, with "variable_ids"`)
	}
	return e.bqm.build(in)
}

func readJSON(s *scan.Scanner, model jsonModel) *core.Problem {
	in := &jsonInput{s: s, source: &jsonSource{in: bufio.NewReader(s), line: 1}, lines: map[string]int{}}
	in.decoder = json.NewDecoder(in.source)
	in.decoder.UseNumber()
	if in.token() != json.Delim('{') {
		in.fail("expected a JSON object")
	}
	for in.more() {
		key, _ := in.token().(string)
		if key = strings.ToLower(key); in.lines[key] > 0 {
			in.fail("the key %s stands twice", scan.Quote(key))
		}
		if line := in.source.line; model.take(in, key) {
			in.lines[key] = line
		} else {
			in.skip()
		}
	}
	in.token()
	if _, err := in.decoder.Token(); !errors.Is(err, io.EOF) {
		in.fail("the input goes on after the JSON object")
	}
	if !s.OK() {
		return &core.Problem{}
	}
	return model.build(in)
}

func (in *jsonInput) fail(format string, args ...any) { in.s.FailAt(in.source.line, format, args...) }

// failAt records an error in the value of a key that was read earlier.
func (in *jsonInput) failAt(key, format string, args ...any) {
	in.s.FailAt(in.lines[key], "%s: %s", key, fmt.Sprintf(format, args...))
}

func (in *jsonInput) require(keys ...string) {
	for _, key := range keys {
		if in.lines[key] == 0 {
			in.s.FailAt(0, "the key %q is missing", key)
		}
	}
}

func (in *jsonInput) check(err error) {
	in.source.taken = 0
	var wrongType *json.UnmarshalTypeError
	switch {
	case err == nil:
	case errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF):
		in.fail("the JSON is cut short")
	case errors.As(err, &wrongType):
		in.fail("unexpected JSON %s", scan.Quote(wrongType.Value))
	default:
		in.fail("this is not valid JSON: %v", err)
	}
}

func (in *jsonInput) more() bool { return in.s.OK() && in.decoder.More() }

func (in *jsonInput) token() json.Token {
	if !in.s.OK() {
		return nil
	}
	token, err := in.decoder.Token()
	in.check(err)
	return token
}

func (in *jsonInput) decode(value any) {
	if in.s.OK() {
		in.check(in.decoder.Decode(value))
	}
}

func (in *jsonInput) raw() (value json.RawMessage) {
	in.decode(&value)
	return value
}

func (in *jsonInput) skip() {
	for depth := 0; in.s.OK(); {
		switch in.token() {
		case json.Delim('['), json.Delim('{'):
			depth++
		case json.Delim(']'), json.Delim('}'):
			depth--
		}
		if depth == 0 {
			return
		}
	}
}

// number parses a value, which is nil if its key was missing.
func (in *jsonInput) number(what string, raw json.RawMessage) float64 {
	value, err := scan.Number(raw)
	if raw == nil {
		in.fail("%s is missing", what)
	} else if err != nil {
		in.fail("%s %w", what, err)
	}
	return value
}

func (in *jsonInput) integer(what string, raw json.RawMessage) int64 {
	value := in.number(what, raw)
	if value != math.Trunc(value) || math.Abs(value) >= 1<<53 {
		in.fail("%s %s is not an integer below 2^53", what, scan.Quote([]byte(raw)))
	}
	return int64(value)
}

// jsonList reads a list that has an item for each variable, or else for each pair.
func jsonList[T any](in *jsonInput, key string, ofPairs bool, item func() T) (items []T) {
	if in.token() != json.Delim('[') {
		in.fail("%s is not a list", key)
	}
	for in.more() {
		items = append(items, item())
		n, m := uint64(len(items)), uint64(0)
		if ofPairs {
			n, m = m, n
		}
		if err := in.s.Limits.Check(n, m); err != nil {
			in.fail("%w", err)
		}
	}
	in.token()
	return items
}

// A jsonSource hands the decoder at most a line at a time, so that its line is
// the decoder's, and limits the nesting and the length of one value.
type jsonSource struct {
	in                 *bufio.Reader
	line, depth, taken int
	// ended is set when the last byte ended a line.
	inString, escaped, ended bool
}

func (j *jsonSource) Read(p []byte) (int, error) {
	if _, err := j.in.Peek(1); err != nil {
		return 0, err
	}
	if j.ended {
		j.line, j.ended = j.line+1, false
	}
	data, _ := j.in.Peek(min(len(p), j.in.Buffered())) // It is in the buffer.
	n := 0
	for ; n < len(data) && !j.ended; n++ {
		if j.step(data[n]); j.depth > foreign.DeepestJSON {
			return 0, fmt.Errorf("it is nested more than %d deep", foreign.DeepestJSON)
		}
	}
	if j.taken += n; j.taken > longestJSONValue {
		return 0, fmt.Errorf("one value takes more than %d bytes", longestJSONValue)
	}
	return j.in.Read(p[:n])
}

func (j *jsonSource) step(c byte) {
	switch j.ended = c == '\n'; {
	case j.escaped:
		j.escaped = false
	case c == '"':
		j.inString = !j.inString
	case j.inString:
		j.escaped = c == '\\'
	case c == '[' || c == '{':
		j.depth++
	case c == ']' || c == '}':
		j.depth--
	}
}
