// Package result reads and writes labelings and evidence.
package result

import (
	"qpbf/core"
	"qpbf/format/internal/scan"
)

// ReadLabeling reads a string of 0 and 1.
func ReadLabeling(s *scan.Scanner, p *core.Problem) core.Labeling {
	x := core.Labeling{}
	for s.Flow = true; s.More(); {
		for _, c := range s.Word("a value") {
			if x = append(x, c-'0'); c-'0' > 1 {
				s.Fail("variable %d has the value %q, not 0 or 1", len(x)-1, c)
			}
		}
	}
	if len(x) != p.Function.N() {
		s.Fail("the labeling has %d values for %d variables", len(x), p.Function.N())
	}
	return x
}

// ReadEvidence reads a UAI evidence file.
func ReadEvidence(s *scan.Scanner, p *core.Problem) (evidence []core.Assignment) {
	var numbers []int
	for s.Flow = true; s.More(); {
		numbers = append(numbers, s.Count("the number"))
	}
	for k := 2 - len(numbers)%2; k+1 < len(numbers); k += 2 {
		evidence = append(evidence, core.Assignment{Variable: numbers[k], Value: uint8(numbers[k+1])})
	}
	return evidence
}
