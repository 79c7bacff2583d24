package emit

import (
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

const (
	longestLPName = 200
	// CBC misreads a name of 160 characters, and a suffix may follow to make one distinct.
	longestMPSName = 140
)

var (
	plainNumber = regexp.MustCompile(`^[-+]?\d+(\.\d+)?$`)
	// notForLP matches names that an LP reader would take for a number or a keyword.
	notForLP = regexp.MustCompile(`(?i)^([\d.,()]|e[\de]|inf|nan|(e|m(in|ax)(imi[sz]e|imum)?|subject|such|st\.?|s\.t\.|bounds?|bins?|binary|binaries|gens?|generals?|` +
		`gencons|ints?|integers?|semis?|sos|pwlobj|lazy|user|end|free)$)`)
	// notForMPS matches the sections that may have a value on their line, which HiGHS finds even where they are
	// indented, and the names of our sets, by which it tells whether a line has one.
	notForMPS = regexp.MustCompile(`^([$*#]|((?i:name|objsense?|objname|qsection|qcmatrix|csection)|RHS|RANGE|BOUND|MARKER)$)`)
)

// DefaultName is the name of variable u where the source has none.
func DefaultName(u int) string { return "x" + strconv.Itoa(u) }

// Spell gives each of n variables a distinct name that fit leaves as it is.
// names may be nil. It also counts the names that had to change.
func Spell(names []string, n int, fit func(string) string) (spelled []string, changed int) {
	if names != nil {
		return SpellOr(names, fit, DefaultName)
	}
	spelled = make([]string, n)
	for u := range spelled {
		spelled[u] = DefaultName(u)
	}
	return spelled, 0
}

// SpellOr is Spell for any things, with unnamed to call those whose name is empty.
func SpellOr(names []string, fit func(string) string, unnamed func(int) string) (spelled []string, changed int) {
	spelled = make([]string, len(names))
	taken := make(map[string]bool, len(names))
	for u, name := range names {
		if name != "" && fit(name) == name && !taken[name] {
			spelled[u], taken[name] = name, true
		}
	}
	for u, name := range names {
		if spelled[u] != "" {
			continue
		}
		if name == "" {
			name = unnamed(u)
		}
		for name = fit(name); taken[name]; {
			name += "_" + strconv.Itoa(u)
		}
		spelled[u], taken[name] = name, true
		changed++
	}
	return spelled, changed
}

// Printable escapes what could steer a terminal, break a line, hide at either
// end, or make the line a comment.
func Printable(name string) string {
	return escapeWhere(name, func(r rune, at int) bool {
		switch r {
		case ' ':
			return at == 0 || at == len(name)-1
		case '#':
			return at == 0
		}
		return !unicode.IsPrint(r) || r == utf8.RuneError
	})
}

// ForSpreadsheet is Printable, with an apostrophe before what would be a formula.
func ForSpreadsheet(name string) string {
	if name = Printable(name); IsFormula(name) {
		return "'" + name
	}
	return name
}

// IsFormula reports whether a spreadsheet would run a cell.
func IsFormula(cell string) bool {
	return cell != "" && strings.Contains("=+-@", cell[:1]) && !plainNumber.MatchString(cell)
}

// Cell quotes a name for CSV, unless it is harmless under any separator.
func Cell(name string) string {
	if !strings.ContainsAny(name, "\",;| =") {
		return name
	}
	return `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
}

// ForLP makes a name that both CPLEX and Gurobi read.
func ForLP(name string) string {
	name = strings.Map(func(r rune) rune {
		switch {
		case r == '[':
			return '('
		case r == ']':
			return ')'
		case r < utf8.RuneSelf && (unicode.IsLetter(r) || unicode.IsDigit(r) || strings.ContainsRune("(),.", r)):
			return r
		}
		return '_'
	}, name)
	if notForLP.MatchString(name) {
		name = "_" + name
	}
	return name[:min(len(name), longestLPName)]
}

// ForMPS makes a name that is one word of free MPS, and no comment, marker or keyword.
func ForMPS(name string) string {
	name = strings.Map(func(r rune) rune {
		if r <= ' ' || r > '~' || r == '\'' || r == '"' {
			return '_'
		}
		return r
	}, name)
	if notForMPS.MatchString(name) {
		name = "_" + name
	}
	return name[:min(len(name), longestMPSName)]
}
