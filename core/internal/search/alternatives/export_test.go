package alternatives

import (
	"context"

	"qpbf/core"
)

// CompleteEnumerating is [Complete] with so few bits to enumerate that a small problem needs the partition, and gets no regions.
func CompleteEnumerating(ctx context.Context, largest int, p *core.Problem, prove Prover) error {
	r := completion(p.Ranking, core.Settings{}, prove)
	r.largest = largest
	return r.answer(ctx, p)
}
