package program

import (
	"bytes"
	"maps"
	"slices"
	"strings"

	"qpbf/core"
	"qpbf/format/internal/emit"
	"qpbf/format/internal/scan"
)

// The numbers of the rows that are not constraints.
const (
	mpsObjective = -1 - iota
	mpsFreeRow
)

var (
	// mpsHeads come before ROWS, and may have their value on the same line.
	mpsHeads    = []string{"NAME", "OBJSENSE", "OBJSENS", "OBJNAME"}
	mpsSections = []string{"ROWS", "LAZYCONS", "USERCUTS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "QUADOBJ", "QMATRIX", "ENDATA",
		"QCMATRIX", "QSECTION", "CSECTION", "SOS", "SETS", "INDICATORS", "GENCONS", "PWLOBJ"}
	mpsBounds = []string{"UP", "LO", "FX", "FR", "MI", "PL", "BV", "LI", "UI", "SC", "SI"}
)

// MarksMPS reports whether two lines can only belong to the head of an MPS file.
func MarksMPS(previous, words []string) bool {
	return slices.Equal(previous, []string{"rows"}) && len(words) > 1 && slices.Contains([]string{"n", "e", "l", "g"}, words[0]) ||
		words[0] == "objsense" || words[0] == "objsens"
}

// An mps is a file that is being read.
type mps struct {
	program
	card
	section, name, objectiveName string
	hasObjective                 bool
	rowNumbers, columnNumbers    map[string]int32
	sides                        []mpsSides
	// bounded marks the columns that BOUNDS names, and lowered those with a lower bound there.
	bounded, lowered []bool
	// strays marks the columns that BOUNDS introduces, until a quadratic term has them.
	strays     map[int32]bool
	integers   bool // between the markers
	lastColumn int32
	// current is the row that QCMATRIX, or the members of a set, are about. It is negative before the first.
	current int
	// sets has the name of the first set of RHS, RANGES and BOUNDS.
	sets map[string]string
}

// mpsSides is what a row's sides are made of. A number that is not stated is NaN.
type mpsSides struct {
	kind       byte
	rhs, width scan.Long
}

// ReadMPS reads free or fixed MPS, with QUADOBJ or QMATRIX, QCMATRIX, INDICATORS and SOS.
func ReadMPS(s *scan.Scanner) *core.Problem {
	m := mps{
		program: program{s: s}, rowNumbers: map[string]int32{}, columnNumbers: map[string]int32{},
		sets: map[string]string{}, strays: map[int32]bool{}, lastColumn: none,
	}
	for m.section != "ENDATA" && m.nextCard() {
		if m.atHeader() {
			m.readHeader()
		} else {
			m.readData()
		}
	}
	if m.section != "ENDATA" {
		s.Fail("the input ends before ENDATA")
	}
	m.skipTrailer()
	m.warnOfStrays()
	if m.objectiveName != "" && !m.hasObjective {
		s.FailAt(0, "OBJNAME names %s, which is no row of type N", scan.Quote(m.objectiveName))
	}
	m.applySides()
	for u, bounded := range m.bounded {
		// As in CPLEX, Gurobi, SCIP and HiGHS, an integer without any bound is binary.
		m.columns[u].binary = m.columns[u].binary || m.columns[u].integer && !bounded
	}
	p := m.build()
	if p.Name = m.name; s.OK() && !m.bothTriangles {
		m.warnOfRepeats(p)
	}
	return p
}

// nextCard moves past blank lines and comments.
func (m *mps) nextCard() bool {
	for line, ok := m.s.RawLine(); ok; line, ok = m.s.RawLine() {
		switch m.split(line); {
		case len(m.words) == 0:
		case m.section == "" && strings.EqualFold(string(m.words[0]), "*SENSE:Maximize"): // PuLP states the sense only so.
			m.maximize = true
		case m.isComment():
			m.s.SkipComment(m.line)
		default:
			return true
		}
	}
	return false
}

func (m *mps) inHead() bool { return m.section == "" || slices.Contains(mpsHeads, m.section) }

// atHeader does not rely on indentation alone, since free MPS needs none.
func (m *mps) atHeader() bool {
	indented := m.line[0] <= ' '
	if len(m.words) > 2 && !m.inHead() {
		return false
	}
	switch keyword := m.keyword(0); {
	case slices.Contains(mpsHeads, keyword):
		return m.inHead() || len(m.words) == 1 || !indented && keyword != "NAME"
	case slices.Contains(mpsSections, keyword):
		return len(m.words) == 1 || strings.HasSuffix(keyword, "SECTION") || keyword == "QCMATRIX"
	}
	return false
}

func (m *mps) readHeader() {
	m.section, m.current = m.keyword(0), mpsObjective
	m.bothTriangles = m.bothTriangles || m.section == "QMATRIX"
	if m.words = m.words[1:]; len(m.words) == 0 {
		return
	}
	switch m.section {
	case "NAME":
		m.name = emit.Unescape(m.s.Name(m.words[0]))
	case "QCMATRIX", "QSECTION":
		if m.current = int(m.row(m.words[0])); m.current == mpsObjective {
			m.s.Fail("solvers disagree on whether %s lists one triangle or both: call it QUADOBJ for one, or QMATRIX for both", m.section)
		} else if m.section == "QSECTION" {
			m.s.Fail("solvers disagree on whether QSECTION lists one triangle or both: call it QCMATRIX, and list both as they are in x'Qx")
		}
	default:
		m.readData()
	}
}

func (m *mps) readData() {
	if len(m.words) == 1 && !m.inHead() && !m.atSet() {
		m.s.Fail("the section %s is unknown", scan.Quote(m.words[0]))
	}
	switch m.section {
	case "":
		m.skipTitle()
	case "NAME":
		m.s.Fail("expected ROWS, found %s", scan.Quote(m.line))
	case "OBJSENSE", "OBJSENS":
		m.readSense()
	case "OBJNAME":
		m.objectiveName = string(m.words[0])
	case "ROWS", "LAZYCONS", "USERCUTS":
		m.readRow()
	case "COLUMNS":
		m.readColumn()
	case "RHS", "RANGES":
		m.readSides()
	case "BOUNDS":
		m.readBound()
	case "QUADOBJ", "QMATRIX":
		m.readQuadratic()
	case "QCMATRIX":
		m.readRowPairs()
	case "INDICATORS":
		m.readIndicator()
	case "SOS", "SETS":
		m.readSet()
	default:
		m.s.Fail("the section %s cannot be read, at %s: only linear and quadratic constraints, indicators and SOS can", m.section, scan.Quote(bytes.Join(m.words, []byte(" "))))
	}
}

func (m *mps) skipTitle() {
	if m.s.Line() >= scan.MostTitleLines {
		m.s.Fail("expected NAME or ROWS, found %s", scan.Quote(m.line))
	}
	first := m.keyword(0)
	isRow := len(m.words) == 2 && len(first) == 1 && strings.Contains("NELG", first)
	isSense := len(m.words) <= 2 && lpSense.Match(bytes.ToLower(m.words[len(m.words)-1]))
	m.s.SkipTitle(m.line, "NAME or ROWS", isRow || isSense || slices.Contains(mpsSections, first))
}

// skipTrailer passes over notes after ENDATA, but over nothing that could be more of the model.
func (m *mps) skipTrailer() {
	for first := true; m.nextCard(); first = false {
		if m.atHeader() || m.resemblesEntry() {
			m.s.Fail("the input goes on after ENDATA with %s, which may be a note or part of a model: if it is a note, make it a comment",
				scan.Quote(bytes.TrimSpace(m.line)))
		} else if first {
			m.s.Warn("line %d: skipped the text after ENDATA, from %s on", m.s.Line(), scan.Quote(bytes.TrimSpace(m.line)))
		}
	}
}

// resemblesEntry reports whether the card has a row or a column where COLUMNS, RHS or BOUNDS would.
func (m *mps) resemblesEntry() bool {
	if len(m.words) < 3 || len(m.words) > 5 {
		return false
	}
	_, isRow := m.rowNumbers[string(m.words[1])]
	_, isColumn := m.columnNumbers[string(m.words[1])]
	_, isBounded := m.columnNumbers[string(m.words[2])]
	return (isRow || isColumn) && scan.IsNumber(string(m.words[2])) || isBounded && slices.Contains(mpsBounds, m.keyword(0))
}

// warnOfStrays is for a name that may as well be a misspelling of another.
func (m *mps) warnOfStrays() {
	if len(m.strays) > 0 {
		c := m.columns[slices.Min(slices.Collect(maps.Keys(m.strays)))]
		m.s.Warn("line %d: %s stands only in BOUNDS: it was read as a variable of its own, and not as a misspelt column", c.line, scan.Quote(c.name))
	}
}

func (m *mps) readSense() {
	sense := strings.ToLower(string(m.words[0]))
	if !lpSense.MatchString(sense) {
		m.s.Fail("expected MIN or MAX, found %s", scan.Quote(m.words[0]))
	}
	m.maximize = strings.HasPrefix(sense, "max")
}
