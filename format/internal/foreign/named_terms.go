package foreign

import (
	"errors"
	"math"
	"slices"

	"qpbf/core"
	"qpbf/format/internal/scan"
)

// NamedTerms holds terms back until it is clear whether their variables are indices or names.
type NamedTerms struct {
	S *scan.Scanner
	// ends has the distinct words that stand for variables, as they first appear.
	ends    []TermEnd
	at      map[string]int
	Entries EntryList
	// Base is the index of the first variable.
	Base int
}

type TermEnd struct {
	line int
	Name string
}

func NewNamedTerms(s *scan.Scanner) *NamedTerms { return &NamedTerms{S: s, at: map[string]int{}} }

func (t *NamedTerms) End(line int, word []byte) int {
	k, known := t.at[string(word)]
	if !known {
		k = len(t.ends)
		t.at[string(word)] = k
		t.ends = append(t.ends, TermEnd{line, t.S.Name(word)})
	}
	return k
}

func (t *NamedTerms) Add(u, v int, w float64) {
	t.Entries.Add(u, v, w)
	t.S.Claim(len(t.ends), len(t.Entries)/2)
}

// Index is negative if the end is no index.
func (e TermEnd) Index() int {
	index, err := scan.Number(scan.Plain(nil, []byte(e.Name)))
	if err != nil || !IsIndex(index) || index >= math.MaxInt32 {
		return -1
	}
	return int(index)
}

func (t *NamedTerms) AreIndices() bool {
	return !slices.ContainsFunc(t.ends, func(e TermEnd) bool { return e.Index() < 0 })
}

// HasText reports whether any end is not a number, and warns if others are.
func (t *NamedTerms) HasText() bool {
	isNumber := func(e TermEnd) bool { return IsNumberCell([]byte(e.Name)) }
	text := slices.IndexFunc(t.ends, func(e TermEnd) bool { return !isNumber(e) })
	if text >= 0 && slices.ContainsFunc(t.ends, isNumber) {
		t.S.Warn("line %d: %s is not a number, so all variables were taken as names", t.ends[text].line, scan.Quote(t.ends[text].Name))
	}
	return text >= 0
}

// Span is the lowest and the highest index.
func (t *NamedTerms) Span() (lowest, highest int) {
	lowest = math.MaxInt
	for _, e := range t.ends {
		lowest, highest = min(lowest, e.Index()), max(highest, e.Index())
	}
	return lowest, highest
}

// Build adds the entries to terms. Named variables are numbered as they first appear.
func (t *NamedTerms) Build(terms *scan.Terms, named bool) *core.Problem {
	var names []string
	variables := make([]int, len(t.ends))
	for k, e := range t.ends {
		variables[k] = e.Index() - t.Base
		if named {
			variables[k], names = k, append(names, e.Name)
		} else if variables[k] < 0 {
			t.S.FailAt(e.line, "the index %s is not a whole number from 0 to %d", scan.Quote(e.Name), math.MaxInt32-1)
		}
		terms.Grow(variables[k] + 1)
	}
	terms.AllowBothTriangles()
	for k := 0; k < len(t.Entries) && t.S.OK(); k++ {
		e := t.Entries[k]
		terms.Product(variables[e.U], variables[e.V], e.W)
	}
	t.Entries = nil // Building needs the room.
	p := terms.Build()
	p.Source.Names = names
	return p
}

func IsNumberCell(cell []byte) bool {
	_, err := scan.Number(scan.Plain(nil, cell))
	return !errors.Is(err, scan.ErrNotNumber)
}

func IsIndex(value float64) bool { return value >= 0 && value == math.Trunc(value) }
