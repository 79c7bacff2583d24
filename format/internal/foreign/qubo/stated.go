package qubo

import (
	"regexp"

	"qpbf/format/internal/scan"
)

// A statedNumber is one that a format keeps in a comment. The first such comment
// counts, since bqpjson prints free metadata in the same syntax further down.
type statedNumber struct {
	what string
	// comment matches the whole line, with the number as its group.
	comment *regexp.Regexp
	value   float64
	line    int
}

// take reports whether the comment states this number.
func (n *statedNumber) take(s *scan.Scanner, comment []byte) bool {
	match := n.comment.FindSubmatch(comment)
	if match == nil {
		return false
	}
	if n.line == 0 {
		n.value, n.line = s.ParseFloat(n.what, match[1]), s.Line()
	} else if again, err := scan.Number(match[1]); err != nil || again != n.value {
		s.Warn("line %d: %s %s was ignored, since line %d states it first", s.Line(), n.what, scan.Quote(match[1]), n.line)
	}
	return true
}
