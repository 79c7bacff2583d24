package stated

import (
	"math"
	"slices"

	"qpbf/internal/dualtree"
)

const (
	// Up to exactPairs pairs are all added, whatever the labels.
	exactPairs = 1 << 17
	// The first sample has at most about so many pairs.
	firstDraws = 1 << 14
	// The sample grows until the standard error is fineError of the whole energy. Past fineWork pairs, and
	// one for each variable, roughError will do. No sample begins after mostWork, to which only an energy near 0 comes.
	fineError, roughError = 0.005, 0.0125
	fineWork, mostWork    = 1 << 18, 1 << 23
)

// estimated reports whether there are too many pairs to add them all.
func (t *Gaussians) estimated() bool {
	return t.grid.Labels > 1 && t.pairs() > exactPairs && t.tooManyToList()
}

func (t *Gaussians) tooManyToList() bool { return t.pairs()*t.grid.bits() > fewGaussianPairs }

// buildTrees leaves out the kernels without weight.
func (t *Gaussians) buildTrees() []*dualtree.Tree {
	trees := make([]*dualtree.Tree, len(t.Weights))
	for k, w := range t.Weights {
		if w != 0 {
			trees[k] = dualtree.New(t.Kernel(k), t.grid.N(), nil)
		}
	}
	return trees
}

// A labelledTree is one kernel's tree, with the labels in its order and those that its nodes share.
type labelledTree struct {
	*dualtree.Tree
	weight         float64
	labels, shared []int32
}

// A tally is what one sample gives. The variance is in squared steps, and bound is the most that the pairs left out can add.
type tally struct {
	sum, variance, bound float64
	work                 int
}

// estimate is the energy by importance sampling, given the rest of the model's. The steps are powers of 4,
// so that labelings which are alike are scored on the same pairs, and their difference is more accurate than either.
func (t *Gaussians) estimate(values []int64, rest float64) float64 {
	heaviest, dearest := max(slices.Max(t.Weights), -slices.Min(t.Weights)), t.dearest(values)
	unit := heaviest * dearest
	if unit == 0 {
		return 0
	}
	var trees []labelledTree
	for k, tree := range t.trees() {
		if weight := t.Weights[k] / heaviest; weight != 0 {
			labels := make([]int32, len(values))
			for i, p := range tree.Order {
				labels[i] = int32(values[p])
			}
			trees = append(trees, labelledTree{tree, weight, labels, tree.Shared(labels)})
		}
	}
	for step, work := powerOfFour(t.pairs()/firstDraws), 0; ; {
		var all tally
		for _, tree := range trees {
			t.sample(&all, tree, step, dearest)
		}
		// One more draw allows for heavy pairs that are too rare to have been seen.
		deviation, goal := min(all.bound, step*math.Sqrt(all.variance+1)), fineError
		if work += all.work; work > fineWork+len(values) {
			goal = roughError
		}
		allowed := goal * math.Abs(rest/unit+all.sum)
		if !(deviation > allowed) || work > mostWork {
			return unit * all.sum
		}
		if deviation > 3*allowed && work < fineWork/4 {
			step /= 4
		}
		// Where the points are far apart, the step may have to fall a long way before anything more is drawn.
		step = min(step/4, powerOfFour(all.bound/float64(all.work)))
	}
}

// powerOfFour is the least above x.
func powerOfFour(x float64) float64 {
	_, exponent := math.Frexp(max(x, 0x1p-1000))
	return math.Ldexp(1, (exponent+1)&^1)
}

// dearest is the size of the largest cost among the labels in use.
func (t *Gaussians) dearest(values []int64) (cost float64) {
	if t.Table == nil {
		return 1
	}
	used := make([]bool, t.grid.Labels)
	for _, a := range values {
		used[a] = true
	}
	for k, c := range t.Table {
		if used[k/len(used)] && used[k%len(used)] {
			cost = max(cost, math.Abs(c))
		}
	}
	return cost
}

func (t *Gaussians) sample(all *tally, tree labelledTree, step, dearest float64) {
	cost := func(a, b int32) float64 { return t.Table.At(int(a), int(b), t.grid.Labels) }
	s := dualtree.Sampler{
		Tree: tree.Tree, Step: step / math.Abs(tree.weight),
		Skip: func(a, b int32) bool {
			return tree.shared[a]|tree.shared[b] >= 0 && cost(tree.shared[a], tree.shared[b]) == 0
		},
		Take: func(i, j int32, count float64) {
			if c := cost(tree.labels[i], tree.labels[j]); c != 0 {
				term := float64(c / dearest * tree.weight * (count * tree.Kernel(i, j)))
				if all.sum += term; count != 1 {
					all.variance += float64(term / step * (term / step))
				}
			}
		},
	}
	s.Sample(dualtree.Part{})
	all.work += s.Work
	all.bound += float64(s.Bound * math.Abs(tree.weight))
}
