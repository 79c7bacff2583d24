package conflict

import (
	"context"
	"slices"
	"testing"

	"qpbf/core"
	"qpbf/core/internal/testkit/methodtest"
)

func TestTheProverGetsMoreNodesUntilItDecides(t *testing.T) {
	// No search by propagation refutes the first two rows.
	const n, needed = 60, 20 * firstPatience
	p := methodtest.Problem(t, n)
	all := make([]core.Term, n)
	for u := range all {
		all[u] = core.Term{Variable: u, Weight: 1}
	}
	p.Infeasible, p.Constraints = true, []core.Constraint{core.AtMost(n/2, all...), core.AtLeast(n/2+1, all...), core.AtLeast(1, all[:3]...), core.AtLeast(1, all[3:6]...)}
	var given []int64
	err := Explain(t.Context(), p, core.Settings{}, func(_ context.Context, q *core.Problem, nodes int64) (gaveUp bool, err error) {
		given, q.Infeasible = append(given, nodes), nodes >= needed
		return nodes < needed, nil
	})
	if err != nil || !p.Conflict.Minimal || !slices.Equal(p.Conflict.Constraints, []int{0, 1}) || given[0] != firstPatience || slices.Max(given) >= 2*needed {
		t.Errorf("got %+v and %v, with these limits on the nodes: %v", p.Conflict, err, given)
	}
}
