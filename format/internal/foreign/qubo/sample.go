package qubo

import (
	"bytes"
	"slices"

	"qpbf/format/internal/scan"
)

const (
	sampleBytes = 1 << 20
	sampleLines = 256
)

// A sample is the start of a list, which shows how all its lines are to be split.
type sample struct {
	separator byte
	// rival is another separator that fits every line and gives other cells, or 0.
	rival byte
	// numeric is set if the variables are numbers, from the first line on that starts with two.
	numeric bool
	rows    []row
}

type sampleLine struct {
	number int
	text   []byte
}

// copyOfStart scans the start of the input apart from it.
func copyOfStart(input *scan.Scanner) *scan.Scanner {
	start := input.Start(sampleBytes)
	if last := bytes.LastIndexAny(start, "\r\n"); len(start) == sampleBytes && last > sampleBytes/2 {
		start = start[:last]
	}
	return scan.New(bytes.NewReader(start), input.Limits, nil)
}

func takeSample(input *scan.Scanner) *sample {
	var lines []sampleLine
	for s := copyOfStart(input); len(lines) < sampleLines; {
		text, ok := s.NextUnsplit()
		if !ok {
			break
		}
		lines = append(lines, sampleLine{s.Line(), slices.Clone(text)})
	}
	m := &sample{}
	if certain := slices.DeleteFunc(slices.Clone(lines), func(line sampleLine) bool { return startsWithC(line.text) }); len(certain) > 0 {
		m.chooseSeparator(certain)
	} else {
		m.chooseSeparator(lines)
	}
	m.numeric = m.hasNumericEnds(lines)
	for _, line := range lines {
		if r := (row{line: line.number}); m.split(&r, line.text) && len(r.cells) > 0 {
			m.rows = append(m.rows, r)
		}
	}
	return m
}

// chooseSeparator takes the one that makes most lines entries.
func (m *sample) chooseSeparator(lines []sampleLine) {
	m.separator = ' '
	most, mostWeighted, r := 0, 0, row{}
	for _, separator := range []byte(separators) {
		entries, weighted := 0, 0
		for _, line := range lines {
			if r.split(line.text, separator); r.isEntry() && (separator != ' ' || endsAreAlike(r.cells)) {
				entries, weighted = entries+1, weighted+min(len(r.cells)-2, 1)
			}
		}
		switch {
		case entries < most || entries == 0:
		case entries == most && separator == ' ':
			m.weighAgainstBlanks(lines)
		case entries > most || weighted > mostWeighted:
			m.separator, m.rival, most, mostWeighted = separator, 0, entries, weighted
		case weighted == mostWeighted && m.separator != '\t':
			m.rival = separator
		}
	}
}

// endsAreAlike is false for the words of "node 1,node 2", but true for those of "0,1 0,2".
func endsAreAlike(words [][]byte) bool {
	return !slices.ContainsFunc([]byte(";|,"), func(c byte) bool {
		return bytes.Count(words[0], []byte{c}) != bytes.Count(words[1], []byte{c})
	})
}

// weighAgainstBlanks settles a tie. Blanks win if the other separator leaves one between numbers, or before a weight.
func (m *sample) weighAgainstBlanks(lines []sampleLine) {
	var cells, words row
	differ, blanks, named := false, true, false
	for _, line := range lines {
		cells.split(line.text, m.separator)
		words.split(line.text, ' ')
		if !cells.isEntry() || !words.isEntry() || slices.EqualFunc(cells.cells, words.cells, bytes.Equal) {
			continue
		}
		if slices.ContainsFunc(words.cells, func(word []byte) bool { return word[len(word)-1] == m.separator }) {
			return // The blanks only pad the separator.
		}
		numbers := !slices.ContainsFunc(words.cells[:2], isText)
		if !numbers && len(cells.cells) > 2 && (m.separator == '\t' || index(cells.cells[0]) >= 0) {
			return // Names do not start with a row's number, nor do tabs stand by chance between all columns.
		}
		differ, named = true, named || !numbers
		blanks = blanks && (numbers || len(cells.cells) == 2 && isWeight(cells.cells[1]))
	}
	if !differ {
		return
	}
	rival := byte(' ')
	if blanks {
		m.separator, rival = rival, m.separator
	}
	if named {
		m.rival = rival
	}
}

func (m *sample) hasNumericEnds(lines []sampleLine) bool {
	numbers, names, r := 0, 0, row{}
	for _, line := range lines {
		r.split(line.text, m.separator)
		switch {
		case startsWithC(line.text) || len(r.cells) == 0:
		case r.isEntry() && isNumber(r.cells[0]) && isNumber(r.cells[1]), r.splitNumbers(line.text) && len(r.cells) > 1:
			numbers++
		case !r.isEntry():
		case numbers > 0 || len(r.cells) > 2 && isWeight(r.cells[2]):
			return false
		default:
			names++
		}
	}
	return numbers > 0 && names <= numbers
}

// split fills r, and reports false for a comment.
func (m *sample) split(r *row, text []byte) bool {
	r.split(text, m.separator)
	if startsWithC(text) {
		if m.separator == '\t' && !r.isEntry() {
			r.split(text, ' ')
			return r.isEntry()
		} else if !r.isEntry() || m.separator == ' ' {
			return r.isEntry()
		}
		// A name such as "c minor" is shorter than a sentence.
		words := len(bytes.Fields(r.cells[0]))
		return words == 1 || !m.numeric && (words == 2 || len(r.cells) > 2)
	}
	// A list of numbers may change its separator, even within a line.
	if m.numeric && slices.ContainsFunc(r.cells, func(cell []byte) bool { return len(cell) == 0 || bytes.ContainsAny(cell, separators) }) {
		r.splitNumbers(text)
	}
	return true
}
