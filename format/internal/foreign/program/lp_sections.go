package program

import (
	"bytes"
	"regexp"
	"strings"

	"qpbf/format/internal/scan"
)

// LP has no reserved words that all solvers agree on: a section may start in the
// middle of a line, and a variable may be called int or bin. So the lexer takes
// every word for a name, and the parser asks here where a section could start.

type lpPart uint8

const (
	lpNoPart lpPart = iota
	lpMinimize
	lpMaximize
	lpRows
	lpBounds
	lpBinaries
	lpIntegers
	lpSemis
	lpSets
	lpUnread
	lpLast
)

// An lpKeyword is a spelling of the words that start a section.
type lpKeyword struct {
	part lpPart
	// rare is set if few solvers know it, and short if only GLPK does, which takes
	// the first letters of a word for the word, but only in the first column.
	rare, short bool
}

// shortestKeyword keeps abbreviations apart from the usual names of variables.
const shortestKeyword = 3

var lpKeywords = func() map[string]lpKeyword {
	table := map[string]lpKeyword{"s.t": {lpRows, true, true}}
	for part, words := range map[lpPart]string{
		lpMinimize: "min,minimize,minimise,minimum",
		lpMaximize: "max,maximize,maximise,maximum",
		lpRows:     "st,st.,s.t.,subject to,subj to,such that,lazy constraints,user cuts",
		lpBounds:   "bound,bounds",
		lpBinaries: "bin,binary,binaries",
		lpIntegers: "gen,general,generals,integer,integers",
		lpSemis:    "semi,semis,semi-continuous",
		lpSets:     "sos",
		lpUnread:   "pwlobj,general constraints,general constraint,gencons,g.c.",
		lpLast:     "end",
	} {
		for word := range strings.SplitSeq(words, ",") {
			table[word] = lpKeyword{part: part}
			for k := shortestKeyword; k < len(word) && part != lpRows && part < lpSemis; k++ {
				if _, found := table[word[:k]]; !found {
					table[word[:k]] = lpKeyword{part, true, true}
				}
			}
		}
	}
	for word, part := range map[string]lpPart{"int": lpIntegers, "ints": lpIntegers, "gens": lpIntegers, "bins": lpBinaries} {
		table[word] = lpKeyword{part: part, rare: true}
	}
	return table
}()

const longestKeyword = len("general constraints")

// lpData matches what no title has: a row, or an objective as lp_solve states it.
var lpData = regexp.MustCompile(`(?i)[<>]=|=[<>]|^m(in|ax)\w*\s*:|^\S+\s*:\s*[-+]?[\d.]*\s*\S+\s*[-+]\s`)

// BeginsLP reports whether words open the objective of an LP file, or the constraints of one without an objective.
func BeginsLP(words []string) bool {
	switch strings.Join(words, " ") {
	case "subject to", "such that", "s.t.":
		return true
	}
	return lpSense.MatchString(words[0]) && (len(words) == 1 || strings.ContainsAny(strings.Join(words, ""), ":[+"))
}

// keywordAt finds the keyword of one or two words that starts text, with the text after it.
func keywordAt(text []byte) (k lpKeyword, spelling string, after []byte) {
	var room [2 * longestKeyword]byte
	key := room[:0]
	for range 2 {
		length := bytes.IndexAny(text[:min(len(text), longestKeyword)], " \t")
		if length < 0 {
			length = len(text)
		}
		if length == 0 || len(key)+length > longestKeyword {
			break
		}
		for _, c := range text[:length] {
			if 'A' <= c && c <= 'Z' {
				c |= ' '
			}
			key = append(key, c)
		}
		text = bytes.TrimLeft(text[length:], " \t")
		if found, known := lpKeywords[string(key)]; known {
			k, spelling, after = found, string(key), text
		}
		key = append(key, ' ')
	}
	return k, spelling, after
}

// A candidate is a name that may start a section.
type candidate struct {
	lpKeyword
	spelling string
	after    []byte
	// known is set if a variable has that name.
	known bool
}

func (l *lp) candidate() (c candidate) {
	if l.kind != lpName {
		return c
	}
	if c.lpKeyword, c.spelling, c.after = keywordAt(l.onwards()); c.part == lpNoPart || c.short && !l.startsColumn {
		return candidate{}
	}
	if len(c.spelling) == len(l.text) {
		_, c.known = l.numbers[string(l.text)]
	}
	return c
}

// goesOn reports whether what follows makes the word the start of a sum or of a bound.
func (c candidate) goesOn() bool {
	if len(c.after) == 0 {
		return false
	}
	if c.after[0] == '+' || c.after[0] == '-' {
		return c.known || c.part > lpBounds
	}
	return strings.IndexByte(":*^<>=]", c.after[0]) >= 0 || c.part != lpBounds && bytes.EqualFold(c.after, []byte("free"))
}

func (l *lp) open(c candidate) {
	if l.guess.line > 0 && l.tokens == l.guessedToken+1 {
		l.guesses = append(l.guesses, l.guess)
	}
	l.kind, l.part, l.text, l.rest = lpSection, c.part, []byte(c.spelling), c.after
}

// afterTerm looks for a section where no name may stand.
func (l *lp) afterTerm() {
	if c := l.candidate(); c.part != lpNoPart {
		l.open(c)
	}
}

// betweenStatements looks for a section where a row or a bound may start.
func (l *lp) betweenStatements() {
	if c := l.candidate(); c.part != lpNoPart && !c.goesOn() {
		l.open(c)
	}
}

// beforeName looks for a section where a term's variable may stand, and a sum may also end.
func (l *lp) beforeName() {
	c := l.candidate()
	if c.part <= lpMaximize || c.goesOn() {
		return
	}
	if len(c.spelling) == len(l.text) && bytes.IndexAny(c.after, "+-") == 0 && !bytes.ContainsAny(c.after, "<>=") {
		return // More terms follow, and no row or bound.
	}
	next, _, _ := keywordAt(c.after)
	if len(c.spelling) > len(l.text) || l.startsColumn || l.startsLine && !c.rare || len(c.after) > 0 && next.part == lpNoPart && c.after[0] != '[' {
		guess := lpPlace{l.s.Line(), string(l.onwards()[:len(c.spelling)])}
		l.open(c)
		l.guess, l.guessedToken = guess, l.tokens
	}
}

// checkGuesses refuses a word that was taken for an empty section at the end of a sum, if it is a variable too.
func (l *lp) checkGuesses() {
	for _, guess := range l.guesses {
		if _, known := l.numbers[guess.text]; known {
			l.refuseDoubt(guess)
		}
	}
}

func (l *lp) refuseDoubt(word lpPlace) {
	l.s.FailAt(word.line, "%s may be the variable of that name or the start of a section: rename the variable", scan.Quote(word.text))
}

// skipTitle moves to the first section. A file without an objective may have no title,
// since that could be an objective whose sense is missing or misspelt.
func (l *lp) skipTitle() {
	titled := false
	for l.next(); l.inSection(); l.next() {
		if c := l.candidate(); !c.rare || c.part <= lpRows && len(c.after) == 0 {
			l.betweenStatements()
		}
		if l.kind == lpSection || l.s.Line() > scan.MostTitleLines {
			break
		}
		line := bytes.TrimSpace(l.buffer)
		l.s.SkipTitle(line, "Minimize or Maximize", lpData.Match(line))
		l.rest, titled = nil, true
	}
	if l.kind != lpSection || l.part > lpRows || l.part == lpRows && titled {
		l.unexpected("Minimize or Maximize")
	}
}

// A listing is a word in the lists of binary and integer variables.
type listing struct {
	// column is none for a word that can only start a list, and starts is lpNoPart for one that can only be a variable.
	column int32
	starts lpPart
	// prominence is 1 at the start of a line, and 2 in its first column.
	prominence uint8
	line       int
}

// readList reads the variables of a section of binaries or integers.
func (l *lp) readList() {
	l.listings = append(l.listings, listing{column: none, starts: l.part})
	var mayEnd bool
	for l.next(); l.inSection(); {
		c, item := l.candidate(), listing{line: l.s.Line()}
		mayEnd = c.part == lpLast && l.startsColumn
		switch l.indentsLists = l.indentsLists || c.part == lpNoPart && l.prominence() == 1; {
		case c.part <= lpMaximize && (c.known || !l.startsLine), c.part == lpNoPart:
		case !c.known:
			if c.part != lpLast && (c.short || !l.startsLine) {
				l.s.Warn("line %d: %s was read as the start of a section, and not as a variable that stands nowhere else", item.line, scan.Quote(l.text))
			}
			l.open(c)
			return
		case c.part == lpBinaries || c.part == lpIntegers:
			item.starts, item.prominence = c.part, l.prominence()
		case l.startsLine && !l.awaitsKind(l.numbers[string(l.text)]):
			l.open(c)
			return
		}
		if item.column = int32(l.index()); item.column != none {
			l.listings, l.listed[item.column] = append(l.listings, item), true
		}
	}
	if mayEnd && l.kind == lpEnd && l.s.OK() { // The variable of that name is continuous, and so in no list.
		l.listings, l.kind, l.part = l.listings[:len(l.listings)-1], lpSection, lpLast
	}
}

func (l *lp) awaitsKind(u int32) bool { return !l.listed[u] && !l.columns[u].fixed() }

// settleKinds runs once all sections are read. Where the name of a variable that is also a
// keyword stands in the lists several times, the least prominent is the variable.
func (l *lp) settleKinds() {
	least := map[int32]listing{}
	for _, item := range l.listings {
		if other, seen := least[item.column]; item.column != none && item.starts != lpNoPart && (!seen || item.prominence < other.prominence) {
			least[item.column] = item
		}
	}
	var part lpPart
	taken := map[int32]bool{}
	for _, item := range l.listings {
		if item.column == none || item.starts != lpNoPart && item.prominence > least[item.column].prominence {
			part = item.starts
			continue
		}
		c := &l.columns[item.column]
		if item.starts != lpNoPart {
			// A variable needs no kind, so its name may be the keyword even where it stands once.
			if taken[item.column] || (c.fixed() || l.indentsLists) && item.prominence == 2 && item.starts != part {
				l.refuseDoubt(lpPlace{item.line, c.name})
			}
			taken[item.column] = true
		}
		l.declared[item.column] = true
		c.binary, c.integer = c.binary || part == lpBinaries, c.integer || part == lpIntegers
	}
}
