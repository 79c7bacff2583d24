package foreign

import (
	"bufio"
	"encoding/json"
	"strconv"
	"strings"

	"qpbf/format/internal/scan"
)

// LongestLiteral bounds the bytes of one key or weight, and of the header of an array.
const LongestLiteral = 1 << 16

// A LiteralInput reads what Python prints and what JSON holds. Nothing is evaluated.
type LiteralInput struct {
	S  *scan.Scanner
	In *bufio.Reader
	// Line is 0 if the text is not the whole input.
	Line  int
	taken int
}

// A Literal is a bare word such as a number, a quoted text, or a tuple or list of items.
type Literal struct {
	Text           string
	Quoted, Nested bool
	Items          []Literal
}

// LiteralsIn reads a piece of the input.
func LiteralsIn(s *scan.Scanner, text string, line int) *LiteralInput {
	return &LiteralInput{S: s, In: bufio.NewReaderSize(strings.NewReader(text), 16), Line: line}
}

func (l *LiteralInput) Fail(format string, args ...any) { l.S.FailAt(l.Line, format, args...) }

// look is the next byte, or 0 at the end and after an error.
func (l *LiteralInput) look() byte {
	if next, err := l.In.Peek(1); err == nil && l.S.OK() {
		return next[0]
	}
	return 0
}

func (l *LiteralInput) Take() byte {
	c, _ := l.In.ReadByte() // At the end it is 0, which nothing expects.
	if l.Line > 0 && (c == '\n' || c == '\r' && l.look() != '\n') {
		l.Line++
	}
	return c
}

// keep takes a byte that will be held in memory.
func (l *LiteralInput) keep() byte {
	if l.taken++; l.taken > LongestLiteral {
		l.Fail("one value takes more than %d bytes", LongestLiteral)
	}
	return l.Take()
}

// Peek is look, past blanks and comments.
func (l *LiteralInput) Peek() byte {
	for inComment := false; ; l.Take() {
		c := l.look()
		inComment = c == '#' || c == '/' && l.next("//") || inComment && c != '\n' && c != '\r'
		if c == 0 || c > ' ' && !inComment {
			return c
		}
	}
}

func (l *LiteralInput) next(text string) bool {
	ahead, _ := l.In.Peek(len(text)) // Less than that does not match.
	return string(ahead) == text
}

func (l *LiteralInput) SkipIf(c byte) {
	if l.Peek() == c {
		l.Take()
	}
}

func (l *LiteralInput) Expect(c byte) {
	if l.Peek() != c {
		l.unexpected(strconv.Quote(string(c)))
	}
	l.Take()
}

func (l *LiteralInput) unexpected(wanted string) {
	if rest, _ := l.In.Peek(12); len(rest) > 0 {
		l.Fail("expected %s, found %s", wanted, scan.Quote(rest))
	}
	l.Fail("the input ends before %s", wanted)
}

func (l *LiteralInput) ExpectEnd() {
	if l.Peek(); l.In.Buffered() > 0 {
		l.unexpected("the end")
	}
}

// Each calls item until the bracket that it opens is closed. NumPy prints no commas, so they are optional.
func (l *LiteralInput) Each(item func()) {
	closing := CloserOf(l.Peek())
	if closing == 0 {
		l.unexpected("a list")
	}
	for l.Take(); l.Peek() != closing && l.Peek() != 0; l.SkipIf(',') {
		item()
	}
	l.Expect(closing)
}

func CloserOf(opening byte) byte {
	if at := strings.IndexByte("([{", opening); at >= 0 {
		return ")]}"[at]
	}
	return 0
}

// EachEntry walks a dict. take must read the value.
func (l *LiteralInput) EachEntry(take func(key Literal)) {
	if l.Peek() != '{' {
		l.unexpected("a dict")
	}
	l.Each(func() {
		key := l.Value()
		l.Expect(':')
		take(key)
	})
}

func (l *LiteralInput) Value() Literal {
	l.taken = 0
	return l.valueAt(0)
}

func (l *LiteralInput) valueAt(depth int) (v Literal) {
	switch c := l.Peek(); {
	case depth > DeepestJSON/4:
		l.Fail("a value is nested more than %d deep", DeepestJSON/4)
	case CloserOf(c) != 0:
		v.Nested = true
		l.Each(func() {
			l.taken++
			v.Items = append(v.Items, l.valueAt(depth+1))
			l.SkipIf(':')
		})
		if l.taken > LongestLiteral {
			l.Fail("one value takes more than %d bytes", LongestLiteral)
		}
	case c == '\'' || c == '"':
		return Literal{Text: l.quoted(), Quoted: true}
	default:
		v.Text = l.word()
		// NumPy 2 prints its scalars as np.float64(1.5).
		if l.look() == '(' && (strings.HasPrefix(v.Text, "np.") || strings.HasPrefix(v.Text, "numpy.")) {
			l.Take()
			v = l.valueAt(depth + 1)
			l.Expect(')')
		}
	}
	return v
}

func (l *LiteralInput) word() string {
	var word []byte
	for c := l.look(); c > ' ' && strings.IndexByte(`()[]{},:'"#=`, c) < 0; c = l.look() {
		word = append(word, l.keep())
	}
	if len(word) == 0 {
		l.unexpected("a value")
	}
	return string(word)
}

func (l *LiteralInput) quoted() string {
	quote := l.Take()
	var raw []byte
	for c := l.look(); c != quote && c != 0; c = l.look() {
		if raw = append(raw, l.keep()); c == '\\' {
			raw = append(raw, l.keep())
		}
	}
	l.Expect(quote)
	return unescape(l.S.Name(raw), quote)
}

// unescape leaves a backslash that means nothing as it is, like Python.
func unescape(raw string, quote byte) string {
	var text string
	if quote == '"' && json.Unmarshal([]byte(`"`+raw+`"`), &text) == nil {
		return text
	}
	var out strings.Builder
	for raw != "" {
		r, _, rest, err := strconv.UnquoteChar(raw, quote)
		if err != nil {
			r, rest = rune(raw[0]), raw[1:]
		}
		out.WriteRune(r)
		raw = rest
	}
	return out.String()
}

func (l *LiteralInput) Number(what string) float64 {
	v := l.Value()
	switch {
	case v.Nested || v.Quoted:
		l.Fail("%s %s is not a number", what, scan.Quote(v.JSON()))
	case v.Text == "...":
		l.Fail("NumPy left out entries as it printed the matrix: save it with numpy.save")
	case strings.EqualFold(v.Text, "true"):
		return 1
	case strings.EqualFold(v.Text, "false"):
		return 0
	}
	w, err := scan.Number(scan.Plain(nil, []byte(v.Text)))
	if err != nil {
		l.Fail("%s %w", what, err)
	}
	return w
}

// JSON spells a label as dimod's JSON does, so that a model has the same names in either.
func (v Literal) JSON() string {
	if v.Nested {
		items := make([]string, len(v.Items))
		for k, item := range v.Items {
			items[k] = item.JSON()
		}
		return "[" + strings.Join(items, ",") + "]"
	}
	if !v.Quoted && IsLabel(v.Text) {
		return v.Text
	}
	var quoted strings.Builder
	encoder := json.NewEncoder(&quoted)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(v.Text) // Any string will do.
	return strings.TrimSpace(quoted.String())
}
