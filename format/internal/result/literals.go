package result

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"qpbf/core"
	"qpbf/format/internal/scan"
)

var (
	literalLine = regexp.MustCompile(`^v\s+[-~]?x?\d+(\s|$)`)
	dimacsLine  = regexp.MustCompile(`^v(\s+-?\d+)+$`)
)

// hasLiterals reports whether the sheet is the answer of a solver for OPB or for
// clauses, with lines such as "v x1 -x2", "v 1 -2 0" or "v 10".
func (sh *sheet) hasLiterals() bool {
	// Such a line could also give a value to a variable called "v" or "v 1".
	startsLine := func(name string) bool { return strings.HasPrefix(name, "v") && dimacsLine.MatchString(name+" 0") }
	named := slices.ContainsFunc(sh.names, startsLine) || slices.ContainsFunc(sh.p.Source.Names, startsLine)
	return slices.ContainsFunc(sh.rows, func(r row) bool {
		if dimacsLine.MatchString(r.text) {
			return !named
		}
		return literalLine.MatchString(r.text) && !scan.IsNumber(r.text[strings.LastIndexAny(r.text, " \t,;=")+1:])
	})
}

// refusesVerdict fails if such a solver gave its verdict, but no values.
func (sh *sheet) refusesVerdict() bool {
	for _, r := range sh.rows {
		if r.text == "s UNKNOWN" || r.text == "s SATISFIABLE" || r.text == "s OPTIMUM FOUND" {
			sh.s.FailAt(r.line, `the file holds no solution: it has %q, but no line of values that starts with "v"`, r.text)
		}
	}
	return !sh.s.OK()
}

func (sh *sheet) keepLiterals() {
	sh.rows = slices.DeleteFunc(sh.rows, func(r row) bool { return !literalLine.MatchString(r.text) })
}

// firstLiteral is 0 for an answer to an OPB file that has an x0. It is 1 for any other, and for the files that we write.
func (sh *sheet) firstLiteral(own int) int {
	if sh.n == 0 || sh.nameOf(0) != "x0" {
		return 1
	}
	first := 1
	if sh.names != nil {
		first = 0
	}
	for word := range words(sh.rows) {
		switch name := strings.TrimLeft(word.text, "-~"); {
		case name == "x0":
			return 0
		case name == "x"+strconv.Itoa(own) || !strings.HasPrefix(name, "x") && name != "v":
			first = 1
		}
	}
	return first
}

// literals reads the function's variables by their numbers. Hidden ones may be left out.
func (sh *sheet) literals() core.Labeling {
	const missing = 2
	x := slices.Repeat(core.Labeling{missing}, sh.p.Function.N())
	own := len(x) - len(sh.p.Source.Hidden)
	sh.keepLiterals()
	if all, numbers := countWords(sh.rows); all == 2 && numbers == 1 && !strings.Contains(sh.rows[0].text, "-") {
		sh.rows[0].text = strings.TrimSpace(sh.rows[0].text[1:])
		return sh.digits()
	}
	first := sh.firstLiteral(own)
	for word := range words(sh.rows) {
		name := strings.TrimLeft(word.text, "-~")
		number, err := strconv.Atoi(strings.TrimPrefix(name, "x"))
		switch u := number - first; {
		case word.text == "v" || word.text == "0":
		case err != nil || u < 0 || u >= len(x) || x[u] != missing:
			sh.s.FailAt(word.line, "expected each of x%d to x%d once, found %s", first, own-1+first, scan.Quote(word.text))
		case name == word.text:
			x[u] = 1
		default:
			x[u] = 0
		}
	}
	if u := slices.Index(x[:own], missing); u >= 0 {
		sh.s.FailAt(0, "the labeling has no value for x%d", u+first)
	}
	clear(x[own:])
	return x
}
