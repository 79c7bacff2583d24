package program

import (
	"bytes"

	"qpbf/format/internal/foreign"
	"qpbf/format/internal/scan"
)

// A name may follow its coefficient without a blank, so 3d-2c and 3e-2c each have
// two readings, and only the last sections tell whether d or e is a variable.
// As in the solvers, d starts a name and e an exponent.

// lpExponents remembers the numbers that have a second reading.
type lpExponents struct {
	fortran []fortranNumber
	// swallowed has, for each name that an exponent may have hidden, the first such number.
	swallowed map[string]lpPlace
}

type lpPlace struct {
	line int
	text string
}

// A fortranNumber such as 1.5D+03 was read as 1.5 times D, plus a next term that starts with 3.
type fortranNumber struct {
	lpPlace
	list     *foreign.EntryList
	term     int
	mantissa float64
}

// noteExponent looks at the current token, which is the coefficient of the list's next term.
func (l *lp) noteExponent(list *foreign.EntryList) {
	if length := fortranExponentLength(l.rest); length > 0 {
		place := lpPlace{l.s.Line(), string(l.text) + string(l.rest[:length])}
		l.fortran = append(l.fortran, fortranNumber{place, list, len(*list), l.s.ParseFloat("the number", l.text)})
	}
	at := bytes.IndexAny(l.text, "eE")
	if at < 0 {
		return
	}
	onwards := l.onwards()[at:]
	name := onwards[:lpNameLength(onwards)]
	if _, seen := l.swallowed[string(name)]; !seen {
		l.swallowed[string(name)] = lpPlace{l.s.Line(), string(l.text)}
	}
}

// fortranExponentLength measures a leading d, sign and integer, or gives 0.
func fortranExponentLength(text []byte) int {
	if len(text) < 3 || text[0]|' ' != 'd' || text[1] != '+' && text[1] != '-' {
		return 0
	}
	digits := text[2:][:lpNumberLength(text[2:])]
	if len(digits) == 0 || bytes.ContainsAny(digits, ".,eE") {
		return 0
	}
	return 2 + len(digits)
}

// settleExponents runs once all sections are read.
func (l *lp) settleExponents() {
	if !l.s.OK() {
		return
	}
	l.joinFortranNumbers("d")
	l.joinFortranNumbers("D")
	for _, v := range l.columns {
		if place, found := l.swallowed[v.name]; found {
			l.s.Warn("line %d: %s was read as a number, although %s is a variable; if that is meant, put a blank before it",
				place.line, scan.Quote(place.text), scan.Quote(v.name))
		}
	}
}

// joinFortranNumbers takes the letter for an exponent after all, if no section
// declares it and it stands nowhere else.
func (l *lp) joinFortranNumbers(letter string) {
	u, known := l.numbers[letter]
	if !known || l.declared[u] {
		return
	}
	var numbers []fortranNumber
	for _, number := range l.fortran {
		if terms := *number.list; number.term+1 < len(terms) && terms[number.term].U == u {
			numbers = append(numbers, number)
		}
	}
	uses := 0
	for t := range l.termsBesideEntries {
		if t.U == u || t.V == u {
			uses++
		}
	}
	for _, e := range l.entries {
		if e.U == u {
			uses++
		}
	}
	if uses != len(numbers) {
		return
	}
	for _, number := range numbers {
		value, err := scan.Number([]byte(number.text))
		if err != nil {
			l.s.FailAt(number.line, "the number %w", err)
		}
		if value != 0 { // The quotient is the term's sign, halved in a bracket.
			value *= (*number.list)[number.term].W / number.mantissa
		}
		(*number.list)[number.term+1].W = value
	}
	l.s.Warn("line %d: %s was read as a number with Fortran's exponent, since no section declares %s",
		numbers[0].line, scan.Quote(numbers[0].text), scan.Quote(letter))
	// As a variable fixed at 0, the letter drops out.
	l.columns[u].upper = 0
}
