package program

import (
	"bytes"
	"math"
	"slices"

	"qpbf/core"
	"qpbf/format/internal/foreign"
	"qpbf/format/internal/scan"
)

// IsHardClause reports whether words may start a hard clause in the wcnf of 2022.
func IsHardClause(words []string) bool {
	return len(words) > 1 && words[0] == "h" && scan.Numbers(words[1:])
}

// A formula is a cnf or wcnf file that is being read.
type formula struct {
	program
	weighted bool
	// stated counts the clauses, and is negative without a header.
	stated int
	// top is the weight from which a clause is hard, or nil.
	top *scan.Long
	// total bounds the sizes of the terms, and integral is set while they are integers.
	total    float64
	integral bool
	// gains adds up the negative weights.
	gains float64
}

// ReadCNF reads clauses as MaxSAT: the energy is the weight of the soft ones that are false.
// Those of cnf are soft, with the weight 1. The variables are x1, x2 and so on.
func ReadCNF(s *scan.Scanner) *core.Problem { return readFormula(s, false) }

// ReadWCNF also reads the syntax of 2022, which has no header.
func ReadWCNF(s *scan.Scanner) *core.Problem { return readFormula(s, true) }

func readFormula(s *scan.Scanner, headless bool) *core.Problem {
	f := formula{program: program{s: s}, weighted: true, stated: -1, integral: true}
	f.allBinary(0)
	s.DIMACS = true
	f.readHeader(headless)
	s.Flow = true
	var falsifying []core.Assignment
	count := 0
	for ; count != f.stated && s.More(); count++ {
		weight := f.readWeight()
		falsifying = f.readClause(falsifying[:0])
		for piece := range weight.Pieces {
			f.addClause(piece, falsifying)
		}
	}
	if count < f.stated {
		s.Fail("the input ends after %d of the %d clauses that its header counts", count, f.stated)
	}
	// SATLIB's files end in the lines "%" and "0".
	if s.More() && (string(s.Word("")) != "0" || s.More()) {
		s.Fail("the input goes on after the %d clauses that its header counts", count)
	}
	p := f.buildNumbered(1)
	// No energy is below the gains, unless the terms of hidden variables were rounded.
	if f.integral && f.total < 1<<50 {
		p.LowerBound = new(f.gains)
		p.Refresh()
	}
	return p
}

func (f *formula) readHeader(optional bool) {
	s := f.s
	isHeader := func(words []string) bool {
		return foreign.BeginsDIMACS("cnf", words) || foreign.BeginsDIMACS("wcnf", words)
	}
	what := `the line "p cnf VARIABLES CLAUSES"`
	if optional {
		what = `a clause, or the line "p wcnf VARIABLES CLAUSES TOP"`
	}
	found := s.HeaderBeforeData(what, func(words []string) bool {
		return isHeader(words) || optional && (scan.Numbers(words) || IsHardClause(words))
	}, resemblesClauses)
	if !found || !isHeader(s.Peek()) {
		return
	}
	s.Word("p")
	f.weighted = len(s.Word("the kind")) > len("cnf")
	f.grow(s.Count("the number of variables"))
	if f.stated = s.Count("the number of clauses"); f.weighted && s.More() {
		f.top = new(s.ParseLong("the top weight", s.Word("the top weight")))
	}
	s.End()
}

// resemblesClauses knows the headers and the lines of other dialects, such as "p wcnf+ 3 4 10"
// and "x 1 -2 0", and damaged ones of this. Of a long line it sees only the start.
func resemblesClauses(words []string) bool {
	last := len(words) - 1
	return last > 0 && (words[0] == "p" || len(words[0]) == 1 && scan.IsNumber(words[1])) ||
		last > 1 && scan.IsNumber(words[last-1]) && words[last] == "0" || last > 0 && words[0][0] == 'h' && scan.IsNumber(words[0][1:]) ||
		len(words) == scan.MostPeeked && scan.Numbers(words[2:]) || slices.Contains(words, "<=") || slices.Contains(words, ">=")
}

// readWeight gives +Inf for a hard clause.
func (f *formula) readWeight() scan.Long {
	if !f.weighted {
		return scan.Long{Head: 1}
	}
	word := f.s.Word("the weight")
	if bytes.EqualFold(word, []byte("h")) {
		return scan.Long{Head: math.Inf(1)}
	}
	if bytes.HasPrefix(word, []byte("-")) {
		return f.s.ParseLong("the weight", word)
	}
	return foreign.ReadCost(f.s, "the weight", word, f.top)
}

// readClause appends the assignments that make each of its literals false.
func (f *formula) readClause(falsifying []core.Assignment) []core.Assignment {
	s := f.s
	for s.OK() {
		word := s.Word("the 0 that ends the clause")
		literal := s.ParseFloat("the literal", word)
		switch number := math.Abs(literal); {
		case literal == 0:
			return falsifying
		case number != math.Trunc(number) || number > foreign.LargestExact:
			s.Fail("the literal %s is not a variable's number", scan.Quote(word))
		case f.stated >= 0 && number > float64(f.n):
			s.Fail("the literal %s is out of range: the header counts %d variables", word, f.n)
		default:
			f.grow(int(number))
			falsifying = append(falsifying, core.Assignment{Variable: int(number) - 1, Value: uint8(math.Float64bits(literal) >> 63)})
		}
	}
	return nil
}

func (f *formula) addClause(weight float64, falsifying []core.Assignment) {
	if !math.IsInf(weight, 1) {
		f.terms.Monomial(weight, falsifying)
		f.gains += min(weight, 0)
		f.total += float64(math.Abs(weight) * float64(4+len(falsifying)*len(falsifying)))
		f.integral = f.integral && weight == math.Trunc(weight)
		return
	}
	k := f.addRow("")
	f.rows[k].upper.Head = float64(len(falsifying) - 1)
	for _, a := range falsifying {
		f.addLiteral(k, a, 1)
	}
}
