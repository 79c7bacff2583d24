package roof

import (
	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/random"
	"qpbf/core/internal/model/view"
)

const (
	// A sample has one variable in sampleParts, up to mostSampled, in patches of patchSize.
	sampleParts, mostSampled, patchSize = 16, 4096, 512
	// Its flow may cost so many times its network. One that needs more is a hard one.
	flowsInSample = 16
)

// Sampled foretells what roof duality will do for a large sparse graph, at little more than the cost of listing its neighbours. It is the
// share of a sample that is labelled whatever the labels around it are, so the whole graph's flow labels those variables too.
func Sampled(g *view.Graph, b *budget.Budget) float64 {
	profile, edges := g.Profile(b.Stopped), g.Adjacency(b.Stopped)
	if edges == nil {
		return 0
	}
	s := view.Patches(g.N(), min(mostSampled, 1+g.N()/sampleParts), patchSize, edges.Neighbours, random.New(0, 0))
	builder, border := core.NewBuilder(len(s.Variables)), make([]bool, len(s.Variables))
	for own, u := range s.Variables {
		builder.AddLinear(own, profile.Nodes[u].Indicator)
		for _, side := range edges.Sides(int(u)) {
			for k, v := range side.Others {
				if other := int(s.Place[v]); other > own {
					builder.AddCut(own, other, g.Capacity(side.Weights[k]))
				} else if other < 0 {
					border[own] = true
				}
			}
		}
	}
	f, err := builder.Build()
	if err != nil {
		return 0 // Only the limit on the weights' total can fail.
	}
	patches := view.Of(f)
	return float64(fixedBeside(patches, 0, border, b.Allowing(flowsInSample*buildCost(patches))).Count()) / float64(f.N())
}
