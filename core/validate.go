package core

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
)

// Validate checks that the fields fit the function and each other. It cannot
// check that a bound or a fixing is true.
func (p *Problem) Validate() error {
	check := p.checkLowered
	if p.unlowered() {
		check = p.checkUnlowered
	}
	if err := check(); err != nil {
		return err
	}
	if p.LowerBound != nil && (math.IsNaN(*p.LowerBound) || math.IsInf(*p.LowerBound, 0)) {
		return fmt.Errorf("the lower bound %v is not finite", *p.LowerBound)
	}
	return nil
}

func (p *Problem) checkLowered() error {
	if err := p.checkQuestion(); err != nil {
		return err
	}
	n := p.Function.N()
	for _, err := range []error{
		p.Source.checkHidden(n), p.Source.check(n), p.Source.checkEncoding(n),
		checkLabeling("labeling", p.Labeling, n), checkLabeling("flipping", p.Flips, n), p.Ranking.check(n), p.checkFixings(), p.checkConflict(),
	} {
		if err != nil {
			return err
		}
	}
	return nil
}

func (p *Problem) checkFunction() error {
	if p == nil || p.Function == nil {
		return errors.New("the problem has no function")
	}
	return nil
}

func (p *Problem) checkQuestion() error {
	if err := p.checkFunction(); err != nil {
		return err
	}
	for _, a := range p.Evidence {
		if err := p.checkAssignment(a); err != nil {
			return fmt.Errorf("evidence: %w", err)
		}
	}
	for _, c := range p.Forbidden {
		for _, a := range c {
			if err := p.checkAssignment(a); err != nil {
				return fmt.Errorf("forbidden combination: %w", err)
			}
		}
	}
	for k, c := range p.Constraints {
		if err := c.check(p.Function.N()); err != nil {
			return fmt.Errorf("constraint %s: %w", cmp.Or(c.Name, strconv.Itoa(k)), err)
		}
	}
	return nil
}

func (s Source) check(n int) error {
	switch own := s.Own(n); {
	case s.Ceiling != nil && !(math.Abs(*s.Ceiling) <= math.MaxFloat64):
		return fmt.Errorf("the ceiling %v is not finite", *s.Ceiling)
	case !(s.Scale >= 0) || math.IsInf(s.Scale, 0):
		return fmt.Errorf("the scale %v is not a positive number", s.Scale)
	case s.Names != nil && len(s.Names) != n:
		return fmt.Errorf("there are %d names for %d variables", len(s.Names), n)
	case s.Width == 0 && s.Height == 0:
		return nil
	case s.Width <= 0 || s.Height <= 0 || own%s.Width != 0 || own/s.Width != s.Height:
		return fmt.Errorf("an image of %d×%d pixels does not fit %d variables", s.Width, s.Height, own)
	}
	return nil
}

func checkLabeling(what string, x Labeling, n int) error {
	if x != nil && len(x) != n {
		return fmt.Errorf("the %s has %d values for %d variables", what, len(x), n)
	}
	if u := slices.IndexFunc(x, func(value uint8) bool { return value > 1 }); u >= 0 {
		return fmt.Errorf("the %s gives variable %d the value %d, not 0 or 1", what, u, x[u])
	}
	return nil
}

func (p *Problem) checkAssignment(a Assignment) error { return a.check(p.Function.N()) }

func (a Assignment) check(n int) error {
	if a.Variable < 0 || a.Variable >= n {
		return fmt.Errorf("variable %d is out of range: there are %d, numbered from 0", a.Variable, n)
	}
	if a.Value > 1 {
		return fmt.Errorf("variable %d has the value %d, not 0 or 1", a.Variable, a.Value)
	}
	return nil
}

func (p *Problem) checkFixings() error {
	fixed, merged := p.Fixed, p.Merged
	if !p.fixingsHold() {
		fixed, merged = nil, nil // Nothing will use them.
	}
	if len(p.Evidence)+len(fixed)+len(merged) == 0 {
		return nil
	}
	taken := make([]Assignment, len(merged))
	for k, m := range merged {
		taken[k].Variable = m.Variable
	}
	seen := make([]bool, p.Function.N())
	for _, list := range [][]Assignment{p.Evidence, fixed, taken} {
		for _, a := range list {
			if uint(a.Variable) >= uint(len(seen)) || a.Value > 1 {
				return fmt.Errorf("fixing: %w", p.checkAssignment(a))
			}
			if seen[a.Variable] {
				return fmt.Errorf("variable %d is fixed or merged twice", a.Variable)
			}
			seen[a.Variable] = true
		}
	}
	for _, m := range merged {
		if m.Into < 0 || m.Into >= len(seen) || seen[m.Into] {
			return fmt.Errorf("variable %d is merged into %d, which is not a free variable", m.Variable, m.Into)
		}
	}
	return nil
}
