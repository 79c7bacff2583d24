package scan

import (
	"bytes"
	"math"
	"math/big"
	"regexp"

	"qpbf/core"
	"qpbf/internal/exact"
	"qpbf/internal/stated"
)

const (
	// largestExact is the size up to which a float64 holds every integer.
	largestExact = 1 << 53
	// From leastCoarse on, rounding a number may lose more than noise, unless it has at most heldDigits.
	leastCoarse, heldDigits = 1 << 38, 15
	// A term is large from LeastLarge on, or once all before it add up to mostTotal.
	LeastLarge, mostTotal = 1 << 40, 1 << 51
	// mostDigits keeps an exact number quick to work with. It is past what any finite float64 has.
	mostDigits = 400
)

var plainInteger = regexp.MustCompile(`^[-+]?\d+([.,]0*)?$`)

// losesDigits reports whether word is an integer in full, and neither value nor the shortest decimal for it, padded with zeros.
func losesDigits(word []byte, value float64) bool {
	if !plainInteger.Match(word) {
		return false
	}
	written := exactly(word)
	return written == nil || written.Cmp(exact.Value(value)) != 0 && written.Cmp(exact.Shortest(value)) != 0
}

// exactly is nil if the number is too long, or not decimal.
func exactly(word []byte) *big.Rat {
	if len(word) > mostDigits || bytes.ContainsAny(word, "xX") {
		return nil
	}
	value, _ := new(big.Rat).SetString(respelling.Replace(string(word)))
	return value
}

// A Long is a number that may have more digits than a float64 holds. It is the sum of [exact.Pieces].
type Long struct {
	Head float64
	// Rest is nil for nearly every number.
	Rest []float64
}

// LongOf takes a decimal.
func LongOf(value *big.Rat) Long {
	pieces := exact.Pieces(value)
	switch len(pieces) {
	case 0:
		return Long{}
	case 1:
		return Long{Head: pieces[0]}
	}
	return Long{pieces[0], pieces[1:]}
}

// Pieces yields the head, and then the rest.
func (n Long) Pieces(yield func(float64) bool) {
	for k, more := 0, yield(n.Head); more && k < len(n.Rest); k++ {
		more = yield(n.Rest[k])
	}
}

// Piece is the k-th, which is 0 after the last.
func (n Long) Piece(k int) float64 {
	switch {
	case k == 0:
		return n.Head
	case k <= len(n.Rest):
		return n.Rest[k-1]
	}
	return 0
}

// Value is what a finite number stands for.
func (n Long) Value() *big.Rat {
	value := new(big.Rat)
	for piece := range n.Pieces {
		value.Add(value, exact.Value(piece))
	}
	return value
}

// Nearest is the number as rounded.
func (n Long) Nearest() float64 {
	if n.Rest == nil {
		return n.Head
	}
	nearest, _ := n.Value().Float64()
	return nearest
}

// Less compares two finite numbers.
func (n Long) Less(other Long) bool {
	if n.Rest == nil && other.Rest == nil {
		return n.Head < other.Head
	}
	return n.Value().Cmp(other.Value()) < 0
}

// Times is the exact product. That of a noisy number is rounded, and so stays one.
func (n Long) Times(factor float64) Long {
	product := n.Head * factor
	switch {
	case n.Rest == nil && math.Abs(factor) == 1, product == 0, !(math.Abs(product) < math.MaxFloat64/2):
		return Long{Head: product}
	case n.Rest == nil && (math.Abs(product) < largestExact && exact.IsInteger(n.Head) && exact.IsInteger(factor) || exact.Noisy(n.Head) || exact.Noisy(factor)):
		return Long{Head: product}
	}
	value := n.Value()
	return LongOf(value.Mul(value, exact.Value(factor)))
}

// ParseLong is [Scanner.ParseFloat] without the rounding of a large number.
func (s *Scanner) ParseLong(what string, word []byte) Long {
	value, err := nearest(word)
	if err != nil {
		s.Fail("%s %w", what, err)
	}
	if size := math.Abs(value); size < leastCoarse || size < largestExact && len(word) <= heldDigits {
		return Long{Head: value}
	}
	written := exactly(word)
	if written == nil && len(word) > mostDigits {
		s.Fail("%s %s has more than %d digits", what, Quote(word), mostDigits)
	}
	if written != nil {
		if lost, _ := new(big.Rat).Sub(written, exact.Value(value)).Float64(); math.Abs(lost) > exact.MostNoise {
			return LongOf(written)
		}
	}
	return Long{Head: value}
}

// isLarge counts w towards the total, unless it is large.
func (t *Terms) isLarge(w float64) bool {
	size := math.Abs(w)
	if size >= LeastLarge || t.total >= mostTotal {
		return size != 0
	}
	t.total += size
	return false
}

// addLarge completes the function of the other terms.
func (t *Terms) addLarge(moderate *core.Function) (*core.Function, error) {
	var constant exact.Sum
	constant.Add(moderate.Constant())
	for _, term := range t.large {
		t.add(term)
		constant.Add(term.e[0])
	}
	f, err := t.builder.Build()
	if err != nil {
		return nil, err
	}
	if constant.Add(-f.Constant()); t.builder.Rounding() > 0 || constant.Nearest() != 0 {
		t.rounded, t.moderate = f, moderate
	}
	return f, nil
}

// Unround moves the large terms from the function of p to the [Terms.Model], if they made it round.
func (t *Terms) Unround(p *core.Problem) {
	if t.rounded == nil || t.rounded != p.Function || !t.s.OK() {
		return
	}
	m := t.Model()
	p.Function, t.rounded = t.moderate, nil
	for _, term := range t.large {
		if err := addTable(m, term); err != nil {
			t.s.FailAt(0, "%w", err)
		}
	}
}

func addTable(m *stated.Model, term table) error {
	switch u, v := int(term.u), int(term.v); {
	case u < 0:
		return m.AddDense(nil, term.e[:1])
	case u == v:
		return m.AddDense([]int{u}, []float64{term.e[0], term.e[3]})
	default:
		return m.AddDense([]int{u, v}, term.e[:])
	}
}

// Finish makes a model of a problem whose function was rounded as it was built, if its reader has not.
func (s *Scanner) Finish(p *core.Problem) {
	if t := s.built; t != nil && t.rounded != nil && t.rounded == p.Function {
		t.Attach(p)
	}
	s.built = nil
}
