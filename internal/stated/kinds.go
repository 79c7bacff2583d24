package stated

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// terms are all of a model's terms of one kind. Only check may be called before they are known to be sound.
type terms interface {
	// kind starts the names of their arrays.
	kind() string
	// fields are the lists in which they are held, and so stored.
	fields() []field
	// check may also derive what is not stored.
	check(*domains) error
	// degree is the most variables that one of them joins.
	degree() int
	// addEnergy adds theirs at these values, without rounding.
	addEnergy(s *sum, d *domains, values []int64)
	// eachRange says what each of them can add.
	eachRange(d *domains, visit func(termRange))
	// mapped is a copy in which each number w is change(w).
	mapped(change func(w float64) float64) terms
	// count adds the size of their lowering to l.size, in far less time and memory than that would take. See l.rough.
	count(l *lowering)
	// lower states them on bits. It leaves l.size alone or adds what count does.
	lower(l *lowering)
}

// A termRange says that a term adds one of some numbers, or forbids the labeling, times an integer.
// That is least, and greatest, at some of the corners, each of which is two factors. A visit must keep neither list.
type termRange struct {
	numbers []float64
	corners [][2]float64
}

// The corners of a term that is added always, where it holds, and with either sign.
var (
	always    = [][2]float64{{1, 1}}
	offOrOn   = [][2]float64{{0, 1}, {1, 1}}
	eitherWay = [][2]float64{{-1, 1}, {1, 1}}
)

func visitEach(weights []float64, corners [][2]float64, visit func(termRange)) {
	for k := range weights {
		visit(termRange{weights[k : k+1], corners})
	}
}

func mapAll(numbers []float64, change func(float64) float64) []float64 {
	changed := slices.Clone(numbers)
	for k, w := range numbers {
		if !forbids(w) {
			changed[k] = change(w)
		}
	}
	return changed
}

// kinds makes empty terms of each kind.
var kinds = []func() terms{
	func() terms { return new(Products) },
	func() terms { return new(Monomials) },
	func() terms { return new(Spins) },
	func() terms { return new(Tables) },
	func() terms { return new(Unaries) },
	func() terms { return new(Neighbours) },
	func() terms { return new(Squares) },
	func() terms { return new(Gaussians) },
}

// Terms returns the model's terms of the kind T, to which more can be added until the model is attached.
func Terms[T any, P interface {
	*T
	terms
}](m *Model) P {
	for _, t := range m.terms {
		if found, ok := t.(P); ok {
			return found
		}
	}
	added := P(new(T))
	m.terms = append(m.terms, added)
	return added
}

var errLengths = errors.New("the lengths of the arrays do not fit each other")

// largestWeight is what a function's coefficients may add up to.
const largestWeight = 1e280

func checkWeights(weights ...float64) error {
	for _, w := range weights {
		if !(math.Abs(w) <= largestWeight) {
			return fmt.Errorf("the weight %v overflows: it must be finite, with a size of at most %g", w, largestWeight)
		}
	}
	return nil
}

// checkLengths checks that count pieces with these lengths fill a list of total entries.
func checkLengths(lengths []int32, count, total int) error {
	for _, length := range lengths {
		if total -= int(length); length < 0 {
			return errLengths
		}
	}
	if total != 0 || len(lengths) != count {
		return errLengths
	}
	return nil
}

func longest(lengths []int32) (most int) {
	for _, length := range lengths {
		most = max(most, int(length))
	}
	return most
}
