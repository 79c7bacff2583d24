package result

import (
	"math"
	"slices"
	"strings"

	"qpbf/core"
	"qpbf/format/internal/emit"
	"qpbf/format/internal/scan"
)

// narrowestWrap is the shortest line of digits that is taken for part of a
// longer string, and not for a value such as 10.
const narrowestWrap = 8

// ReadLabeling reads a value for each variable of p.
func ReadLabeling(s *scan.Scanner, p *core.Problem) core.Labeling {
	sh, n := readSheet(s, p), p.Function.N()
	if !s.OK() {
		return nil
	}
	if sh.dropMark() {
		return sh.counted()
	}
	titled := sh.dropTitle() != ""
	all, numbers := countWords(sh.rows)
	if all == n && numbers == n && (!titled || n != 1) {
		return sh.bare(0)
	}
	if sh.isDigits(all) {
		return sh.digits()
	}
	if entries, ok := sh.entries(); ok && (len(entries) == n || numbers < all && (len(sh.rows) > 1 || all == 2)) {
		if _, unknown := sh.resolve(entries); unknown == nil || numbers < all {
			return sh.named(entries)
		}
	}
	for first := range words(sh.rows) {
		if count, _ := scan.Number([]byte(first.text)); all == n+1 && n > 1 && count == float64(n) {
			return sh.bare(1) // A UAI solution without its first word.
		}
		break
	}
	return sh.bare(0)
}

// dropMark removes the word that starts a UAI solution, if it is there and not a variable's name.
func (sh *sheet) dropMark() bool {
	if len(sh.rows) == 0 {
		return false
	}
	mark, rest, _ := strings.Cut(strings.Replace(sh.rows[0].text, "\t", " ", 1), " ")
	if !strings.EqualFold(mark, "MPE") && !strings.EqualFold(mark, "MAP") {
		return false
	}
	startsName := slices.ContainsFunc(sh.p.Source.Names, func(name string) bool { return strings.HasPrefix(name, mark) })
	if all, numbers := countWords([]row{{text: rest}}); numbers < all || rest != "" && startsName {
		return false
	}
	sh.rows[0].text = rest
	return true
}

// counted reads "n v0 v1 ...", which in old files follows a count of 1 sample.
func (sh *sheet) counted() core.Labeling {
	n, skip := sh.p.Function.N(), 1
	all, _ := countWords(sh.rows)
	for word := range words(sh.rows) {
		count := sh.number(word)
		if skip == 1 && all == n+2 && count == 1 {
			skip++
			continue
		}
		if count != float64(n) {
			sh.s.FailAt(word.line, "the solution counts %v variables, but the problem has %d", count, n)
		}
		break
	}
	return sh.bare(skip)
}

// bare reads values in the variables' order, after skip other words.
func (sh *sheet) bare(skip int) core.Labeling {
	x := core.Labeling{}
	for word := range words(sh.rows) {
		if skip--; skip < 0 && sh.s.OK() {
			x = append(x, sh.label(word, len(x)))
		}
	}
	return sh.checkLength(x)
}

// isDigits reports whether the rows, which hold count words, are one string of
// digits, perhaps wrapped at a fixed width.
func (sh *sheet) isDigits(count int) bool {
	if count == 0 || count != len(sh.rows) {
		return false
	}
	width := len(sh.rows[0].text)
	for k, r := range sh.rows {
		if strings.Trim(r.text, `0123456789"`) != "" || len(r.text) > width || len(r.text) < width && k < count-1 {
			return false
		}
	}
	return count == 1 || width >= narrowestWrap || width == sh.p.Source.Width
}

func (sh *sheet) digits() (x core.Labeling) {
	for word := range words(sh.rows) {
		for k := range len(word.text) {
			x = append(x, sh.label(row{word.line, word.text[k : k+1]}, len(x)))
		}
	}
	return sh.checkLength(x)
}

func (sh *sheet) checkLength(x core.Labeling) core.Labeling {
	if n := sh.p.Function.N(); len(x) != n {
		sh.s.Fail("the labeling has %d values for %d variables", len(x), n)
	}
	return x
}

func (sh *sheet) named(entries []entry) core.Labeling {
	const missing = 2
	x := slices.Repeat(core.Labeling{missing}, sh.p.Function.N())
	for _, a := range sh.assignments(entries) {
		x[a.Variable] = a.Value
	}
	if u := slices.Index(x, missing); u >= 0 {
		name := emit.DefaultName(u)
		if sh.p.Source.Names != nil {
			name = sh.p.Source.Names[u]
		}
		sh.s.FailAt(0, "the labeling has %d values for %d variables: %s has none", len(entries), len(x), scan.Quote(name))
	}
	return x
}

// ReadEvidence reads values for some variables of p.
func ReadEvidence(s *scan.Scanner, p *core.Problem) []core.Assignment {
	sh := readSheet(s, p)
	sh.dropTitle()
	all, numbers := countWords(sh.rows)
	entries, paired := sh.entries()
	if paired && numbers < all {
		return sh.assignments(entries)
	}
	// Names can be numbers too.
	if paired && p.Source.Names != nil {
		if _, unknown := sh.resolve(entries); unknown == nil {
			return sh.assignments(entries)
		}
	}
	if all > 2*p.Function.N()+2 {
		s.Fail("there are %d numbers, too many for evidence on %d variables", all, p.Function.N())
	}
	if all == 0 || !s.OK() {
		return nil
	}
	return sh.uaiEvidence(slices.Collect(words(sh.rows)))
}

// uaiEvidence reads a count and as many pairs of a variable and its value. Old
// files start with a count of samples, which makes the number of words even.
func (sh *sheet) uaiEvidence(words []row) (evidence []core.Assignment) {
	s, n := sh.s, sh.p.Function.N()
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
		a := core.Assignment{Variable: int(index), Value: sh.label(pair[1], int(index))}
		if earlier, seen := values[a.Variable]; seen && earlier != a.Value {
			s.FailAt(pair[0].line, "variable %d is given both values", a.Variable)
		}
		values[a.Variable], evidence = a.Value, append(evidence, a)
	}
	return evidence
}
