package graphical

import (
	"bytes"
	"fmt"

	"qpbf/core"
	"qpbf/core/tables"
	"qpbf/format/internal/foreign"
	"qpbf/format/internal/scan"
)

// readDomains reads how many labels each of n variables has.
func readDomains(s *scan.Scanner, n int) (labels []int) {
	bits := 0
	for u := 0; u < n && s.OK(); u++ {
		word := s.Word("a domain's size")
		if bytes.HasPrefix(word, []byte("-")) {
			s.Fail("variable %d has the interval domain %s, and only lists of values can be read", u, scan.Quote(word))
		}
		count := s.ParseCount("a domain's size", word)
		if count == 0 {
			s.Fail("variable %d has a domain of 0 values", u)
		}
		labels, bits = append(labels, count), min(bits+bitsFor(count), foreign.LargestExact)
	}
	if err := s.Limits.Check(uint64(bits), 0); err != nil {
		s.Fail("the model's %d variables take a binary one for each label, and %w", n, err)
	}
	return labels
}

func bitsFor(labels int) int {
	if labels <= 2 {
		return 1
	}
	return labels
}

func readScope(s *scan.Scanner, arity, n int) (scope []int) {
	for len(scope) < arity && s.OK() {
		scope = append(scope, s.Index(0, n))
	}
	if !s.OK() {
		return nil
	}
	return scope
}

// tableSize is a float64, which cannot wrap around. varying counts the variables that have several labels.
func tableSize(labels, scope []int) (entries float64, varying int) {
	entries = 1
	for _, u := range scope {
		entries, varying = entries*float64(labels[u]), varying+min(1, labels[u]-1)
	}
	return entries, varying
}

// mostPairs is what a full table counts towards the limit on pairs: one for each entry, unless it is unary or a binary pair.
func mostPairs(labels, scope []int) float64 {
	switch entries, varying := tableSize(labels, scope); {
	case varying < 2:
		return 0
	case entries == 4:
		return 1
	default:
		return entries
	}
}

func claimEntries(s *scan.Scanner, pairs float64) {
	if pairs > float64(s.Limits.Pairs) {
		s.FailAt(0, "the tables have %.6g entries, each of which may take a pair in the encoding, and that is past the limit of %d (--max-pairs)", pairs, s.Limits.Pairs)
	}
}

// newModel keeps an encoding within the scanner's limits.
func newModel(s *scan.Scanner, labels []int) *tables.Model {
	model := tables.New(labels)
	model.Limit = func(size tables.Size) error {
		if err := s.Limits.Check(uint64(size.Variables), uint64(size.Pairs)); err != nil {
			return scan.Encoded(err)
		}
		if err := s.Limits.CheckRows(uint64(size.Constraints), uint64(size.Nonzeros)); err != nil {
			return fmt.Errorf("forbidden entries and groups of labels take a constraint each, and %w", err)
		}
		return nil
	}
	return model
}

// encodeModel returns a problem, which means nothing if the scanner has failed.
func encodeModel(s *scan.Scanner, model *tables.Model) *core.Problem {
	if !s.OK() {
		return &core.Problem{}
	}
	p, err := model.Problem()
	if err != nil {
		s.FailAt(0, "%w", err)
		return &core.Problem{}
	}
	return p
}
