package core

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"math"
	"slices"
)

// A Ranking is what a search for several answers found. Read it through [Problem.Solutions].
type Ranking struct {
	// Wanted is how many were asked for, and Distance in how many of the source's variables each two must differ.
	Wanted, Distance int
	Labelings        []Labeling
	// Proven is set when each is the best that is far enough from those before it,
	// and there are fewer than were wanted only if no more exist. It lasts as long as the question.
	Proven bool
}

// A Solution is a feasible labeling and its energy.
type Solution struct {
	Labeling Labeling
	Energy   float64
}

// Solutions scores the ranking of a valid problem, and lists it best first. It
// leaves out what is no longer feasible, and takes in the problem's labeling if
// that has since become better. Without a ranking it is nil.
func (p *Problem) Solutions() (solutions []Solution, proven bool) {
	r := p.Ranking
	if r == nil {
		return nil, false
	}
	var scored []Solution
	for _, x := range append(slices.Clip(r.Labelings), p.Labeling) {
		if energy := p.Energy(x); energy < math.Inf(1) && (p.Source.Ceiling == nil || energy < *p.Source.Ceiling) {
			scored = append(scored, Solution{x, energy})
		}
	}
	slices.SortStableFunc(scored, func(a, b Solution) int { return cmp.Compare(a.Energy, b.Energy) })
	solutions, spread := []Solution{}, p.Spread(r.Distance)
	for _, s := range scored {
		if len(solutions) < r.Wanted && spread.Admits(s.Labeling) {
			solutions = append(solutions, s)
			spread.Add(s.Labeling)
		}
	}
	return solutions, r.Proven && p.fixingsHold()
}

func (r *Ranking) check(n int) error {
	if r == nil {
		return nil
	}
	if r.Wanted < 1 || r.Distance < 1 {
		return fmt.Errorf("a ranking needs at least 1 solution and a distance of at least 1, not %d and %d", r.Wanted, r.Distance)
	}
	for _, x := range r.Labelings {
		if err := checkLabeling("solution", x, n); err != nil {
			return err
		}
	}
	return nil
}

// A Spread is some labelings of one problem that keep a distance, counted in the source's own variables.
type Spread struct {
	// Mirrored is set if the distance is above 1, and exchanging 0 and 1 changes
	// nothing in the problem. A labeling must then keep it from the others' mirror images too.
	Mirrored bool

	source   Source
	distance int
	members  []Labeling
	seen     map[string]bool
}

// Spread is empty at first.
func (p *Problem) Spread(distance int) *Spread {
	plain := p.Function != nil && len(p.Evidence)+len(p.Forbidden)+len(p.Constraints)+len(p.Source.Encoding)+len(p.Source.Hidden) == 0
	return &Spread{Mirrored: distance > 1 && plain && p.Function.symmetric(), source: p.Source, distance: distance, seen: map[string]bool{}}
}

// Add makes x a member.
func (s *Spread) Add(x Labeling) {
	if s.distance > 1 {
		s.members = append(s.members, x)
	}
	s.seen[s.key(x)] = true
}

// Admits reports whether x is far enough from every member.
func (s *Spread) Admits(x Labeling) bool {
	if s.distance == 1 {
		return !s.seen[s.key(x)]
	}
	return !slices.ContainsFunc(s.members, func(member Labeling) bool {
		differences := s.differences(x, member)
		return differences < s.distance || s.Mirrored && len(x)-differences < s.distance
	})
}

func (s *Spread) key(x Labeling) string {
	if len(s.source.Encoding) == 0 {
		return string(x[:s.source.Own(len(x))])
	}
	var key []byte
	for _, v := range s.source.Encoding {
		key = binary.AppendVarint(key, v.Value(x))
	}
	return string(key)
}

func (s *Spread) differences(x, y Labeling) (count int) {
	for _, v := range s.source.Encoding {
		if v.Value(x) != v.Value(y) {
			count++
		}
	}
	if len(s.source.Encoding) == 0 {
		for u := range s.source.Own(len(x)) {
			count += int(x[u] ^ y[u])
		}
	}
	return count
}

// symmetric reports whether every labeling has the energy of its mirror image, up to rounding.
func (f *Function) symmetric() bool {
	pulls, sizes := slices.Clone(f.linear), make([]float64, f.N())
	for u := 0; u < f.N() && f.Form() == Product; u++ {
		others, weights := f.Row(u)
		for k, v := range others {
			half := weights[k] / 2
			pulls[u], pulls[v], sizes[u], sizes[v] = pulls[u]+half, pulls[v]+half, sizes[u]+math.Abs(half), sizes[v]+math.Abs(half)
		}
	}
	for u, pull := range pulls {
		if math.Abs(pull) > 1e-12*sizes[u] {
			return false
		}
	}
	return true
}
