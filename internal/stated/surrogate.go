package stated

import (
	"fmt"
	"math"
	"math/big"
	"slices"
	"time"

	"qpbf/core"
	"qpbf/internal/exact"
)

// Among real numbers, a proof stands if rounding may hide no more than energyShare of the energy, and weightShare of a weight.
const energyShare, weightShare = 1e-9, 0.005

// From leastCoarse on, rounding an energy may lose a thousandth.
const leastCoarse = 0x1p43

// A Surrogate is what a method solves in the place of a problem whose function is rounded, whose
// energies are too large to tell labelings apart, or whose rows are relaxed. Its numbers are brought
// as near to each other as they can be. It has the same own bits, and hidden ones of its own.
type Surrogate struct {
	// Problem has no model, and knows only the labeling.
	Problem *core.Problem

	given  *core.Problem
	shared int
	// unfinished is set if Problem has the given function only because there was no time to restate it. Nothing is then proven.
	unfinished bool
	// model is nil if Problem has the given function. restated has its terms in steps, after the compression.
	model, restated *Model
	encoding        encoding
	compression     *compression
	// distance bounds how far Problem's function is from restated, apart from a constant.
	distance float64
	// shortfall is at most the model's energy less restated's. offset is at most that less Problem's, and nil until a labeling shows it.
	shortfall, offset *big.Rat
}

// SurrogateOf is nil if a valid problem can be solved as it is. Once stopped reports true, it makes do with the problem's own function.
func SurrogateOf(p *core.Problem, stopped func() bool) (*Surrogate, error) {
	return surrogateOf(p, true, stopped)
}

// Unscaled is the surrogate that scales no tier of weights, or nil if s is that. It may round the small weights
// away, but where large ones count its bound is far closer.
func (s *Surrogate) Unscaled(stopped func() bool) (*Surrogate, error) {
	if s.model == nil || !s.compression.scaled {
		return nil, nil
	}
	return surrogateOf(s.given, false, stopped)
}

func surrogateOf(p *core.Problem, mayScale bool, stopped func() bool) (*Surrogate, error) {
	var model *Model
	var all *census
	if linked := judging(p); linked != nil && linked.link.judge.numbers != nil {
		model, all = linked, linked.link.judge.numbers
	} else if model, all = coarse(p.Function); model == nil && linked == nil {
		return nil, nil
	}
	s := asGiven(p)
	if model != nil {
		restated := asGiven(p)
		finished, err := await(stopped, func() error { return restated.restate(model, compress(all, mayScale)) })
		if err != nil {
			return nil, err
		}
		if s.unfinished = !finished; finished {
			s = restated
		}
	}
	if s.shared < p.Function.N() && restricts(p, s.shared) {
		return nil, fmt.Errorf("the problem restricts a hidden variable, which cannot be done where lowering rounds, here by up to %.3g", model.link.judge.distance)
	}
	q := s.Problem
	q.Source.Ceiling, q.Flips = nil, resized(p.Flips, s.shared, q.Function.N())
	if p.Labeling != nil {
		q.Labeling = s.Forth(p.Labeling)
	}
	return s, nil
}

func asGiven(p *core.Problem) *Surrogate {
	q := &core.Problem{Function: p.Function, Evidence: p.Evidence, Forbidden: p.Forbidden, Constraints: p.Constraints, Source: p.Source}
	q.Source.Hidden = slices.Clone(q.Source.Hidden)
	return &Surrogate{Problem: q, given: p, shared: p.Function.N()}
}

// await is for a lowering, which cannot be stopped. It may leave the work behind, so that must read nothing that can change.
func await(stopped func() bool, work func() error) (finished bool, err error) {
	if stopped() {
		return false, nil
	}
	done, poll := make(chan error, 1), time.NewTicker(5*time.Millisecond)
	defer poll.Stop()
	go func() { done <- work() }()
	for {
		select {
		case err := <-done:
			return true, err
		case <-poll.C:
			if stopped() {
				return false, nil
			}
		}
	}
}

// coarse is f as a model, if one rounding of its energy may hide a term. Among noisy weights that takes a sum past 2^53.
func coarse(f *core.Function) (*Model, *census) {
	var extent exact.Extent
	_, pairs, grain := f.PairSizes()
	extent.Add(f.Constant())
	if extent.Add(f.Linear()...); f.M() > 0 {
		extent.Add(grain)
	}
	if extent.Total += pairs; extent.Total < leastCoarse || extent.Bits() <= 53 {
		return nil, nil
	}
	m := New(f.N(), unlimited)
	m.Function = f
	all := m.survey(false)
	if all.noisy && extent.Total <= largestValue || all.real && 0x1p-53*extent.Total <= weightShare*all.smallest {
		return nil, nil
	}
	return m, all
}

var unlimited = Limits{math.MaxInt32, math.MaxInt, math.MaxInt32, math.MaxInt32}

func (s *Surrogate) restate(model *Model, c *compression) (err error) {
	q := s.Problem
	s.model, s.compression = model, c
	if s.restated, err = s.model.mapped(s.compression.restated); err != nil {
		return err
	}
	s.encoding, s.shortfall = newEncoding(&s.model.domains), s.compression.leastShortfall(s.model)
	untied := slices.IndexFunc(q.Source.Hidden, func(h core.Hidden) bool { return h.Weight != 0 })
	if untied >= 0 && s.model.link == nil {
		q.Source.Hidden = nil // Their terms have changed, and they count as variables like any other.
	} else if untied >= 0 {
		s.shared, q.Source.Hidden = s.shared-len(q.Source.Hidden[untied:]), q.Source.Hidden[:untied:untied]
	}
	l := s.restated.begin(s.encoding, unlimited.checkSize)
	l.quadratic.Grow(s.shared)
	for _, t := range s.restated.terms {
		t.lower(l)
	}
	lowered := &core.Problem{}
	if lowered.Function, err = s.restated.lowerFunction(l); err == nil {
		err = lowered.AddMonomials(l.higher...)
	}
	if err != nil {
		return err
	}
	lowered.SetSense(s.model.negated != nil)
	s.distance, q.Source.Names, q.Source.Hidden = l.distance(), nil, append(q.Source.Hidden, lowered.Source.Hidden...)
	q.Function, err = withoutFarConstant(lowered.Function)
	return err
}

// withoutFarConstant drops a constant that outweighs all other terms, and so would only take digits from them.
func withoutFarConstant(f *core.Function) (*core.Function, error) {
	var total float64
	for t := range termsOf(f) {
		total += math.Abs(t.w)
	}
	if math.Abs(f.Constant()) <= total {
		return f, nil
	}
	return withConstant(f, 0)
}

func withConstant(f *core.Function, constant float64) (*core.Function, error) {
	b := core.NewBuilder(f.N())
	b.AddConstant(constant)
	addTerms(b, f, func(u int) int { return u }, func(w float64) float64 { return w })
	return b.Build()
}

// Recentre is for a labeling whose energy is too large for its last digit to count. It shifts
// Problem's function so that the energies near it are small, and reports whether that can help.
func (s *Surrogate) Recentre() bool {
	q := s.Problem
	energy := q.Energy(q.Labeling)
	if s.model == nil || s.distance > 0 && !s.compression.real || s.lastDigit(energy) == 0 {
		return false
	}
	f, err := withConstant(q.Function, q.Function.Constant()-energy)
	if err != nil || math.Abs(f.Energy(q.Labeling)) > math.Abs(energy)/2 {
		return false
	}
	q.Function, s.offset = f, nil
	q.Refresh()
	return true
}

// restricts reports whether the evidence, a forbidden combination or a row names a variable from first on.
func restricts(p *core.Problem, first int) bool {
	part := &core.Problem{Evidence: p.Evidence, Forbidden: p.Forbidden, Constraints: p.Constraints}
	part.Function, _ = core.NewBuilder(first).Build() // The zero function cannot overflow.
	return part.Validate() != nil
}

// resized keeps the first labels of x, and adds zeros up to n. nil stays nil.
func resized(x core.Labeling, first, n int) core.Labeling {
	if x == nil {
		return nil
	}
	return slices.Concat(x[:first], make(core.Labeling, n-first))
}

// Forth is the labeling of Problem that x stands for.
func (s *Surrogate) Forth(x core.Labeling) core.Labeling {
	return s.Problem.Settle(resized(x, s.shared, s.Problem.Function.N()))
}

// Back is the labeling of the given problem that y stands for. Its hidden variables are yet to be settled.
func (s *Surrogate) Back(y core.Labeling) core.Labeling {
	return resized(y, s.shared, s.given.Function.N())
}

// Scale is how much of Problem's energy stands for 1 of the given problem's, among the small terms.
func (s *Surrogate) Scale() float64 {
	if s.model == nil {
		return 1
	}
	return s.compression.scale
}

// lastDigit bounds what rounding an energy of Problem has lost.
func (s *Surrogate) lastDigit(energy float64) float64 {
	if !s.compression.real && math.Abs(energy) <= largestValue {
		return 0
	}
	return 0x1p-53 * math.Abs(energy)
}

// Bound restates a lower bound on Problem's energy as one on the given problem's. It is -Inf until Problem has had a feasible labeling.
func (s *Surrogate) Bound(bound float64) float64 {
	if s.unfinished && !math.IsInf(bound, 0) {
		return math.Inf(-1)
	}
	if s.model == nil || math.IsInf(bound, 0) {
		return bound
	}
	if s.offset == nil && !s.findOffset() {
		return math.Inf(-1)
	}
	steps := new(big.Rat).SetFloat64(bound)
	steps.Sub(steps.Add(steps, s.offset), new(big.Rat).SetFloat64(s.lastDigit(bound)))
	nearest, _ := steps.Quo(steps, powerOfTen(s.compression.places)).Float64()
	if !s.compression.real && math.Abs(nearest)*s.Scale() < largestExact {
		return nearest
	}
	// An energy that is above the bound might round to the same number, and pass for optimal.
	return math.Nextafter(nearest, math.Inf(-1))
}

func (s *Surrogate) findOffset() bool {
	y := s.Problem.Labeling
	energy := s.Problem.Energy(y)
	if y == nil || !(energy < math.Inf(1)) {
		return false
	}
	if s.offset, _ = s.restated.sum(s.encoding.values(y), sum{}); s.offset == nil {
		return false
	}
	s.offset.Add(s.offset, s.shortfall)
	for _, less := range [...]float64{energy, s.lastDigit(energy), 2 * s.distance} {
		s.offset.Sub(s.offset, new(big.Rat).SetFloat64(less))
	}
	return true
}

// Doubt says why the labeling of Problem, which is proven to be its minimum, may be none of the given problem. It is empty if it is one.
func (s *Surrogate) Doubt() string { return s.doubtAt(s.Problem.Labeling) }

func (s *Surrogate) doubtAt(y core.Labeling) string {
	energy := s.given.Energy(s.given.Settle(s.Back(y)))
	if !(energy < math.Inf(1)) {
		return "a row with noisy weights had to be relaxed a little, and the best labeling within it does not meet the row itself"
	}
	if s.unfinished {
		return "the run ended before the weights were restated in a form that a search can hold"
	}
	if s.model == nil {
		return ""
	}
	if !s.resolves(y, energy) {
		return "the weights have more digits than a search can hold, so a labeling that is better in the last of them may exist"
	}
	if s.compression.reorders && !s.hasLeastShortfall(s.encoding.values(y)) {
		return "the largest weights had to be rounded, and some of them count, so a better labeling may exist"
	}
	return ""
}

// resolves reports whether rounding hides no more than noise near y, which has that energy in the given problem.
func (s *Surrogate) resolves(y core.Labeling, energy float64) bool {
	c, tolerated := s.compression, 0.0
	if c.real {
		tolerated = min(energyShare*math.Abs(energy), weightShare*max(1, c.smallest)) + c.noise()
	}
	return 2*s.distance+s.lastDigit(s.Problem.Energy(y)) <= tolerated
}

// Ranks reports whether the best labelings of Problem, in order, are those of the given problem.
func (s *Surrogate) Ranks(best []core.Labeling) bool {
	return !slices.ContainsFunc(best, func(y core.Labeling) bool { return s.doubtAt(y) != "" })
}

func (s *Surrogate) hasLeastShortfall(values []int64) bool {
	own, _ := s.model.sum(values, sum{places: s.compression.places})
	restated, _ := s.restated.sum(values, sum{})
	return own != nil && restated != nil && own.Sub(own, restated).Cmp(s.shortfall) == 0
}
