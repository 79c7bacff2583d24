package format

import (
	"cmp"
	"fmt"
	"io"

	"qpbf/core"
	"qpbf/format/internal/result"
	"qpbf/format/internal/scan"
)

// ReadLabeling reads a labeling of p that another tool, or a [Writer], wrote:
// 0 and 1 or -1 and 1 in the variables' order, in any layout; a UAI MPE
// solution; a NumPy array in their shape; or lines of a name and a value, in any order. Variables without
// names are called x0, x1 and so on. name is the input's, for messages.
//
// It also reads the solution files of HiGHS, SCIP, CBC, GLPK and MIPLIB, in which a
// variable that is left out is 0. One that holds no solution is an error.
//
// If p has constraints, the labeling may also be of the penalties that a format
// without constraints got. It must then have all their slack variables too.
// Such a format may also have lost the names, so x0, x1 and so on always do.
//
// If p has encoded or hidden variables, the values are the source's own, or else
// those of all the function's. The result is always in the function's variables,
// as [core.Problem.Settle] leaves them.
func ReadLabeling(r io.Reader, name string, p *core.Problem) (x core.Labeling, err error) {
	if err := p.Lower(); err != nil {
		return nil, err
	}
	if x, err = readAnswer(r, name, p); err != nil {
		return nil, err
	}
	return p.Settle(x), nil
}

// ReadEvidence reads values for some variables of p: a UAI evidence file, or
// lines of a name and a value. Hand them to [core.Problem.Observe].
func ReadEvidence(r io.Reader, name string, p *core.Problem) ([]core.Assignment, error) {
	return readResult(r, name, p, result.ReadEvidence, nil)
}

// warningsOf passes warnings on to an input that asks for them, as that of qpbf-init does.
func warningsOf(r io.Reader, name string) func(string) {
	listener, listens := r.(interface{ Warn(message string) })
	if !listens {
		return nil
	}
	return func(message string) { listener.Warn(cmp.Or(name, "input") + ": " + message) }
}

func readResult[T any](r io.Reader, name string, p *core.Problem, read func(*scan.Scanner, *core.Problem) T, warn func(string)) (T, error) {
	var none T
	if err := cmp.Or(p.Lower(), p.Validate()); err != nil {
		return none, err
	}
	name = cmp.Or(name, "input")
	input, err := scan.Open(r, nil)
	if err != nil {
		return none, fmt.Errorf("%s: %w", name, err)
	}
	defer input.Close()
	s := scan.New(input.Text(), scan.Limits{Variables: 3 * p.Function.N()}, warn)
	found := read(s, p)
	if !s.OK() {
		return none, fmt.Errorf("%s: %w", name, s.Err())
	}
	return found, nil
}
