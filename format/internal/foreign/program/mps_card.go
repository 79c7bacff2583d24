package program

import (
	"bytes"
	"slices"
	"strings"

	"qpbf/format/internal/scan"
)

// mpsFields has the columns, from 0, at which each field of fixed MPS starts and ends.
var mpsFields = [...][2]int{{1, 3}, {4, 12}, {14, 22}, {24, 36}, {39, 47}, {49, 61}}

// A card is a line of an MPS file. It is read as words, which suits both layouts
// unless a name is absent or holds a blank. Where that fails, it is read by position.
type card struct {
	line   []byte
	words  [][]byte
	values []keyedNumber
}

type keyedNumber struct{ key, number []byte }

func (c *card) split(line []byte) {
	c.line = bytes.TrimRight(scan.Plain(c.line[:0], line), " \t\x1a")
	c.words = slices.AppendSeq(c.words[:0], bytes.FieldsSeq(c.line))
}

// isComment lets an indented name start with * or #.
func (c *card) isComment() bool {
	first := c.words[0]
	return (first[0] == '*' || first[0] == '#') && (c.line[0] == first[0] || len(first) == 1)
}

func (c *card) keyword(k int) string { return strings.ToUpper(string(c.words[k])) }

// fixedFields cuts the line by position, up to its last field that is not blank.
// It reports whether nothing stands between the fields.
func (c *card) fixedFields() (fields [][]byte, fits bool) {
	part := func(from, to int) []byte { return bytes.TrimSpace(c.line[min(from, len(c.line)):min(to, len(c.line))]) }
	done := 0
	for _, place := range mpsFields {
		if len(part(done, place[0])) > 0 {
			return nil, false
		}
		if place[0] < len(c.line) {
			fields = append(fields, part(place[0], place[1]))
		}
		done = place[1]
	}
	return fields, len(c.line) <= done
}

// pairs reads a name, and one or two pairs of a key and a number. The result lasts until the next call.
func (c *card) pairs(s *scan.Scanner, keys map[string]int32, nameIsOptional bool) (name []byte, values []keyedNumber) {
	known := func(key []byte) bool {
		_, found := keys[string(key)]
		return found
	}
	shaped := func(fields [][]byte) bool { return len(fields) == 3 || len(fields) == 5 }
	sound := func(fields [][]byte) bool { return shaped(fields) && known(fields[1]) && known(fields[len(fields)-2]) }
	fields := c.words
	if at := slices.IndexFunc(fields, func(word []byte) bool { return word[0] == '$' && !known(word) }); at >= 2 {
		fields = fields[:at] // The rest is a comment.
	}
	if nameIsOptional && len(fields)%2 == 0 {
		fields = append([][]byte{nil}, fields...)
	}
	if !sound(fields) {
		if fixed, fits := c.fixedFields(); fits && len(fixed) > 0 && len(fixed[0]) == 0 && sound(fixed[1:]) {
			fields = fixed[1:]
		}
	}
	if !shaped(fields) {
		s.Fail("expected a name, then one or two pairs of a name and a number; found %s", scan.Quote(bytes.TrimSpace(c.line)))
		return nil, nil
	}
	c.values = c.values[:0]
	for pair := range slices.Chunk(fields[1:], 2) {
		c.values = append(c.values, keyedNumber{pair[0], pair[1]})
	}
	return fields[0], c.values
}

// bound reads what follows the type of a bound. The set's name may be absent.
func (c *card) bound(s *scan.Scanner, columns map[string]int32, needsNumber bool) (set, column, number []byte) {
	known := func(name []byte) bool {
		_, found := columns[string(name)]
		return found
	}
	if fixed, fits := c.fixedFields(); fits && len(fixed) >= 3 && len(fixed) <= 4 && len(fixed[0]) == 2 && known(fixed[2]) && (len(fixed) == 4 || !needsNumber) {
		return fixed[1], fixed[2], append(fixed, nil)[3]
	}
	switch words := c.words[1:]; {
	case len(words) == 3:
		return words[0], words[1], words[2]
	case len(words) == 2 && !needsNumber && (known(words[1]) || !known(words[0]) && !scan.IsNumber(string(words[1]))):
		return words[0], words[1], nil
	case len(words) == 2:
		return nil, words[0], words[1]
	case len(words) == 1 && !needsNumber:
		return nil, words[0], nil
	}
	s.Fail("expected a type, a set, a column and a bound; found %s", scan.Quote(bytes.TrimSpace(c.line)))
	return nil, nil, nil
}
