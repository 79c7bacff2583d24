package qubo

import (
	"math"
	"regexp"
	"strings"

	"qpbf/core"
	"qpbf/format/internal/foreign"
	"qpbf/format/internal/scan"
)

// These match the comments in which bqpjson keeps an offset and a scale.
var (
	quboOffset = regexp.MustCompile(`(?i)^c\s+offset\s*:\s*(\S+)\s*$`)
	quboScale  = regexp.MustCompile(`(?i)^c\s+scale\s*:\s*(\S+)\s*$`)
)

// BeginsQUBO reports whether words are qbsolv's program line.
func BeginsQUBO(words []string) bool { return len(words) > 1 && words[0] == "p" && words[1] == "qubo" }

// ReadQUBO reads qbsolv's format.
func ReadQUBO(s *scan.Scanner) *core.Problem {
	offset := statedNumber{what: "the offset", comment: quboOffset}
	scale := statedNumber{what: "the scale", comment: quboScale, value: 1}
	s.Comment = func(line []byte) bool { return offset.take(s, line) || scale.take(s, line) }
	if s.Header(`the line "p qubo 0 maxNodes nNodes nCouplers"`, BeginsQUBO) {
		s.Word("p")
		s.Word("qubo")
		if topology := strings.ToLower(string(s.Word("the topology"))); topology != "0" && topology != "unconstrained" {
			s.Fail("the topology %s is not 0 or unconstrained", scan.Quote(topology))
		}
	}
	n, nodes, couplers := s.Count("maxNodes"), s.Count("nNodes"), s.Count("nCouplers")
	s.End()
	s.Claim(n, max(n, nodes)+couplers)
	terms := s.NewTerms(n)
	repeated := readQUBOEntries(s, n, nodes, couplers).Replay(true, terms.Product)
	foreign.WarnOfRepeat(s, repeated, 0, "the last weight counts, as in qbsolv")
	terms.Constant(offset.value)
	p := terms.Build()
	// qbsolv refuses j i, but bqpjson writes it and means it to add to i j.
	terms.WarnOfRepeats(p.Function)
	return scaled(s, p, scale.value)
}

func readQUBOEntries(s *scan.Scanner, n, nodes, couplers int) (entries foreign.EntryList) {
	var diagonal, others int
	for diagonal+others <= nodes+couplers {
		u, v, w, ok := s.PlainTriple("", 0, n)
		if !ok {
			if !s.Next() {
				break
			}
			// For qbsolv, any line that starts with c is a comment.
			if s.Peek()[0][0] == 'c' {
				s.SkipComment([]byte(s.Rest()))
				continue
			}
			u, v, w = s.RestOfTriple(0, n)
		}
		entries.Add(u, v, w)
		if u == v {
			diagonal++
		} else {
			others++
		}
	}
	if diagonal != nodes || others != couplers {
		s.Fail("the header counts %d nodes and %d couplers, but up to here there are %d and %d", nodes, couplers, diagonal, others)
	}
	return entries
}

// scaled makes p the problem of minimising scale times its function.
func scaled(s *scan.Scanner, p *core.Problem, scale float64) *core.Problem {
	if scale == 0 {
		s.FailAt(0, "the scale is 0, which would make every labeling as good as any other")
	}
	if scale < 0 && s.OK() {
		p.Function = p.Function.Negate()
	}
	if size := math.Abs(scale); size != 1 {
		p.Source.Scale = size
	}
	return p
}

// WriteQUBO writes qbsolv's format, with bqpjson's comments for the constant and the scale.
func WriteQUBO(out foreign.Output, p *core.Problem) error {
	f := p.Function.In(core.Product)
	out.WarnOfLosses(p, foreign.HoldsMinimum|foreign.HoldsScale)
	if scale := p.Source.Scale; scale != 0 && scale != 1 {
		out.Warnf("holds the scale %v only in a comment, which qbsolv ignores", scale)
		out.Word("c scale :").Float(scale).End()
	}
	if f.Constant() != 0 {
		out.Warnf("holds the constant %v only in a comment, which qbsolv ignores", f.Constant())
		out.Word("c offset :").Float(f.Constant()).End()
	}
	out.Word("p qubo 0").Int(f.N()).Int(foreign.CountLinears(f)).Int(f.M()).End()
	for t := range foreign.Linears(f) {
		out.Triple(t, 0, 1)
	}
	for t := range foreign.Pairs(f) {
		out.Triple(t, 0, 1)
	}
	return nil
}
