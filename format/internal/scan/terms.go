package scan

import (
	"math"

	"qpbf/core"
	"qpbf/internal/stated"
)

// Terms builds a function within the scanner's limits. Until Build, its memory
// grows with the terms that have arrived, whatever their indices.
type Terms struct {
	s       *Scanner
	builder *core.Builder
	n       int
	pairs   int
	unaries int
	form    core.Form
	hasForm bool
	// listings is how often a pair may be listed and count once towards the limit.
	listings int
	// far holds terms that would make the builder allocate up to a far index.
	far []table
	// large holds terms that might round others away, and total adds up the sizes of the rest.
	large []table
	total float64
	// rounded is the built function if adding the large terms rounded, and moderate is then that without them.
	rounded, moderate *core.Function
	model             *stated.Model
}

// A table is on one variable if u is v, and on none if they are negative.
type table struct {
	u, v int32
	e    [4]float64
}

// NewTerms starts the zero function of n variables.
func (s *Scanner) NewTerms(n int) *Terms {
	t := &Terms{s: s, builder: core.NewBuilder(0), listings: 1}
	t.Grow(n)
	return t
}

// Grow raises the number of variables to at least n.
func (t *Terms) Grow(n int) {
	if n <= t.n {
		return
	}
	if t.s.Claim(n, 0); t.s.OK() {
		t.n = n
		t.builder.Grow(n)
	}
}

// AllowBothTriangles doubles the limit on pairs, for a matrix that lists each twice.
func (t *Terms) AllowBothTriangles() { t.listings = 2 }

// Constant adds w.
func (t *Terms) Constant(w float64) {
	if w = t.finite(w); t.isLarge(w) {
		t.large = append(t.large, table{-1, -1, [4]float64{w}})
	} else {
		t.builder.AddConstant(w)
	}
}

// Unary adds e0 when x[u] is 0 and e1 when it is 1.
func (t *Terms) Unary(u int, e0, e1 float64) {
	t.unaries++
	switch {
	case t.isLarge(math.Abs(e0) + math.Abs(e1)):
		t.large = append(t.large, table{int32(u), int32(u), [4]float64{e0, 0, 0, e1}})
	case t.isFar(u):
		t.far = append(t.far, table{int32(u), int32(u), [4]float64{e0, 0, 0, e1}})
	case e0 == 0:
		t.builder.AddLinear(u, e1)
	default:
		t.builder.AddUnary(u, e0, e1)
	}
}

// Offset adds w to the source's objective, which for a graph is maximised.
func (t *Terms) Offset(w float64) {
	if t.s.Meaning == Edges {
		w = -w
	}
	t.Constant(w)
}

// Product adds w·x[u]·x[v], or what the scanner's [Meaning] makes of that entry.
func (t *Terms) Product(u, v int, w float64) {
	switch {
	case t.s.Meaning == Spins:
		t.Ising(u, v, w)
	case t.s.Meaning == Edges:
		t.Cut(u, v, -w)
	case u == v:
		t.Unary(u, 0, w)
	case t.admit(core.Product, u, v, w):
		t.builder.AddProduct(u, v, w)
	}
}

// Cut adds w when x[u] and x[v] differ.
func (t *Terms) Cut(u, v int, w float64) {
	if u != v && t.admit(core.Cut, u, v, w) {
		t.builder.AddCut(u, v, w)
	}
}

// Ising adds the coupling w of two spins, or the field w when u equals v.
func (t *Terms) Ising(u, v int, w float64) {
	if u == v {
		t.Unary(u, -w, w)
		return
	}
	t.Constant(w)
	t.Cut(u, v, -2*w)
}

// Table adds e[2·x[u]+x[v]].
func (t *Terms) Table(u, v int, e [4]float64) {
	t.countPair()
	switch term := (table{int32(u), int32(v), e}); {
	case t.isLarge(math.Abs(e[0]) + math.Abs(e[1]) + math.Abs(e[2]) + math.Abs(e[3])):
		t.large = append(t.large, term)
	case t.isFar(max(u, v)):
		t.far = append(t.far, term)
	default:
		t.add(term)
	}
}

func (t *Terms) add(term table) {
	if term.u < 0 {
		t.builder.AddConstant(term.e[0])
	} else {
		t.builder.AddPairwise(int(term.u), int(term.v), term.e[0], term.e[1], term.e[2], term.e[3])
	}
}

// admit reports whether a pair can go to the builder now. One of another form
// than the first changes linear terms, so at a far index it has to wait. So does a large one.
func (t *Terms) admit(form core.Form, u, v int, w float64) bool {
	if t.finite(w) == 0 {
		return false
	}
	t.countPair()
	waiting := &t.large
	if !t.isLarge(w) {
		if !t.hasForm {
			t.form, t.hasForm = form, true
		}
		if form == t.form || !t.isFar(max(u, v)) {
			return true
		}
		waiting = &t.far
	}
	e := [4]float64{0, 0, 0, w}
	if form == core.Cut {
		e = [4]float64{0, w, w, 0}
	}
	*waiting = append(*waiting, table{int32(u), int32(v), e})
	return false
}

func (t *Terms) countPair() {
	if t.pairs++; t.pairs > t.s.Limits.Pairs && (t.pairs-1)/t.listings >= t.s.Limits.Pairs {
		t.s.Fail("%w", t.s.Limits.Check(0, uint64(t.pairs)))
	}
}

func (t *Terms) finite(w float64) float64 {
	if math.Abs(w) > math.MaxFloat64 {
		t.s.Fail("the weight overflows")
		return 0
	}
	return w
}

func (t *Terms) isFar(u int) bool { return u > 1<<16+2*(t.pairs+t.unaries) }

// Build returns a problem with the function, unless the scanner has failed:
// then the problem has none.
func (t *Terms) Build() *core.Problem {
	if !t.s.OK() {
		return &core.Problem{}
	}
	for _, term := range t.far {
		t.add(term)
	}
	f, err := t.builder.Build()
	if err == nil && t.large != nil {
		f, err = t.addLarge(f)
	}
	if err != nil {
		t.s.Fail("%w", err)
	}
	t.builder, t.far, t.s.built = nil, nil, t
	return &core.Problem{Function: f, Source: core.Source{Spins: t.s.Meaning == Spins, Maximize: t.s.Meaning == Edges}}
}

// Listed is how many pairs were added, with their repeats.
func (t *Terms) Listed() int { return t.pairs }

// WarnOfRepeats warns if the built function f has fewer pairs than were added,
// for formats in which that suggests a matrix with both triangles.
func (t *Terms) WarnOfRepeats(f *core.Function) {
	if f != nil && f.M() < t.pairs {
		t.s.WarnOfRepeatedPairs()
	}
}

// WarnOfRepeatedPairs is that warning.
func (s *Scanner) WarnOfRepeatedPairs() {
	s.Warn("some pairs are listed more than once, perhaps as both i j and j i; their weights were added")
}
