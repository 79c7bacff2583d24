package stated

import (
	"cmp"
	"errors"
	"fmt"
	"math"
)

// The limits that apply unless a reader is given others.
const (
	DefaultMaxVariables   = 50_000_000
	DefaultMaxPairs       = 500_000_000
	DefaultMaxConstraints = 10_000_000
	DefaultMaxNonzeros    = 200_000_000
)

// Limits bound what an input, and what a lowering, may hold.
type Limits struct{ Variables, Pairs, Constraints, Nonzeros int }

// OrDefault replaces each limit that is 0.
func (l Limits) OrDefault() Limits {
	return Limits{
		cmp.Or(l.Variables, DefaultMaxVariables), cmp.Or(l.Pairs, DefaultMaxPairs),
		cmp.Or(l.Constraints, DefaultMaxConstraints), cmp.Or(l.Nonzeros, DefaultMaxNonzeros),
	}
}

// Check refuses a problem of n variables and m pairs if it is past the limits.
func (l Limits) Check(n, m uint64) error {
	if err := checkIndexed(n, l.Variables, "variables", "--max-variables"); err != nil {
		return err
	}
	if m > uint64(l.Pairs) {
		return fmt.Errorf("%d pairs are past the limit of %d (--max-pairs)", m, l.Pairs)
	}
	return nil
}

// CheckRows refuses so many constraints, with so many terms in all, if they are past the limits.
func (l Limits) CheckRows(rows, nonzeros uint64) error {
	if err := checkIndexed(rows, l.Constraints, "constraints", "--max-constraints"); err != nil {
		return err
	}
	return checkIndexed(nonzeros, l.Nonzeros, "non-zeros in constraints", "--max-nonzeros")
}

// checkIndexed is for things that 32 bits must count. It names the flag only where that can help.
func checkIndexed(count uint64, limit int, things, flag string) error {
	switch {
	case count > math.MaxInt32:
		return fmt.Errorf("%d %s are more than the %d that a problem can hold", count, things, math.MaxInt32)
	case count > uint64(limit):
		return fmt.Errorf("%d %s are past the limit of %d (%s)", count, things, limit, flag)
	}
	return nil
}

// A Size counts what a lowering holds, in numbers that cannot wrap around. A term
// of a higher degree counts as a pair for each factor, and where a variable has
// more than two labels, a forbidden combination counts as a constraint.
type Size struct {
	Variables, Pairs, Constraints, Nonzeros float64
	// Entries counts those of a table, and the labels of a factor, once for each use: lowering reads them all.
	Entries float64
}

func (s *Size) add(other Size) {
	*s = Size{s.Variables + other.Variables, s.Pairs + other.Pairs, s.Constraints + other.Constraints, s.Nonzeros + other.Nonzeros, s.Entries + other.Entries}
}

// ErrTooLarge marks a limit that was passed by what a model would become, and not by its own counts.
var ErrTooLarge = errors.New("as a quadratic binary problem the model is too large")

func (l Limits) checkSize(s Size) error {
	count := func(x float64) uint64 { return uint64(min(x, math.MaxInt64/2)) }
	if err := l.Check(count(s.Variables), count(s.Pairs)); err != nil {
		return fmt.Errorf("%w: %w", ErrTooLarge, err)
	}
	if err := l.CheckRows(count(s.Constraints), count(s.Nonzeros)); err != nil {
		return fmt.Errorf("%w: with those for forbidden entries, products and groups of labels, %w", ErrTooLarge, err)
	}
	// The entries of unary tables take no pairs.
	if s.Entries > float64(l.Pairs)+float64(l.Variables) {
		return fmt.Errorf("%w: %w", ErrTooLarge, l.TooManyEntries(s.Entries))
	}
	return nil
}

// TooManyEntries is the error for tables that pass the limit on pairs.
func (l Limits) TooManyEntries(entries float64) error {
	return fmt.Errorf("the tables have %.6g entries, each of which may take a pair in the encoding, and that is past the limit of %d (--max-pairs)", entries, l.Pairs)
}
