package result

import (
	"math"
	"slices"

	"qpbf/core"
	"qpbf/format/internal/scan"
)

// ReadEvidence reads values for some variables of p.
func ReadEvidence(s *scan.Scanner, p *core.Problem) []core.Assignment {
	sh := newSheet(s, p)
	sh.read(false)
	if entries, ok := sh.columns(); ok {
		return sh.namedEvidence(entries)
	}
	titled := sh.dropEvidenceTitle()
	all, numbers := countWords(sh.rows)
	entries, paired := sh.entries()
	if paired && numbers < all {
		return sh.namedEvidence(entries)
	}
	if paired && all > 0 && sh.numbersAreNames(entries, all, titled) {
		return sh.namedEvidence(entries)
	}
	if all > 2*sh.n+2 {
		s.Fail("there are %d numbers, too many for evidence on %d variables", all, sh.n)
	}
	if all == 0 || !s.OK() {
		return nil
	}
	return sh.uaiEvidence(slices.Collect(words(sh.rows)))
}

func (sh *sheet) namedEvidence(entries []entry) []core.Assignment {
	evidence, _ := sh.assignments(entries)
	return evidence
}

// dropEvidenceTitle refuses to take a variable with a bad value for a title,
// since evidence has no length by which the loss would show.
func (sh *sheet) dropEvidenceTitle() (titled bool) {
	rows := sh.rows
	title := sh.dropTitle()
	if e, found := splitEntry(row{text: title}); found && title != csvHeader {
		if variables, unknown := sh.resolve([]entry{e}); unknown == nil {
			sh.bits(row{rows[0].line, e.value.text}, variables[0])
		}
	}
	return title != ""
}

// numbersAreNames chooses between lines of a name and a value, and UAI's
// syntax, for entries that hold count words, all numbers.
func (sh *sheet) numbersAreNames(entries []entry, count int, titled bool) bool {
	_, unknown := sh.resolve(entries)
	if count != 2*len(entries) {
		return unknown == nil
	}
	// With an even count of words, UAI's syntax starts with 1 sample and the number of pairs.
	samples, _ := scan.Number([]byte(entries[0].name))
	pairs, _ := scan.Number([]byte(entries[0].value.text))
	switch {
	case samples != 1 || pairs != float64(len(entries)-1):
		return true
	case unknown != nil || pairs > 1:
		return false
	case pairs == 0 || titled || entries[0].cell:
		// As UAI, "1 0" would say nothing, and that syntax has neither titles nor commas.
		return true
	}
	other, err := scan.Number([]byte(entries[1].name))
	if err != nil || other < 0 || other >= float64(sh.n) {
		return true
	}
	// A variable is named once, so a second "1" is UAI's.
	if other != 1 {
		sh.s.FailAt(entries[0].value.line, `"1 1" may give the variable 1 the value 1, or be UAI's counts of samples and of pairs: `+
			`write "1=1" for the first, or leave out one 1 for the second`)
	}
	return false
}

// uaiEvidence reads a count and as many pairs of a variable and its value. Old
// files start with a count of samples, which makes the number of words even.
func (sh *sheet) uaiEvidence(words []row) (evidence []core.Assignment) {
	s, n := sh.s, sh.n
	if len(words)%2 == 0 {
		if sh.number(words[0]) != 1 {
			s.FailAt(words[0].line, "expected a count and that many pairs of a variable and a value, for one sample; or lines such as \"x0 1\"")
		}
		words = words[1:]
	}
	if count := sh.number(words[0]); count != float64(len(words)/2) {
		s.FailAt(words[0].line, "the evidence counts %v variables, but %d pairs follow", count, len(words)/2)
	}
	values := map[int]uint8{}
	for pair := range slices.Chunk(words[1:], 2) {
		index := sh.number(pair[0])
		if index < 0 || index >= float64(n) || index != math.Trunc(index) {
			s.FailAt(pair[0].line, "the index %v is out of range: there are %d variables, numbered from 0", index, n)
			return nil
		}
		for _, a := range sh.bits(pair[1], int(index)) {
			if earlier, seen := values[a.Variable]; seen && earlier != a.Value {
				s.FailAt(pair[0].line, "variable %d is given both values", int(index))
			}
			values[a.Variable], evidence = a.Value, append(evidence, a)
		}
	}
	return evidence
}
