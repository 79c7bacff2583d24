package stated

import (
	"fmt"
	"math"
	"slices"

	"qpbf/core"
	"qpbf/internal/numbers"
)

// evidence lists variables, and the only value that each may have.
type evidence struct {
	variables []int32
	values    []float64
}

// Observe adds the evidence that variable u has the value.
func (m *Model) Observe(u int, value int64) {
	m.evidence.variables, m.evidence.values = append(m.evidence.variables, int32(u)), append(m.evidence.values, float64(value))
}

func (m *Model) checkEvidence() error {
	if len(m.evidence.variables) != len(m.evidence.values) {
		return fmt.Errorf("evidence: %w", errLengths)
	}
	seen := make([]bool, m.n*min(1, len(m.evidence.variables)))
	for k, u := range m.evidence.variables {
		if err := m.checkValue(int(u), m.evidence.values[k]); err != nil {
			return fmt.Errorf("evidence: %w", err)
		}
		if seen[u] {
			return fmt.Errorf("evidence: variable %d is given twice", u)
		}
		seen[u] = true
	}
	return nil
}

// Observed counts the variables that have evidence.
func (m *Model) Observed() int { return len(m.evidence.variables) }

func (m *Model) lowerEvidence(e *encoding) (all []core.Assignment) {
	for k, u := range m.evidence.variables {
		bits, _ := e.variable(int(u)).Encode(int64(m.evidence.values[k])) // The value was checked.
		all = append(all, bits...)
	}
	return all
}

// takeEvidence reports whether that of p is what lowering some values gives.
func (m *Model) takeEvidence(p *core.Problem, e *encoding) bool {
	m.evidence = evidence{}
	x := make(core.Labeling, p.Function.N())
	for _, a := range p.Evidence {
		x[a.Variable] = a.Value
	}
	last := -1
	for _, a := range p.Evidence {
		if a.Variable >= e.ownBits {
			return false
		}
		if u := e.owner(a.Variable); u != last {
			m.Observe(u, e.variable(u).Value(x))
			last = u
		}
	}
	return m.checkEvidence() == nil && slices.Equal(m.lowerEvidence(e), p.Evidence)
}

// mostLabelBits is up to how many bits a grid's bare variables get one for each label.
const mostLabelBits = 1 << 20

// bareVariables is the model without its terms and rows. A grid also leaves out its answer, which is slow to state
// in bits, and the labels of a large one become integers, which take far fewer.
func (m *Model) bareVariables() *Model {
	bare := &Model{domains: m.domains, Names: m.Names, Limits: m.Limits, evidence: m.evidence, answer: answer{values: m.answer.values}}
	if m.shape == nil {
		return bare
	}
	if bare.answer = (answer{}); m.Encoded() && float64(m.n)*float64(m.LabelCount(0)) > mostLabelBits {
		highest := slices.Repeat([]float64{float64(m.Domain(0).Highest)}, m.n)
		bare.domains = domains{n: m.n, lowest: make([]float64, m.n), highest: highest, labels: make([]int32, m.n)}
		bare.Limits.Variables = math.MaxInt32
	}
	return bare
}

// Narrow calls observe to add evidence to p. Evidence speaks only of variables, so of a model observe
// gets just their bits, and the terms stay as they are. One with proofs about its bits is lowered, which keeps those.
func Narrow(p *core.Problem, observe func(*core.Problem) error) error {
	given := Of(p)
	if given == nil || !given.claims.empty() || given.Ranked() {
		return observe(p)
	}
	bare := given.bareVariables()
	variables, err := bare.Lowered(nil)
	if err == nil {
		err = observe(variables)
	}
	if err != nil {
		return err
	}
	m, e := *given, newEncoding(&bare.domains)
	if !m.takeEvidence(variables, &e) || !m.takeAnswer(variables) {
		return observe(p)
	}
	if m.shape != nil && !given.answer.values.Absent() {
		values := numbers.As[int64](given.answer.values)
		for k, u := range m.evidence.variables {
			values[u] = int64(m.evidence.values[k])
		}
		m.answer.values = numbers.Of(values)
	}
	m.succeed(p)
	return nil
}
