package scan

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"math/bits"
	"regexp"
	"strconv"
	"strings"
)

// ErrNotNumber marks a word that does not even look like a number.
var ErrNotNumber = errors.New("is not a number")

var (
	powersOfTen = [...]uint64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19}
	thousands   = regexp.MustCompile(`^[-+]?[1-9]\d{0,2},\d{3}$`)
	respelling  = strings.NewReplacer("d", "e", "D", "e", ",", ".")
)

// shortDecimal parses the number at the start of text, if it has no exponent
// and at most 19 digits, and is below 2^53. It returns the length, or 0.
func shortDecimal(text []byte) (value float64, length int) {
	if len(text) == 0 {
		return 0, 0
	}
	// Signs are as good as random, so this must compile without a branch.
	first := 0
	if text[0] == '-' {
		first = 1
	}
	digits, k := addDigits(0, text, first)
	count, decimals := k-first, 0
	if k < len(text) && text[k] == '.' {
		point := k
		digits, k = addDigits(digits, text, k+1)
		decimals = k - point - 1
	}
	if count += decimals; count == 0 || count >= len(powersOfTen) {
		return 0, 0
	}
	if value = float64(digits); decimals > 0 && digits > 0 {
		value = quotient(digits, powersOfTen[decimals])
	}
	if value >= largestExact {
		return 0, 0
	}
	return math.Float64frombits(math.Float64bits(value) | uint64(first)<<63), k
}

func addDigits(digits uint64, text []byte, k int) (_ uint64, next int) {
	for ; uint(k) < uint(len(text)) && text[k]-'0' <= 9; k++ {
		digits = digits*10 + uint64(text[k]-'0')
	}
	return digits, k
}

// quotient is a/b, correctly rounded. It finds 62 or 63 bits, and marks any
// remainder in the lowest, so the conversion to float64 is the only rounding.
func quotient(a, b uint64) float64 {
	shiftA, shiftB := bits.LeadingZeros64(a), bits.LeadingZeros64(b)
	a, b = a<<shiftA, b<<shiftB
	q, remainder := bits.Div64(a>>2, a<<62, b)
	const exponentBias, exponentShift = 1023, 52
	return float64(int64(q|min(remainder, 1))) * math.Float64frombits(uint64(exponentBias+shiftB-shiftA-62)<<exponentShift)
}

// Number parses a finite number. It takes Fortran's exponents, and a decimal
// comma that cannot be a thousands separator. It refuses an integer that it would have to round.
func Number(word []byte) (float64, error) {
	value, err := nearest(word)
	if err == nil && math.Abs(value) >= largestExact && losesDigits(word, value) {
		return 0, fmt.Errorf("%s has more digits than a float64 holds, and would become %.0f: rescale the model, or write it as lp, mps or opb, which are read exactly", Quote(word), value)
	}
	return value, err
}

// nearest is [Number], but rounds any.
func nearest(word []byte) (float64, error) {
	if value, length := shortDecimal(word); length == len(word) && length > 0 {
		return value, nil
	}
	value, err := strconv.ParseFloat(string(word), 64)
	if errors.Is(err, strconv.ErrSyntax) {
		if thousands.Match(word) {
			return 0, fmt.Errorf("%s is ambiguous: write it with a decimal point, or without the comma", Quote(word))
		}
		value, err = strconv.ParseFloat(respelling.Replace(string(word)), 64)
	}
	switch {
	case errors.Is(err, strconv.ErrSyntax) || bytes.IndexByte(word, '_') >= 0:
		return 0, fmt.Errorf("%s %w", Quote(word), ErrNotNumber)
	case err != nil:
		return 0, fmt.Errorf("%s overflows", Quote(word))
	case math.IsNaN(value) || math.IsInf(value, 0):
		return 0, fmt.Errorf("%s is not finite", Quote(word))
	}
	return value, nil
}

// IsNumber reports whether word is meant as a number, even a bad one.
func IsNumber(word string) bool {
	_, err := Number([]byte(word))
	return !errors.Is(err, ErrNotNumber)
}

// Float takes a finite number.
func (s *Scanner) Float(what string) float64 { return s.ParseFloat(what, s.Word(what)) }

// ParseFloat is Float for a word that was already taken.
func (s *Scanner) ParseFloat(what string, word []byte) float64 {
	value, err := Number(word)
	if err != nil {
		s.Fail("%s %w", what, err)
	}
	return value
}

// AppendCounts is the fast path for a line of labels. It takes words for as long as they are a few digits and one blank.
func (s *Scanner) AppendCounts(numbers []float64) []float64 {
	const mostDigits = 9
	text, from, count := s.rest, 0, 0
	for k, c := range text {
		if c-'0' <= 9 && k-from < mostDigits {
			count = 10*count + int(c-'0')
		} else if c == ' ' && k > from {
			numbers, from, count = append(numbers, float64(count)), k+1, 0
		} else {
			break
		}
	}
	s.rest = skipBlanks(text[from:])
	return numbers
}

// Count takes an integer that is not negative. NumPy writes those as 1.0e+00.
func (s *Scanner) Count(what string) int { return s.ParseCount(what, s.Word(what)) }

// ParseCount is Count for a word that was already taken.
func (s *Scanner) ParseCount(what string, word []byte) int {
	value := s.ParseFloat(what, word)
	switch {
	case value < 0 || value != math.Trunc(value):
		s.Fail("%s %s is not an integer of at least 0", what, Quote(word))
	case value > min(1<<53, math.MaxInt):
		s.Fail("%s %s is too large", what, Quote(word))
	default:
		return int(value)
	}
	return 0
}

// Index takes one of n variables that are numbered from base, and numbers it from 0.
func (s *Scanner) Index(base, n int) int { return s.ParseIndex(s.Word("the index"), base, n) }

// ParseIndex is Index for a word that was already taken.
func (s *Scanner) ParseIndex(word []byte, base, n int) int {
	index := s.ParseCount("the index", word)
	if uint(index-base) >= uint(n) {
		s.Fail("the index %d is out of range: there are %d variables, numbered from %d", index, n, base)
		return 0
	}
	return index - base
}

// Triple reads a line "i j w" and checks its indices as Index does. It
// reports false at the end of the input or after an error.
func (s *Scanner) Triple(base, n int) (u, v int, w float64, ok bool) {
	if u, v, w, ok = s.PlainTriple("", base, n); ok || !s.Next() {
		return u, v, w, ok
	}
	u, v, w = s.RestOfTriple(base, n)
	return u, v, w, s.err == nil
}

// RestOfTriple takes "i j w" as the last words of the current line.
func (s *Scanner) RestOfTriple(base, n int) (u, v int, w float64) {
	u, v, w = s.Index(base, n), s.Index(base, n), s.Float("the weight")
	s.End()
	return u, v, w
}

// PlainTriple is the fast path for a line of prefix and "i j w" as programs
// write it. Given anything else, errors too, it takes nothing and reports false.
func (s *Scanner) PlainTriple(prefix string, base, n int) (u, v int, w float64, ok bool) {
	text := s.buffer[s.at:s.end]
	if s.afterCR && len(text) > 0 && text[0] == '\n' {
		text = text[1:]
	}
	if s.repeated || s.err != nil || prefix != "" && (len(text) < len(prefix) || string(text[:len(prefix)]) != prefix) {
		return 0, 0, 0, false
	}
	u, k := plainIndex(text, skipSpaces(text, len(prefix)))
	v, k = plainIndex(text, k)
	w, length := shortDecimal(text[k:])
	if k+length < len(text) && text[k+length] > ' ' {
		word, _ := cutWord(text[k:])
		var err error
		if w, err = Number(word); err != nil || bytes.IndexByte(word, ',') >= 0 {
			return 0, 0, 0, false
		}
		length = len(word)
	}
	k = skipSpaces(text, k+length)
	u, v = u-base, v-base
	if length == 0 || k == len(text) || text[k] != '\n' && text[k] != '\r' || uint(u) >= uint(n) || uint(v) >= uint(n) {
		return 0, 0, 0, false
	}
	s.at, s.afterCR = s.end-len(text)+k+1, text[k] == '\r'
	s.line++
	return u, v, w, true
}

// plainIndex parses up to nine digits and the blanks after them, or gives -1.
func plainIndex(text []byte, from int) (index, next int) {
	digits, k := addDigits(0, text, from)
	if next = skipSpaces(text, k); next == k || uint(k-from-1) >= 9 {
		return -1, next
	}
	return int(digits), next
}

func skipSpaces(text []byte, k int) int {
	for uint(k) < uint(len(text)) && (text[k] == ' ' || text[k] == '\t') {
		k++
	}
	return k
}
