package structure

import (
	"cmp"
	"math"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/model"
)

const (
	// leastHeld is how often the groups of one penalty must be held on average.
	leastHeld = 0.6
	// A clique that is wellHeld ends the search for a better one, and can count more than one literal.
	wellHeld = 0.75
	// The search ends after about groupTriesInVain variables without a group, or when fairSample cliques are seldom held.
	groupTriesInVain, fairSample = 48, 32
	// A variable is in at most mostGroups. Each is the best of cliqueSeeds cliques, whose candidates are ranked by cliqueProbes of them.
	mostGroups, cliqueSeeds, cliqueProbes = 4, 4, 6
	// fewestExact literals make a clique whose equal couplings are no accident.
	fewestExact = 4
)

// A clique is some literals of which each two repel by about the same coupling.
type clique struct {
	literals []model.Literal
	coupling float64
	// alone is set when the variable that it grew from has no other pair of nearly that weight.
	alone bool
	// even is set when most of its pairs have just that coupling, and exact when all have it or a multiple.
	even, exact bool
	// covered counts those that already share a group with the variable that it grew from.
	covered int
	// count is how many are 1 in most local minima, and held the share of the minima in which so many are.
	count int
	held  float64
}

// merit is 0 for a clique that is no group.
func (c clique) merit() float64 {
	return (0.25 + c.held) * float64(len(c.literals)*(2+bit(c.exact)))
}

// findGroups finds the squared rows that count literals: one-hot and
// at-most-one groups, and cardinalities. They are cliques of one coupling, in
// which local minima keep the count.
func (r *recovery) findGroups() {
	q := r.Objective
	f := &groupFinder{recovery: r, groupsOf: make([][]int32, q.N()), scratch: make([]float64, q.N()), covered: make([]bool, q.N())}
	failures, wasted := 0, 0
	for _, u := range r.rng.Perm(q.N()) {
		seldomHeld := len(f.cliques) > fairSample && f.held < leastHeld/2*float64(len(f.cliques))
		if failures > groupTriesInVain+min(f.members, 16*len(f.cliques)) || wasted > 1e6+8*q.Ends() || seldomHeld || r.stopped() {
			break
		}
		before := f.work
		f.coverFrom(int32(u))
		if len(f.groupsOf[u]) == 0 && f.work > before {
			failures, wasted = failures+1, wasted+f.work-before
		}
	}
	var rows []model.Row
	for _, c := range f.convincing() {
		rows = append(rows, model.Row{Constraint: model.Counting(float64(c.count), float64(c.count), c.literals...), Penalty: c.coupling / 2})
	}
	r.takeOut(rows, nil)
}

type groupFinder struct {
	*recovery
	cliques  []clique
	groupsOf [][]int32
	// members counts the variables that are in some group.
	members int
	// held adds up that of the cliques.
	held float64
	// work counts the pairs that were looked at.
	work int
	// scratch and covered are zero between calls.
	scratch []float64
	covered []bool
}

// A candidate is a neighbour of the variable that a clique grows from.
type candidate struct {
	model.Literal
	size    float64
	covered bool
	// misses counts the probes that it does not repel.
	misses int
}

// coverFrom adds groups at u for as long as it finds any.
func (f *groupFinder) coverFrom(u int32) {
	for len(f.groupsOf[u]) < mostGroups {
		c := f.bestClique(u)
		if c.merit() == 0 {
			return
		}
		for _, l := range c.literals {
			if len(f.groupsOf[l.Variable()]) == 0 {
				f.members++
			}
			f.groupsOf[l.Variable()] = append(f.groupsOf[l.Variable()], int32(len(f.cliques)))
		}
		f.cliques, f.held = append(f.cliques, c), f.held+c.held
	}
}

func (f *groupFinder) bestClique(u int32) (best clique) {
	neighbours, own := f.neighbours(u), f.groupsOf[u]
	couplings := f.likelyCouplings(u, neighbours)
	for _, exact := range [2]bool{true, false} {
		// Noisy groups beside exact ones show once those are taken out.
		if !exact && (len(own) > 0 && f.cliques[own[0]].exact || best.exact && !noisy(neighbours, best.coupling)) {
			break
		}
		for _, coupling := range couplings {
			if best.held >= wellHeld || !exact && best.even && len(best.literals) > 3 && best.coupling > (1+noiseShare)*coupling && best.held > 0.25 {
				continue
			}
			// A clique of the objective may be about as large as the group, and about as well held.
			c := f.cliqueAt(u, neighbours, repulsion{coupling, exact})
			if c.merit() > best.merit()*float64(1+2*bit(best.exact && best.coupling > (1+noiseShare)*c.coupling)) {
				best = c
			}
		}
	}
	return best
}

// noisy reports whether some neighbour is heavy enough for a clique, and not exact.
func noisy(neighbours []candidate, coupling float64) bool {
	return slices.ContainsFunc(neighbours, func(c candidate) bool {
		return repulsion{coupling, false}.in(c.size) && !repulsion{coupling, true}.in(c.size)
	})
}

// A repulsion is what each pair of a clique must have. A pair that is in two groups has it twice.
type repulsion struct {
	coupling float64
	// exact is set where the objective may add nothing to it.
	exact bool
}

func (r repulsion) in(coupling float64) bool {
	return coupling >= (1-noiseShare)*r.coupling && (!r.exact || near(coupling, r.coupling*math.Round(coupling/r.coupling), 1e-9))
}

// cliqueAt is the best of a few that it grows from u.
func (f *groupFinder) cliqueAt(u int32, neighbours []candidate, wanted repulsion) (best clique) {
	heavy := slices.DeleteFunc(slices.Clone(neighbours), func(c candidate) bool { return !wanted.in(c.size) })
	slices.SortStableFunc(heavy, func(a, b candidate) int {
		return cmp.Or(cmp.Compare(bit(a.covered), bit(b.covered)), cmp.Compare(math.Abs(a.size-wanted.coupling), math.Abs(b.size-wanted.coupling)))
	})
	untried := slices.DeleteFunc(slices.Clone(heavy), func(c candidate) bool { return c.covered || c.size > (1+noiseShare)*wanted.coupling })
	for seed := 0; seed < cliqueSeeds && len(untried) > 0 && best.held < wellHeld; seed++ {
		c := f.grow(u, untried[0], heavy, wanted)
		untried = slices.DeleteFunc(untried[1:], func(next candidate) bool {
			return slices.ContainsFunc(c.literals, func(l model.Literal) bool { return l.Variable() == next.Variable() })
		})
		f.judge(&c, neighbours)
		if c.merit() > best.merit() && (!c.exact || len(c.literals) >= fewestExact && 2*c.covered < len(c.literals)) {
			best = c
		}
	}
	return best
}

func bit(set bool) int {
	if set {
		return 1
	}
	return 0
}

// neighbours are literals that u repels.
func (f *groupFinder) neighbours(u int32) []candidate {
	mark := func(covered bool) {
		for _, k := range f.groupsOf[u] {
			for _, l := range f.cliques[k].literals {
				f.covered[l.Variable()] = covered
			}
		}
	}
	mark(true)
	others, couplings := f.Objective.Row(u)
	all := make([]candidate, len(others))
	for k, v := range others {
		all[k] = candidate{model.LiteralOf(v, model.Negative(couplings[k])), math.Abs(couplings[k]), f.covered[v], 0}
	}
	mark(false)
	return all
}

// likelyCouplings are those of the heaviest pair that is in no group, and of the
// last group found, which its kin will share. Once u has a group, a pair that
// is much lighter than that belongs to the objective.
func (f *groupFinder) likelyCouplings(u int32, neighbours []candidate) (likely []float64) {
	var open []float64
	least := f.leastCoupling
	if own := f.groupsOf[u]; len(own) > 0 {
		least = max(least, (1-noiseShare)*f.cliques[own[0]].coupling)
	}
	for _, c := range neighbours {
		if !c.covered && c.size >= least {
			open = append(open, c.size)
		}
	}
	if len(open) == 0 {
		return nil
	}
	top := slices.Max(open)
	likely = append(likely, top)
	if len(f.cliques) > 0 {
		likely = append(likely, f.cliques[len(f.cliques)-1].coupling)
	}
	// Under a weak penalty the group's coupling is not the heaviest, but it repeats.
	open = slices.DeleteFunc(open, func(size float64) bool { return size < top/8 })
	for k := range open {
		open[k] /= top
	}
	return slices.CompactFunc(append(likely, top*commonest(open)), func(a, b float64) bool { return near(a, b, 1e-6) })
}

// repelling calls visit while scratch has each variable's coupling to a literal.
func (f *groupFinder) repelling(l model.Literal, visit func()) {
	others, couplings := f.Objective.Row(l.Variable())
	for k, v := range others {
		f.scratch[v] = couplings[k] * l.Sign()
	}
	visit()
	f.work += len(others)
	for _, v := range others {
		f.scratch[v] = 0
	}
}

// grow adds candidates, each if it repels all before it. Those that repel most of a few probes go first.
func (f *groupFinder) grow(u int32, seed candidate, candidates []candidate, wanted repulsion) clique {
	c, sizes := clique{literals: []model.Literal{model.LiteralOf(u, 0)}, exact: wanted.exact}, []float64(nil)
	apart := func(other candidate) bool { return !wanted.in(f.scratch[other.Variable()] * other.Sign()) }
	add := func(next candidate) {
		c.literals, c.covered, sizes = append(c.literals, next.Literal), c.covered+bit(next.covered), append(sizes, next.size)
		f.repelling(next.Literal, func() { candidates = slices.DeleteFunc(candidates, apart) })
	}
	candidates = slices.Clone(candidates)
	add(seed)
	for k := 0; k < len(candidates); k += 1 + len(candidates)/cliqueProbes {
		f.repelling(candidates[k].Literal, func() {
			for i := range candidates {
				candidates[i].misses += bit(i != k && apart(candidates[i]))
			}
		})
	}
	slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Compare(a.misses, b.misses) })
	for len(candidates) > 0 {
		add(candidates[0])
	}
	slices.Sort(sizes)
	c.coupling = sizes[len(sizes)/4]
	c.even = near(sizes[len(sizes)/2], c.coupling, 1e-6)
	return c
}

// judge sets the clique's count and how well it is held, with the literals
// turned so that the count is the smaller of the two that it could be.
func (f *groupFinder) judge(c *clique, neighbours []candidate) {
	counts := make([]float64, len(f.minima()))
	for k, x := range f.minima() {
		for _, l := range c.literals {
			counts[k] += float64(l.At(x))
		}
	}
	size := float64(len(c.literals))
	if 2*median(counts) > size {
		for k := range c.literals {
			c.literals[k] ^= 1
		}
		for k := range counts {
			counts[k] = size - counts[k]
		}
		slices.Reverse(counts)
	}
	c.count = max(1, int(median(counts)))
	for _, count := range counts {
		c.held += float64(bit(int(count) == c.count)) / float64(len(counts))
	}
	// Any heavy pair is mostly satisfied, and any frustrated clique is mostly cut in half.
	rivalled := 0
	for _, other := range neighbours {
		rivalled += bit(!other.covered && other.size > c.coupling/4)
	}
	standsOut := rivalled < len(c.literals)
	c.alone = standsOut
	// A penalty leaves a choice. Variables that have the same labels in all local minima keep any count.
	varies := slices.ContainsFunc(c.literals, func(l model.Literal) bool {
		return slices.ContainsFunc(f.minima(), func(x core.Labeling) bool { return l.At(x) != l.At(f.minima()[0]) })
	})
	switch {
	case !varies, len(c.literals) == 2 && !(standsOut && c.held == 1):
		*c = clique{}
	case c.count > 1 && (c.held < wellHeld || !standsOut && len(c.literals) < 8):
		*c = clique{}
	case c.count == 1 && counts[len(counts)-2] > 1 && !(c.exact && c.held >= 0.5):
		*c = clique{}
	}
}

// convincing tells groups from the cliques that any graph has. The groups of
// one penalty have most of the pairs of their weight, or are nearly always held.
func (f *groupFinder) convincing() (groups []clique) {
	slices.SortStableFunc(f.cliques, func(a, b clique) int { return cmp.Compare(b.coupling, a.coupling) })
	for rest := f.cliques; len(rest) > 0; {
		size := 1
		for size < len(rest) && rest[size].coupling > 0.8*rest[0].coupling {
			size++
		}
		kin := rest[:size]
		var held float64
		var even, exact, counted, members, ends int
		for _, c := range kin {
			held, even = held+c.held/float64(size), even+bit(c.even && near(c.coupling, kin[size/2].coupling, 1e-6))
			exact, counted = exact+bit(c.exact), counted+bit(c.count > 1)
			members, ends = members+len(c.literals), ends+len(c.literals)*(len(c.literals)-1)
		}
		// Noisy groups must stand clear of the objective. Even ones need only a weight of their own.
		low, high := 0.5*kin[size-1].coupling, 1.5*kin[0].coupling
		if 2*even > size {
			low, high = 0.999*kin[size/2].coupling, 1.001*kin[size/2].coupling
		}
		alike := 0
		for _, coupling := range f.Objective.coupling {
			alike += bit(low <= math.Abs(coupling) && math.Abs(coupling) <= high)
		}
		alone := slices.DeleteFunc(slices.Clone(kin), func(c clique) bool { return !c.alone || c.held <= wellHeld || len(c.literals) == 2 })
		switch {
		case members < 3*size && 2*members < f.Objective.N(): // A few heavy pairs are no obstacle.
		case (members < 3*size || 2*counted > size) && !f.explains(kin):
		case (held >= leastHeld || held >= leastHeld/2 && 2*exact > size) && 4*alike <= 5*ends && (2*members <= 5*f.members || f.explains(kin)),
			held >= 0.95 && 2*members > f.Objective.N():
			groups = append(groups, kin...)
		case 2*len(alone) >= size:
			groups = append(groups, alone...)
		}
		rest = rest[size:]
	}
	return groups
}

// explains reports whether the squares of cliques that overlap account for
// their variables' fields. Those that only cover a graph of conflicts do not.
func (f *groupFinder) explains(cliques []clique) bool {
	x, left := f.minima()[0], map[int32]float64{}
	for _, c := range cliques {
		var count float64
		for _, l := range c.literals {
			count += float64(l.At(x))
		}
		for _, l := range c.literals {
			if _, seen := left[l.Variable()]; !seen {
				left[l.Variable()] = f.Objective.field(l.Variable(), x)
			}
			left[l.Variable()] -= float64(l.Sign() * c.coupling * (count - float64(l.At(x)) - float64(c.count) + 0.5))
		}
	}
	small := 0
	for _, field := range left {
		small += bit(math.Abs(field) < 0.45*cliques[0].coupling)
	}
	return 2*small > len(left)
}
