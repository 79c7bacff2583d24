package graphical

import (
	"bytes"

	"qpbf/format/internal/scan"
	"qpbf/internal/stated"
)

// readDomains starts a model of n variables, from how many labels each has.
func readDomains(s *scan.Scanner, n int) *stated.Model {
	model := stated.New(0, s.Limits)
	for u := 0; u < n && s.OK(); u++ {
		word := s.Word("a domain's size")
		if bytes.HasPrefix(word, []byte("-")) {
			s.Fail("variable %d has the interval domain %s, and only lists of values can be read", u, scan.Quote(word))
		}
		count := s.ParseCount("a domain's size", word)
		if count == 0 {
			s.Fail("variable %d has a domain of 0 values", u)
		} else if err := stated.Labels(count).Check(); err != nil {
			s.Fail("variable %d %w", u, err)
		}
		model.AddVariable(stated.Labels(count))
	}
	return model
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
func tableSize(model *stated.Model, scope []int) (entries float64, varying int) {
	entries = 1
	for _, u := range scope {
		entries, varying = entries*float64(model.LabelCount(u)), varying+min(1, model.LabelCount(u)-1)
	}
	return entries, varying
}

// mostPairs is what a full table counts towards the limit on pairs: one for each entry, unless it is unary or a binary pair.
func mostPairs(model *stated.Model, scope []int) float64 {
	switch entries, varying := tableSize(model, scope); {
	case varying < 2:
		return 0
	case entries == 4:
		return 1
	default:
		return entries
	}
}
