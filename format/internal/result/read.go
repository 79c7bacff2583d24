package result

import (
	"slices"
	"strings"

	"qpbf/core"
	"qpbf/format/internal/emit"
	"qpbf/format/internal/foreign/array"
	"qpbf/format/internal/scan"
)

// narrowestWrap is the shortest line of digits that is taken for part of a
// longer string, and not for a value such as 10.
const narrowestWrap = 8

// ReadLabeling reads a value for each variable of p.
func ReadLabeling(s *scan.Scanner, p *core.Problem) core.Labeling { return newSheet(s, p).answer() }

// ReadComplete is ReadLabeling for a p that only guesses at what a solver got. The file must list all variables, to bear that out.
func ReadComplete(s *scan.Scanner, p *core.Problem) core.Labeling {
	sh := newSheet(s, p)
	sh.complete = true
	return sh.answer()
}

func (sh *sheet) answer() core.Labeling {
	p := sh.p
	if array.MarksNumPy(sh.s) {
		return sh.array()
	}
	switch sh.read(true); {
	case !sh.s.OK():
		return nil
	case sh.solution != nil:
		return sh.adopt(sh.solution)
	case sh.hasLiterals():
		return sh.literals()
	case sh.refusesVerdict():
		return nil
	case sh.encoding != nil || len(p.Source.Hidden) > 0:
		return sh.encodedLabeling()
	default:
		return sh.labeling()
	}
}

func (sh *sheet) labeling() core.Labeling {
	n := sh.n
	if sh.checkDetermined(); sh.dropMark() {
		return sh.counted()
	}
	if entries, ok := sh.columns(); ok {
		return sh.named(entries)
	}
	title := sh.dropTitle()
	if entries, ok := sh.entries(); ok && title == csvHeader {
		return sh.named(entries)
	}
	all, numbers := countWords(sh.rows)
	if all == n && numbers == n && (title == "" || n != 1) {
		return sh.asToulbar2(sh.bare(0), title)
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

// asToulbar2 turns x over if it is one bare line of 0 and 1 for spins that came in toulbar2's own format.
func (sh *sheet) asToulbar2(x core.Labeling, title string) core.Labeling {
	source := sh.p.Source
	if !source.Spins || source.Tags[emit.ZeroTag] != "+1" || title != "" || len(sh.rows) != 1 || strings.Trim(sh.rows[0].text, "01 \t") != "" || !sh.s.OK() {
		return x
	}
	opposite := make(core.Labeling, len(x))
	for u, label := range x {
		opposite[u] = 1 - label
	}
	if taken, other := sh.p.Energy(opposite), sh.p.Energy(x); taken != other {
		sh.s.Warn("0 was read as the spin +1, as toulbar2 writes it for qpbo, which gives %v; as -1 it would give %v. Values of -1 and +1 leave no doubt",
			source.Objective(taken), source.Objective(other))
	}
	return opposite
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
	startsName := slices.ContainsFunc(sh.names, func(name string) bool { return strings.HasPrefix(name, mark) })
	if all, numbers := countWords([]row{{text: rest}}); numbers < all || rest != "" && startsName {
		return false
	}
	sh.rows[0].text = rest
	return true
}

// counted reads "n v0 v1 ...", which in old files follows a count of 1 sample.
func (sh *sheet) counted() core.Labeling {
	n, skip := sh.n, 1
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
	x, count := make(core.Labeling, sh.p.Function.N()), 0
	for word := range words(sh.rows) {
		if skip--; skip < 0 && sh.s.OK() {
			assign(x, sh.bits(word, count))
			count++
		}
	}
	sh.checkCount(count)
	return x
}

// assign leaves out what is past the end, since the count will be refused.
func assign(x core.Labeling, bits []core.Assignment) {
	for _, a := range bits {
		if a.Variable < len(x) {
			x[a.Variable] = a.Value
		}
	}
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

func (sh *sheet) digits() core.Labeling {
	x, count := make(core.Labeling, sh.p.Function.N()), 0
	for word := range words(sh.rows) {
		for k := range len(word.text) {
			assign(x, sh.bits(row{word.line, word.text[k : k+1]}, count))
			count++
		}
	}
	sh.checkCount(count)
	return x
}

func (sh *sheet) checkCount(count int) {
	if count == 0 && sh.n > 0 {
		sh.s.Fail("the file holds no solution: the labeling has 0 values for %d variables", sh.n)
	}
	if count != sh.n {
		sh.s.Fail("the labeling has %d values for %d variables", count, sh.n)
	}
}

func (sh *sheet) named(entries []entry) core.Labeling {
	x := make(core.Labeling, sh.p.Function.N())
	bits, given := sh.assignments(entries)
	assign(x, bits)
	if u := slices.Index(given, false); u >= 0 {
		sh.s.FailAt(0, "the labeling has %d values for %d variables: %s has none", len(entries), sh.n, scan.Quote(sh.nameOf(u)))
	}
	return x
}
