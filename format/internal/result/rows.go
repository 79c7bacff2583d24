// Package result reads and writes labelings, and reads evidence.
package result

import (
	"cmp"
	"iter"
	"math"
	"strings"

	"qpbf/core"
	"qpbf/format/internal/emit"
	"qpbf/format/internal/foreign/array"
	"qpbf/format/internal/scan"
)

const (
	csvHeader = "variable,value"
	// separators also covers a list as Python or NumPy prints it.
	separators = " \t,;[]\"\x1a"
	// tolerance allows for solvers that give an integer as 0.9999999.
	tolerance = 1e-4
)

// A row is a line, or a word, with the number of its line.
type row struct {
	line int
	text string
}

// A sheet is a file of values for the variables of p.
type sheet struct {
	s *scan.Scanner
	p *core.Problem
	variables
	rows []row
	// solution is set instead of rows if a solver of integer programs wrote the file.
	solution *solution
	// complete is set if not even such a file may leave out a variable.
	complete bool
	// constants has the places of the source's columns that are no variables, and written the names that variables have in files.
	constants map[string]int
	written   map[string]bool
	bit       [1]core.Assignment
	// zero and minus tell which spellings of the label 0 have been seen.
	zero, minus bool
}

func newSheet(s *scan.Scanner, p *core.Problem) *sheet {
	return &sheet{s: s, p: p, variables: variablesOf(p), constants: emit.Constants(p.Source.Tags[emit.ConstantsTag])}
}

func (sh *sheet) mostRows() int {
	return 2*max(sh.n, sh.p.Function.N()) + len(sh.constants) + scan.MostTitleLines
}

// read takes in the lines. If they may be a solver's answer, a log of any length may stand above it.
func (sh *sheet) read(answer bool) {
	s := sh.s
	if array.MarksSample(s) {
		sh.takeSample()
	}
	excess := 0 // the first line too many
	for line, ok := s.RawLine(); ok; line, ok = s.RawLine() {
		text := strings.TrimSpace(strings.TrimPrefix(s.Name(line), "\ufeff"))
		if answer {
			if sh.solution = sh.readSolution(text); sh.solution != nil {
				return
			}
		}
		switch {
		case text == "-BEGIN-" && len(sh.rows) > 0: // In a UAI file, a better solution follows.
			sh.rows = sh.rows[:1]
		case text == "" || text[0] == '#' || strings.Trim(text, " \t,;\x1a") == "" || sh.listsConstant(text):
		case excess == 0 || literalLine.MatchString(text):
			sh.rows = append(sh.rows, row{s.Line(), text})
		}
		if len(sh.rows) > sh.mostRows() {
			excess = cmp.Or(excess, s.Line())
			if sh.keepLiterals(); !answer || len(sh.rows) > sh.mostRows() {
				break
			}
		}
	}
	if excess > 0 && (!answer || len(sh.rows) > sh.mostRows() || !sh.hasLiterals()) {
		s.FailAt(excess, "there are too many lines for %d variables, and they are no solver's solution", sh.n)
	}
}

// listsConstant reports whether a line gives a number to a column that is no variable.
func (sh *sheet) listsConstant(text string) bool {
	if len(sh.constants) == 0 && !strings.HasPrefix(text, "Constant") && !strings.HasPrefix(text, "ONE_VAR") {
		return false
	}
	e, found := splitEntry(row{text: text})
	name := strings.TrimRight(e.name, " \t,;=")
	value, err := scan.Number([]byte(e.value.text))
	_, listed := sh.constants[name]
	return found && err == nil && (listed || value == 1) && sh.isExtra(name)
}

// words yields the words of rows, with plain minus signs.
func words(rows []row) iter.Seq[row] {
	return func(yield func(row) bool) {
		for _, r := range rows {
			plain := string(scan.Plain(nil, []byte(r.text)))
			for word := range strings.FieldsFuncSeq(plain, func(c rune) bool { return strings.ContainsRune(separators, c) }) {
				if !yield(row{r.line, word}) {
					return
				}
			}
		}
	}
}

// countWords also counts those that are numbers.
func countWords(rows []row) (all, numbers int) {
	for word := range words(rows) {
		if all++; scan.IsNumber(word.text) {
			numbers++
		}
	}
	return all, numbers
}

// dropTitle removes a first line that holds no value, such as a CSV header, and returns it.
func (sh *sheet) dropTitle() (title string) {
	if len(sh.rows) == 0 {
		return ""
	}
	title = sh.rows[0].text
	if _, numbers := countWords(sh.rows[:1]); numbers > 0 || strings.Trim(title, "[] ") == "" || strings.Contains(title, "=") ||
		len(sh.rows) == 1 && title != csvHeader {
		return ""
	}
	sh.rows = sh.rows[1:]
	return title
}

func (sh *sheet) number(word row) float64 {
	value, err := scan.Number([]byte(word.text))
	if err != nil {
		sh.s.FailAt(word.line, "the value %w", err)
	}
	return value
}

// label turns 0 and -1 into 0, and 1 into 1. u is for the message.
func (sh *sheet) label(word row, u int) uint8 {
	value, err := scan.Number([]byte(word.text))
	near := func(target float64) bool { return err == nil && math.Abs(value-target) <= tolerance }
	// 01 is two labels run together, not the number one.
	joined := len(word.text) > 1 && word.text[0] == '0' && word.text[1]-'0' <= 9
	switch {
	case near(1) && !joined:
		return 1
	case near(0) && !joined:
		sh.zero = true
	case near(-1):
		sh.minus = true
	default:
		sh.s.FailAt(word.line, "variable %d has the value %s, not 0, 1 or -1", u, scan.Quote(word.text))
	}
	if sh.zero && sh.minus {
		sh.s.FailAt(word.line, "variable %d has the value %s, but values must be all 0 or 1, or all -1 or 1", u, word.text)
	}
	return 0
}
