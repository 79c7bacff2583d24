package enumeration

import (
	"math"
	"math/bits"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/kernel"
	"qpbf/core/internal/model"
)

type search struct {
	*budget.Budget
	// Of the n bits, the low ones vary within a block.
	n, low int
	levels []*level
	sieve  *sieve
	// screen is nil where the codes are too few for it to pay.
	screen   *screen
	literals model.Substitution
	list     shortlist
	// found is set once the list is full.
	found bool
	// The suggestion was considered first, and must not be listed again.
	suggestion code
	suggested  bool
}

func (s *search) suggest(c code) {
	if s.sieve.objection(c) == nil {
		s.consider(c, func(l *level) int64 { return l.at(c) })
		s.suggestion, s.suggested = c, true
	}
}

// descend searches the codes that have the high bits of c.
func (s *search) descend(open int, c code) {
	s.Spend(nodeWork)
	if s.Poll() || !s.promising(open, c) {
		return
	}
	if open == screenBits && s.screen != nil && s.found {
		s.Spend(screenWork)
		if top := s.levels[0]; s.screen.bound(top.node(open, c)) > top.best+top.doubt {
			return
		}
	}
	if open == s.low {
		s.scan(c)
		return
	}
	u := open - 1
	if s.levels[0].node(open, c).fields[u] < 0 {
		c |= 1 << u
	}
	for range 2 {
		for _, l := range s.levels {
			l.ready, l.laidOut = max(l.ready, open), false
		}
		s.descend(u, c)
		c ^= 1 << u
	}
}

// promising reports whether the bound at a node is below the best energy.
func (s *search) promising(open int, c code) bool {
	if !s.found {
		return true
	}
	var lead int64
	for _, l := range s.levels {
		lead = lead<<l.rise + (l.bound(open, c) - l.best)
		if lead < -l.doubt || lead > l.doubt {
			break
		}
	}
	return lead < 0
}

// improves reports whether a code of the block has less than the best energy.
func (s *search) improves(block code, strip, place int) bool {
	if !s.found {
		return true
	}
	var lead int64
	for _, l := range s.levels {
		if !l.laidOut {
			l.layOut(s.low, block)
		}
		lead = lead<<l.rise + (l.inBlock(strip, place) - l.best)
		if lead < -l.doubt || lead > l.doubt {
			break
		}
	}
	return lead < 0
}

// The values of a level are far from both of these, so a difference from either does not overflow.
const admitAll, admitNone = 1 << (levelBits + 1), -1 << (levelBits + 1)

// filter picks the first level that varies within the block, and a limit: only
// a code whose value there is below the limit can improve.
func (s *search) filter(block code) (l *level, limit int64) {
	if !s.found {
		return s.levels[0], admitAll
	}
	var lead int64
	for _, l = range s.levels[:len(s.levels)-1] {
		lead <<= l.rise
		if !l.flat(s.low, block) {
			return l, l.best - lead + l.doubt + 1
		}
		switch lead += l.node(s.low, block).value - l.best; {
		case lead < -l.doubt:
			return l, admitAll
		case lead > l.doubt:
			return l, admitNone
		}
	}
	l = s.levels[len(s.levels)-1]
	return l, l.best - lead<<l.rise
}

// scan goes through a block. Each row that rejects a code strikes out all others that it rejects.
func (s *search) scan(block code) {
	var open codeSet
	strips := len(s.levels[0].pairs)
	for strip := range strips {
		open[strip] = math.MaxUint32 >> (stripLength - min(1<<s.low, stripLength))
	}
	s.sieve.presift(block, &open)
	if open == (codeSet{}) {
		return
	}
	l, limit := s.filter(block)
	l.layOut(s.low, block)
	s.Spend(int64(2 * strips))
	// The limit only falls, so no other strip can gain a candidate.
	for left := kernel.StripsBelow(l.pairs, &l.offsets, l.bases[:], limit); left != 0; left &= left - 1 {
		strip := bits.TrailingZeros32(left)
		if open[strip] == 0 {
			continue
		}
		s.Spend(stripLength / 2)
		for open[strip] &= allBelow(&l.pairs[strip], &l.offsets, limit-l.bases[strip]); open[strip] != 0; {
			place := bits.TrailingZeros32(open[strip])
			open[strip] &^= 1 << place
			if s.Spend(candidateWork); s.Poll() {
				return
			}
			if !s.improves(block, strip, place) {
				continue
			}
			c := block | code(strip<<stripBits|place)
			if r := s.sieve.objection(c); r != nil {
				s.sieve.strike(r, c, &open)
				continue
			}
			s.adopt(block, strip, place)
			l, limit = s.filter(block)
		}
	}
}

func (s *search) adopt(block code, strip, place int) {
	s.consider(block|code(strip<<stripBits|place), func(l *level) int64 {
		if !l.laidOut {
			l.layOut(s.low, block)
		}
		return l.inBlock(strip, place)
	})
}

// allBelow has a bit for each k at which a[k]+b[k] is below the limit.
func allBelow(a, b *[stripLength]int64, limit int64) (set uint32) {
	for k := stripLength - 1; k >= 0; k-- {
		set = set<<1 | uint32(uint64(a[k]+b[k]-limit)>>63)
	}
	return set
}
