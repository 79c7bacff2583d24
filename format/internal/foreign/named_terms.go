package foreign

import (
	"bytes"
	"errors"
	"math"
	"slices"
	"strings"

	"qpbf/core"
	"qpbf/format/internal/scan"
)

// NamedTerms holds terms back until it is clear whether their variables are indices or names.
type NamedTerms struct {
	S *scan.Scanner
	// ends has the distinct words that stand for variables, as they first appear.
	ends []TermEnd
	at   map[string]int
	// leading has the ends that come first, whenever they were added.
	leading []int
	Entries EntryList
	// Base is the index of the first variable.
	Base int
	// doubtful is the first comment that could be an entry, and mark what it starts with.
	doubtful int
	mark     string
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

// Prepend adds the first entry late, once it is known to be one. Names are numbered as they first appear.
func (t *NamedTerms) Prepend(line int, first, second []byte, w float64) {
	t.leading = []int{t.End(line, first), t.End(line, second)}
	t.Add(t.leading[0], t.leading[1], w)
}

// HearComment notes a line such as #a,#b,1, in case names turn out to start like that.
func (t *NamedTerms) HearComment(line []byte) (used bool) {
	if line = bytes.TrimLeft(line, ` "`); t.doubtful == 0 && len(line) > 1 && line[1] > ' ' && line[1] != line[0] && bytes.ContainsAny(line, ",;|\t") {
		t.doubtful, t.mark = t.S.Line(), string(line[:1])
	}
	return false
}

// Has reports whether a word has stood for a variable.
func (t *NamedTerms) Has(word []byte) bool {
	_, known := t.at[string(word)]
	return known
}

// Variables is how many words have.
func (t *NamedTerms) Variables() int { return len(t.ends) }

// Kinds counts those that are numbers, and the others.
func (t *NamedTerms) Kinds() (numbers, names int) {
	for _, e := range t.ends {
		if IsNumberCell([]byte(e.Name)) {
			numbers++
		}
	}
	return numbers, len(t.ends) - numbers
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
	if t.doubtful > 0 && (len(t.ends) == 0 || slices.ContainsFunc(t.ends, func(e TermEnd) bool { return strings.HasPrefix(e.Name, t.mark) })) {
		t.S.FailAt(t.doubtful, "this line may be a comment, or an entry whose name starts with %s: delete it, or rename what starts so", t.mark)
	}
	var names []string
	variables := make([]int, len(t.ends))
	for _, k := range t.order() {
		e := t.ends[k]
		variables[k] = e.Index() - t.Base
		if named {
			variables[k], names = len(names), append(names, e.Name)
		} else if variables[k] < 0 {
			t.S.FailAt(e.line, "the index %s is not an integer from 0 to %d", scan.Quote(e.Name), math.MaxInt32-1)
		}
		terms.Grow(variables[k] + 1)
	}
	terms.AllowBothTriangles()
	t.Entries = t.Entries.EachEdgeOnce(t.S)
	for k := 0; k < len(t.Entries) && t.S.OK(); k++ {
		e := t.Entries[k]
		terms.Product(variables[e.U], variables[e.V], e.W)
	}
	t.Entries = nil // Building needs the room.
	p := terms.Build()
	p.Source.Names = names
	return p
}

func (t *NamedTerms) order() []int {
	order := slices.Compact(slices.Clone(t.leading))
	for k := range t.ends {
		if !slices.Contains(t.leading, k) {
			order = append(order, k)
		}
	}
	return order
}

func IsNumberCell(cell []byte) bool {
	_, err := scan.Number(scan.Plain(nil, cell))
	return !errors.Is(err, scan.ErrNotNumber)
}

func IsIndex(value float64) bool { return value >= 0 && value == math.Trunc(value) }
