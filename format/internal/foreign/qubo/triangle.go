package qubo

import (
	"bytes"
	"regexp"

	"qpbf/core"
	"qpbf/format/internal/emit"
	"qpbf/format/internal/foreign"
	"qpbf/format/internal/scan"
)

// biqmac, mqlib and orlib all state x'Qx by one triangle of a symmetric Q, so an
// entry off the diagonal counts twice.

// objectiveOffset matches the comment in which Zimpl and QOBLIB keep the constant.
var objectiveOffset = regexp.MustCompile(`(?i)^"?[#c]\s*ObjectiveOffset[\s:=,;"]+([^\s;"]*[^\s,;"])[\s,;"]*$`)

// ReadBiqMac reads a triangle that is to be minimised.
func ReadBiqMac(s *scan.Scanner) *core.Problem { return readLoneTriangle(s, false) }

// ReadMQLib reads a triangle that is to be maximised.
func ReadMQLib(s *scan.Scanner) *core.Problem { return readLoneTriangle(s, true) }

// BeginsQPBO reports whether words are counts with a sign, which only toulbar2 gives them.
func BeginsQPBO(words []string) bool {
	return foreign.Numbers(2)(words) && (words[0][0] == '-' || words[1][0] == '-')
}

// ReadQPBO reads toulbar2's triangle, in which a negative n means spins and a negative m a maximum.
func ReadQPBO(s *scan.Scanner) *core.Problem {
	s.Header(`the header "n m"`, foreign.Numbers(2))
	variables, spins := bytes.CutPrefix(s.Word("the number of variables"), []byte("-"))
	entries, maximize := bytes.CutPrefix(s.Word("the number of entries"), []byte("-"))
	if spins {
		s.Meaning = scan.Spins
	}
	n, m := s.ParseCount("the number of variables", variables), s.ParseCount("the number of entries", entries)
	s.Claim(n, m)
	terms := s.NewTerms(n)
	foreign.ReadTriples(s, n, m, func(u, v int, w float64) { terms.Product(u, v, foreign.Sign(maximize)*foreign.Mirrored(u, v, w)) })
	foreign.ExpectEnd(s, m, "entries")
	p := buildTriangle(terms, maximize)
	if p.Source.Spins {
		p.Source.Tags = map[string]string{emit.ZeroTag: "+1"}
	}
	return p
}

func readLoneTriangle(s *scan.Scanner, maximize bool) *core.Problem {
	offset := statedNumber{what: "the offset", comment: objectiveOffset}
	s.Comment = func(line []byte) bool { return offset.take(s, line) }
	terms := readTriangle(s, maximize, true)
	terms.Constant(foreign.Sign(maximize) * offset.value)
	return buildTriangle(terms, maximize)
}

func readTriangle(s *scan.Scanner, maximize, last bool) *scan.Terms {
	n, m := foreign.ReadCounts(s)
	terms, factor := s.NewTerms(n), foreign.Sign(maximize)
	var diagonal foreign.EntryList
	foreign.ReadTriples(s, n, m, func(u, v int, w float64) {
		if u == v {
			diagonal.Add(u, v, factor*w)
		} else {
			terms.Product(u, v, factor*foreign.Mirrored(u, v, w))
		}
	})
	// The formats that maximise are MQLib's, which adds up pairs but overwrites the diagonal.
	outcome := "the weights were added"
	if maximize {
		outcome = "on the diagonal the last weight counts, as in MQLib"
	}
	foreign.WarnOfRepeat(s, diagonal.Replay(maximize, terms.Product), 1, outcome)
	if last {
		foreign.ExpectEnd(s, m, "entries")
	}
	return terms
}

func buildTriangle(terms *scan.Terms, maximize bool) *core.Problem {
	p := terms.Build()
	terms.WarnOfRepeats(p.Function)
	p.Source.Maximize = maximize
	return p
}

// WriteBiqMac writes a triangle that is to be minimised.
func WriteBiqMac(out foreign.Output, p *core.Problem) error {
	out.WarnOfLosses(p, foreign.HoldsMinimum)
	writeTriangle(out, p.Function, 1)
	return nil
}

// WriteMQLib writes a triangle that is to be maximised.
func WriteMQLib(out foreign.Output, p *core.Problem) error {
	out.WarnOfLosses(p, foreign.HoldsMaximum)
	writeTriangle(out, p.Function, -1)
	return nil
}

func writeTriangle(out foreign.Output, f *core.Function, factor float64) {
	f = f.In(core.Product)
	out.WarnOfConstant(factor * f.Constant())
	out.Int(f.N()).Int(foreign.CountLinears(f) + f.M()).End()
	for t := range foreign.Linears(f) {
		out.Triple(t, 1, factor)
	}
	for t := range foreign.Pairs(f) {
		out.Triple(t, 1, factor/2)
	}
}
