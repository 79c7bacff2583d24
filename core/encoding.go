package core

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
)

// largestValue bounds an encoded variable, so that a float64 holds each of its values.
const largestValue = 1<<53 - 1

// A Variable is one of a source's own integer variables, as the function's
// variables encode it. Its value is Lowest plus the sum of Bits.
type Variable struct {
	Name   string
	Lowest int64
	// Bits have integer weights of at least 1, unless there is one for each label:
	// then they are 0, 1, 2 and so on, and a constraint makes exactly one of the
	// bits 1. No two variables share a bit.
	Bits []Term
}

// OneHot reports whether the variable has a bit for each label.
func (v Variable) OneHot() bool { return len(v.Bits) > 0 && v.Bits[0].Weight == 0 }

// Span is the distance from the variable's lowest value to its highest.
func (v Variable) Span() (distance int64) {
	if v.OneHot() {
		return int64(len(v.Bits) - 1)
	}
	for _, bit := range v.Bits {
		distance += int64(bit.Weight)
	}
	return distance
}

// Value decodes the variable from a labeling of the function.
func (v Variable) Value(x Labeling) int64 {
	value := v.Lowest
	for _, bit := range v.Bits {
		if uint(bit.Variable) < uint(len(x)) && x[bit.Variable] == 1 {
			if value += int64(bit.Weight); v.OneHot() {
				break
			}
		}
	}
	return value
}

// Encode gives each bit a label so that the variable has the value, and reports
// whether it could. It takes the heaviest bits first, which finds every value of
// a binary or a unary encoding.
func (v Variable) Encode(value int64) (bits []Assignment, ok bool) {
	if value < v.Lowest {
		return nil, false
	}
	rest := value - v.Lowest
	if v.OneHot() {
		return v.encodeLabel(rest)
	}
	for _, bit := range slices.SortedStableFunc(slices.Values(v.Bits), func(a, b Term) int { return cmp.Compare(b.Weight, a.Weight) }) {
		a := Assignment{Variable: bit.Variable}
		if weight := int64(bit.Weight); weight <= rest {
			a.Value, rest = 1, rest-weight
		}
		bits = append(bits, a)
	}
	if rest != 0 {
		return nil, false
	}
	return bits, true
}

func (v Variable) encodeLabel(label int64) (bits []Assignment, ok bool) {
	if label < 0 || label >= int64(len(v.Bits)) {
		return nil, false
	}
	for _, bit := range v.Bits {
		bits = append(bits, Assignment{Variable: bit.Variable})
	}
	bits[label].Value = 1
	return bits, true
}

// withOneLabelEach leaves each one-hot variable the cheapest of the labels that x gives it, or of all if it has none.
func (p *Problem) withOneLabelEach(x Labeling) Labeling {
	settled := x
	for _, v := range p.Source.Encoding {
		if !v.OneHot() {
			continue
		}
		given := 0
		for _, bit := range v.Bits {
			given += int(x[bit.Variable])
		}
		if given == 1 {
			continue
		}
		chosen := slices.MinFunc(v.Bits, func(a, b Term) int {
			return cmp.Or(cmp.Compare(x[b.Variable], x[a.Variable]), cmp.Compare(p.Function.linear[a.Variable], p.Function.linear[b.Variable]))
		})
		settled = detached(settled, x)
		for _, bit := range v.Bits {
			settled[bit.Variable] = 0
		}
		settled[chosen.Variable] = 1
	}
	return settled
}

// Own is the number of the source's own variables, given that of the function's.
func (s Source) Own(n int) int {
	if len(s.Encoding) > 0 {
		return len(s.Encoding)
	}
	return n - len(s.Hidden)
}

func (s Source) checkEncoding(n int) error {
	if len(s.Encoding) == 0 {
		return nil
	}
	taken := make([]bool, max(0, n-len(s.Hidden)))
	for k, v := range s.Encoding {
		if err := v.check(taken); err != nil {
			return fmt.Errorf("encoded variable %d: %w", k, err)
		}
	}
	return nil
}

// check marks the variable's bits as taken.
func (v Variable) check(taken []bool) error {
	if err := checkTerms(v.Bits, len(taken)); err != nil {
		return err
	}
	var span float64
	for k, bit := range v.Bits {
		switch {
		case v.OneHot() && bit.Weight != float64(k):
			return fmt.Errorf("a first weight of 0 asks for a bit for each label, but label %d has the weight %v", k, bit.Weight)
		case !v.OneHot() && (bit.Weight < 1 || bit.Weight != math.Trunc(bit.Weight)):
			return fmt.Errorf("the weight %v is not an integer of at least 1", bit.Weight)
		}
		if taken[bit.Variable] {
			return fmt.Errorf("the bit %d is used twice", bit.Variable)
		}
		taken[bit.Variable], span = true, span+bit.Weight
	}
	if lowest := float64(v.Lowest); max(-lowest, span, lowest+span) > largestValue {
		return errors.New("its values, and the distance between them, must stay below 2^53")
	}
	return nil
}
