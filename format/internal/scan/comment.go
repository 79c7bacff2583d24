package scan

import (
	"bytes"
	"regexp"
)

// mostConstantWarnings keeps a file with a note on every line from flooding the terminal.
const mostConstantWarnings = 3

// statedConstant matches "ObjectiveOffset 10", "constant term = -2.5" and the like, with the number's digits.
var statedConstant = regexp.MustCompile(`(?i)(?:offset|constant|\bconst)(?:[ _](?:term|value))?(?:\s+(?:is|of))?[\s:="',;(]+[-+]?(\.?\d[\d.]*)`)

// SkipComment passes over a comment that no reader uses, and warns if it seems to state a constant.
func (s *Scanner) SkipComment(comment []byte) {
	if s.warn == nil || s.holding || s.constantWarnings == mostConstantWarnings || !bytes.ContainsAny(comment, "123456789") {
		return
	}
	match := statedConstant.FindSubmatch(Plain(nil, comment))
	if match != nil && bytes.ContainsAny(match[1], "123456789") {
		s.constantWarnings++
		s.Warn("line %d: the comment %s looks like a constant, but was not added to the objective", s.line, Quote(bytes.TrimSpace(comment)))
	}
}

// hearComment offers a line that is only a comment to the reader.
func (s *Scanner) hearComment(line []byte) {
	used := s.Comment != nil && s.Comment(line)
	if !used {
		s.SkipComment(line)
	}
}

func (s *Scanner) isComment(line []byte) bool {
	line = bytes.TrimPrefix(line, []byte(`"`))
	if len(line) == 0 {
		return false
	}
	switch line[0] {
	case '#', '%', '!':
		return true
	case '/':
		return len(line) > 1 && line[1] == '/'
	case 'c', 'C':
		return s.DIMACS || len(line) == 1 || line[1] <= ' '
	}
	return false
}
