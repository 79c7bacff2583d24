package stated

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// largestValue bounds an integer and its span, so that a float64 holds each value.
const largestValue = 1<<53 - 1

// A Domain is the values from Lowest to Highest.
type Domain struct {
	Lowest, Highest int64
	// Labels is set if the values are labels, from 0, which tables may be on.
	Labels bool
}

// Bit is the domain of a binary variable, which also counts as two labels.
var Bit = Domain{Highest: 1}

// Labels is the domain of so many labels.
func Labels(count int) Domain { return Domain{Highest: int64(count) - 1, Labels: count != 2} }

// isBit reports whether the variable is one bit of a lowering. So is one with a single label.
func (d Domain) isBit() bool { return d.Lowest == 0 && (d.Highest == 1 || d.Labels && d.Highest == 0) }

func (d Domain) oneHot() bool { return d.Labels && d.Highest > 1 }

// Check says why there cannot be such a variable.
func (d Domain) Check() error {
	switch {
	case d.Labels && (d.Lowest != 0 || d.Highest < 0 || d.Highest >= math.MaxInt32):
		return fmt.Errorf("cannot have %d labels from %d: it needs from 1 to %d, numbered from 0", d.Highest-d.Lowest+1, d.Lowest, math.MaxInt32)
	case d.Lowest > d.Highest:
		return fmt.Errorf("has no value from %d to %d", d.Lowest, d.Highest)
	case d.Lowest < -largestValue || d.Highest > largestValue || d.Highest-d.Lowest > largestValue:
		return errors.New("must keep its values, and the distance between them, below 2^53")
	}
	return nil
}

// domains are those of n variables. The lists are nil while all are bits.
type domains struct {
	n               int
	lowest, highest []float64
	labels          []int32
	// shape, unless it is nil, stands for the lists. It has the sizes of a [Grid], and last its number of labels.
	shape   []int32
	origins origins
}

// N is the number of variables.
func (d *domains) N() int { return d.n }

// AddVariable returns the new variable's number.
func (d *domains) AddVariable(domain Domain) int {
	if d.labels == nil && domain != Bit {
		d.lowest, d.highest, d.labels = make([]float64, d.n), slices.Repeat([]float64{1}, d.n), make([]int32, d.n)
	}
	if d.labels != nil {
		d.lowest, d.highest, d.labels = append(d.lowest, float64(domain.Lowest)), append(d.highest, float64(domain.Highest)), append(d.labels, mark(domain.Labels))
	}
	d.n++
	return d.n - 1
}

// GrowBits raises the number of variables, all of which are bits, to at least n.
func (d *domains) GrowBits(n int) { d.n = max(d.n, n) }

// Domain is that of variable u.
func (d *domains) Domain(u int) Domain {
	if d.shape != nil {
		return Labels(int(d.shape[len(d.shape)-1]))
	}
	if d.labels == nil {
		return Bit
	}
	return Domain{int64(d.lowest[u]), int64(d.highest[u]), d.labels[u] != 0}
}

// LabelCount is for a variable that tables may be on.
func (d *domains) LabelCount(u int) int { return int(d.Domain(u).Highest) + 1 }

// Encoded reports whether some variable is no bit, as one whose steps are fractions is not.
func (d *domains) Encoded() bool {
	if d.origins.isScaled() {
		return true
	}
	if d.shape != nil {
		return d.n > 0 && !d.Domain(0).isBit()
	}
	for u := range d.labels {
		if !d.Domain(u).isBit() {
			return true
		}
	}
	return false
}

func (d *domains) check() error {
	if d.labels == nil && d.lowest == nil && d.highest == nil {
		return d.checkShape()
	}
	if d.shape != nil {
		return errors.New("variables on a grid cannot have domains of their own")
	}
	if len(d.lowest) != d.n || len(d.highest) != d.n || len(d.labels) != d.n {
		return fmt.Errorf("the domains must have one entry for each of the %d variables", d.n)
	}
	for u := range d.n {
		if !isInteger(d.lowest[u]) || !isInteger(d.highest[u]) {
			return fmt.Errorf("variable %d needs integer bounds with sizes below 2^53, not %v and %v", u, d.lowest[u], d.highest[u])
		}
		if err := d.Domain(u).Check(); err != nil {
			return fmt.Errorf("variable %d %w", u, err)
		}
	}
	return nil
}

func isInteger(x float64) bool { return x == math.Trunc(x) && math.Abs(x) <= largestValue }

func checkIndex(u, n int) error {
	if u < 0 || u >= n {
		return fmt.Errorf("variable %d is out of range: there are %d, numbered from 0", u, n)
	}
	return nil
}

func (d *domains) checkBit(u int) error {
	if err := checkIndex(u, d.n); err != nil || d.Domain(u).isBit() {
		return err
	}
	return fmt.Errorf("variable %d is not a bit", u)
}

func (d *domains) checkValue(u int, value float64) error {
	if err := checkIndex(u, d.n); err != nil {
		return err
	}
	if domain := d.Domain(u); !isInteger(value) || int64(value) < domain.Lowest || int64(value) > domain.Highest {
		return fmt.Errorf("variable %d cannot have the value %v: it is an integer from %d to %d", u, value, domain.Lowest, domain.Highest)
	}
	return nil
}
