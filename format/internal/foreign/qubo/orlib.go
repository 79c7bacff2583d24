package qubo

import (
	"strconv"

	"qpbf/core"
	"qpbf/format/internal/foreign"
	"qpbf/format/internal/scan"
)

// OpenORLib reads the count of an OR-Library file. The result gives each of its
// mqlib blocks, named name-1, name-2 and so on, and then nil.
func OpenORLib(s *scan.Scanner, name string) func() *core.Problem {
	var count, done int
	if s.Header("the number of problems", foreign.Numbers(1)) {
		count = s.Count("the number of problems")
	}
	return func() *core.Problem {
		if done == count {
			foreign.ExpectEnd(s, count, "problems")
			return nil
		}
		if !s.Next() {
			s.Fail("the input ends after %d of the %d problems that its header counts", done, count)
			return nil
		}
		s.Again()
		done++
		p := buildTriangle(readTriangle(s, true, done == count), true)
		if !s.OK() || done < count && !atBlock(s) {
			return nil
		}
		p.Name = name + "-" + strconv.Itoa(done)
		return p
	}
}

// atBlock checks that the last block had no more entries than it counted.
func atBlock(s *scan.Scanner) bool {
	if s.Next() {
		if foreign.Numbers(3)(s.Peek()) {
			s.Fail("the problem has more entries than its header counts")
		}
		s.Again()
	}
	return s.OK()
}
