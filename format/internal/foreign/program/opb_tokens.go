package program

import (
	"bytes"
	"strconv"
	"strings"

	"qpbf/format/internal/scan"
)

func (o *opb) next() {
	o.token, o.lastLine = nil, o.line
	for o.rest = bytes.TrimLeft(o.rest, " \t\x1a"); len(o.rest) == 0 && o.s.OK(); {
		line, ok := o.s.RawLine()
		if !ok {
			return
		}
		o.buffer = scan.Plain(o.buffer[:0], line)
		o.rest = o.content(bytes.Trim(o.buffer, " \t\x1a"))
	}
	if !o.s.OK() {
		return
	}
	length := opbTokenLength(o.rest)
	o.token, o.rest = o.rest[:length], o.rest[length:]
	o.line = o.s.Line()
	o.startsLine = o.line != o.lastLine
}

// content is what a line holds beside a title, the header and comments.
func (o *opb) content(line []byte) []byte {
	if bytes.HasPrefix(line, []byte("*")) {
		o.readComment(line)
		return nil
	}
	line, comment, _ := bytes.Cut(line, []byte("#"))
	if o.s.SkipComment(comment); len(line) == 0 {
		return nil
	}
	if !o.begun && !o.counted && o.s.Line() < scan.MostTitleLines && !opbContent.Match(line) {
		o.s.SkipTitle(line, "an objective or a constraint", false)
		return nil
	}
	o.begun = true
	return line
}

func (o *opb) readComment(line []byte) {
	if match := opbStatistic.FindSubmatch(line); match != nil {
		o.readStatistic(strings.ToLower(string(match[1])), match[2])
		return
	}
	match := opbHeader.FindSubmatch(line)
	if match == nil || o.begun || o.counted {
		o.s.SkipComment(line)
		return
	}
	o.statedVariables = o.s.ParseCount("the number of variables", match[1])
	o.s.Claim(o.statedVariables, 0)
	o.counted, o.statedRows = true, o.s.ParseCount("the number of constraints", match[2])
	o.s.ClaimRows(o.statedRows, 0)
}

func (o *opb) readStatistic(name string, word []byte) {
	known, value := &o.offset, o.s.ParseFloat("the objective's "+name, word)
	if name == "scale" {
		if known = &o.scale; value == 0 {
			o.s.Fail("the objective's scale is 0, which would make every labeling as good as any other")
		}
	}
	if known.stated && known.value != value {
		o.s.Fail("the objective's %s is stated twice, as %v and as %v", name, known.value, value)
	}
	*known = statistic{value, true}
}

func opbTokenLength(text []byte) int {
	switch c := text[0]; {
	case c == '<' || c == '>' || c == '=' || c == '!':
		return len(text) - len(bytes.TrimLeft(text, "<>=!"))
	case c == '.' || c-'0' <= 9:
		length := lpNumberLength(text)
		return length + fortranExponentLength(text[length:])
	case strings.IndexByte("+-*:;~", c) >= 0:
		return 1
	}
	if length := bytes.IndexAny(text, " \t+-*:;~<>=!"); length > 0 {
		return length
	}
	return len(text)
}

func (o *opb) is(word string) bool { return strings.EqualFold(string(o.token), word) }

func (o *opb) accept(word string) bool {
	found := o.is(word)
	if found {
		o.next()
	}
	return found
}

func (o *opb) unexpected(want string) {
	if len(o.token) == 0 {
		o.s.Fail("the input ends before %s", want)
	}
	o.s.Fail("expected %s, found %s", want, scan.Quote(o.token))
	o.token = nil
}

func (o *opb) expect(word string) {
	if !o.accept(word) {
		o.unexpected(strconv.Quote(word))
	}
}

func (o *opb) atNumber() bool { return len(o.token) > 0 && (o.token[0] == '.' || o.token[0]-'0' <= 9) }

func (o *opb) atLiteral() bool {
	return len(o.token) > 0 && (o.token[0] == '~' || o.token[0]|' ' == 'x')
}

func (o *opb) atTerm() bool { return o.is("+") || o.is("-") || o.atNumber() || o.atLiteral() }
