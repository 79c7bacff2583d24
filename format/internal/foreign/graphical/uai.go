package graphical

import (
	"bytes"
	"math"

	"qpbf/core"
	"qpbf/format/internal/foreign"
	"qpbf/format/internal/scan"
	"qpbf/internal/portable"
)

// logOfZero stands for -inf in lg, since toulbar2 cannot read that word.
const logOfZero = -1e300

// BeginsUAI reports whether words start a uai or an lg file.
func BeginsUAI(words []string) bool {
	return (words[0] == "markov" || words[0] == "bayes") && scan.Numbers(words[1:])
}

// ReadUAI reads a network of probabilities. The energy is -ln of their product.
func ReadUAI(s *scan.Scanner) *core.Problem { return readNetwork(s, probabilityEnergy) }

// ReadLG reads a network whose tables hold natural logarithms.
func ReadLG(s *scan.Scanner) *core.Problem { return readNetwork(s, logarithmEnergy) }

// ReadIfLG reads a network that may be either. Only a negative entry tells.
func ReadIfLG(s *scan.Scanner) *core.Problem {
	negative := false
	p := readNetwork(s, func(s *scan.Scanner, word []byte) float64 {
		energy := logarithmEnergy(s, word)
		negative = negative || energy > 0
		return energy
	})
	if !negative {
		s.FailAt(0, "the tables may hold probabilities or their logarithms: say --from uai or --from lg")
	}
	return p
}

func logarithmEnergy(s *scan.Scanner, word []byte) float64 {
	if bytes.EqualFold(word, []byte("-inf")) || bytes.EqualFold(word, []byte("-infinity")) {
		return math.Inf(1)
	}
	if logarithm := s.ParseFloat("the table entry", word); logarithm > logOfZero {
		return -logarithm
	}
	return math.Inf(1)
}

func probabilityEnergy(s *scan.Scanner, word []byte) float64 {
	const smallestNormal = 0x1p-1022
	p, exponent := s.ParseFloat("the table entry", word), 0.0
	// A probability too small for a float64 must not pass for a forbidding zero.
	if at := bytes.IndexAny(word, "eEdD"); math.Abs(p) < smallestNormal && at > 0 {
		p, exponent = s.ParseFloat("the table entry", word[:at]), s.ParseFloat("the exponent", word[at+1:])
	}
	if p < 0 {
		s.Fail("the probability %s is negative; for logarithms say --from lg", scan.Quote(word))
		return 0
	}
	return -portable.Log(p) - float64(exponent*math.Ln10)
}

func readNetwork(s *scan.Scanner, energy func(*scan.Scanner, []byte) float64) *core.Problem {
	if s.Header("the word MARKOV", BeginsUAI) {
		s.Word("MARKOV")
	}
	s.Flow = true
	n := s.Count("the number of variables")
	s.Claim(n, 0)
	model, count := readDomains(s, n), s.Count("the number of tables")
	s.Claim(n, count)
	// The scopes lie end to end, each after its size.
	var scopes []int
	var pairs float64
	var arity int
	for k := 0; k < count && s.OK(); k++ {
		scope := readScope(s, s.Count("a scope's size"), n)
		scopes, pairs = append(append(scopes, len(scope)), scope...), pairs+mostPairs(model, scope)
		arity = max(arity, len(scope))
	}
	if arity <= 2 {
		model.ExpectPairs()
	}
	if pairs > float64(s.Limits.Pairs) {
		s.FailAt(0, "%w", s.Limits.TooManyEntries(pairs))
	}
	var energies []float64
	for k := 0; k < count && s.OK(); k++ {
		scope := scopes[1:][:scopes[0]]
		scopes = scopes[1+len(scope):]
		size := s.Count("a table's size")
		if need, _ := tableSize(model, scope); float64(size) != need {
			s.Fail("table %d counts %d entries, but its scope needs %.0f", k, size, need)
		}
		for energies = energies[:0]; len(energies) < size && s.OK(); {
			energies = append(energies, energy(s, s.Word("a table entry")))
		}
		if err := model.AddDense(scope, energies); err != nil {
			s.Fail("table %d: %w", k, err)
		}
	}
	foreign.ExpectEnd(s, count, "tables")
	p := &core.Problem{}
	s.Attach(model, p)
	return p
}
