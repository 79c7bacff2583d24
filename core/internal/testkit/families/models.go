package families

import (
	"math"
	"math/rand/v2"

	"qpbf/core"
)

// A Model is an objective under rows with integer weights, as a user would state it.
type Model struct {
	b    *core.Builder
	n    int
	rng  *rand.Rand
	rows []core.Constraint
	// Penalty is enough to keep the optimum, or nearly always is.
	Penalty float64
}

func newModel(n int, seed uint64, penalty float64) *Model {
	return &Model{b: core.NewBuilder(n), n: n, rng: rand.New(rand.NewPCG(seed, 2)), Penalty: penalty}
}

func (m *Model) draw(low, high int) float64 { return float64(low + m.rng.IntN(high-low+1)) }

// every has the weight 1 on count variables, from first on and so far apart.
func every(first, step, count int) (terms []core.Term) {
	for k := range count {
		terms = append(terms, core.Term{Variable: first + k*step, Weight: 1})
	}
	return terms
}

func (m *Model) chooseOne(groups, size int) {
	for g := range groups {
		m.rows = append(m.rows, core.Exactly(1, every(g*size, 1, size)...))
	}
}

func (m *Model) permute(size int) {
	m.chooseOne(size, size)
	for column := range size {
		m.rows = append(m.rows, core.Exactly(1, every(column, size, size)...))
	}
}

// weighted draws a weight for each term, and returns their sum too.
func (m *Model) weighted(terms []core.Term, low, high int) (_ []core.Term, sum float64) {
	for k := range terms {
		terms[k].Weight = m.draw(low, high)
		sum += terms[k].Weight
	}
	return terms, sum
}

func (m *Model) points(count int) func(a, b int) float64 {
	xs, ys := make([]float64, count), make([]float64, count)
	for k := range count {
		xs[k], ys[k] = m.draw(0, 100), m.draw(0, 100)
	}
	return func(a, b int) float64 { return math.Abs(xs[a]-xs[b]) + math.Abs(ys[a]-ys[b]) }
}

// Assignment is a quadratic assignment with a few heavy flows.
func Assignment(size int, seed uint64) *Model {
	m := newModel(size*size, seed, 1000*float64(size))
	distance := m.points(size)
	for i := range size {
		for j := range i {
			flow := m.draw(0, 1) * m.draw(1, 5) * m.draw(1, 5)
			for a := range size {
				for b := range size {
					m.b.AddProduct(i*size+a, j*size+b, flow*distance(a, b))
				}
			}
		}
	}
	m.permute(size)
	return m
}

// Tour is a travelling salesman's, with a variable for each place in it and each city.
func Tour(size int, seed uint64) *Model {
	m := newModel(size*size, seed, 150)
	distance := m.points(size)
	for i := range size {
		for a := range size {
			for b := range size {
				m.b.AddProduct(i*size+a, (i+1)%size*size+b, distance(a, b))
			}
		}
	}
	m.permute(size)
	return m
}

// Knapsack has profits on items and on some pairs of them, and so many capacities.
func Knapsack(items, capacities int, seed uint64) *Model {
	m := newModel(items, seed, 500)
	for u := range items {
		m.b.AddLinear(u, -m.draw(10, 100))
		m.b.AddProduct(u, m.rng.IntN(items), -m.draw(0, 50))
	}
	for range capacities {
		terms, sum := m.weighted(every(0, 1, items), 1, 40)
		m.rows = append(m.rows, core.AtMost(math.Floor(sum/3), terms...))
	}
	return m
}

// Jobs gives each job to one of some machines of limited capacity.
func Jobs(jobs, machines int, seed uint64) *Model {
	m := newModel(jobs*machines, seed, 200)
	for u := range m.n {
		m.b.AddLinear(u, m.draw(10, 50))
	}
	m.chooseOne(jobs, machines)
	for machine := range machines {
		terms, sum := m.weighted(every(machine, machines, jobs), 5, 25)
		m.rows = append(m.rows, core.AtMost(math.Floor(0.8*sum/float64(machines)), terms...))
	}
	return m
}

// Colouring counts the edges within a colour, in a graph of uneven degrees that has a labeling with none.
func Colouring(vertices, colours, edges int, seed uint64) *Model {
	m := newModel(vertices*colours, seed, 3)
	for range edges {
		u, v := m.rng.IntN(1+m.rng.IntN(vertices)), m.rng.IntN(1+m.rng.IntN(vertices))
		for c := 0; c < colours && u%colours != v%colours; c++ {
			m.b.AddProduct(u*colours+c, v*colours+c, 1)
		}
	}
	m.chooseOne(vertices, colours)
	return m
}

// Frequencies gives each mast a channel. Nearby masts pay for nearby channels, at prices of several sizes.
func Frequencies(masts, channels int, seed uint64) *Model {
	m := newModel(masts*channels, seed, 20000)
	for a := range masts {
		for b := max(0, a-12); b < a; b++ {
			price, apart := math.Pow10(m.rng.IntN(4)), 1+m.rng.IntN(channels/3)
			for k := range channels * channels {
				if i, j := k/channels, k%channels; max(i-j, j-i) < apart {
					m.b.AddProduct(a*channels+i, b*channels+j, price)
				}
			}
		}
	}
	m.chooseOne(masts, channels)
	return m
}

// Pigeons has no feasible labeling, since there is one hole too few.
func Pigeons(holes int) *Model {
	m := newModel((holes+1)*holes, 0, 1)
	m.chooseOne(holes+1, holes)
	for hole := range holes {
		m.rows = append(m.rows, core.AtMost(1, every(hole, holes, holes+1)...))
	}
	return m
}

// Bisection cuts a sparse graph into equal halves.
func Bisection(vertices int, seed uint64) *Model {
	m := newModel(vertices, seed, 6)
	for range 3 * vertices {
		m.b.AddCut(m.rng.IntN(vertices), m.rng.IntN(vertices), 1)
	}
	m.rows = append(m.rows, core.Exactly(float64(vertices/2), every(0, 1, vertices)...))
	return m
}

// Budget has a dense objective under one equality with the given weights.
func Budget(items, heaviest int, seed uint64) *Model {
	m := newModel(items, seed, 2000)
	for u := range items {
		for v := range u + 1 {
			m.b.AddProduct(u, v, m.draw(-20, 20))
		}
	}
	terms, sum := m.weighted(every(0, 1, items), 1, heaviest)
	m.rows = append(m.rows, core.Exactly(math.Floor(sum/5), terms...))
	return m
}

// Dispersion picks so many cells of a square, which repel each other by the inverse square of their distance.
func Dispersion(side, count int, seed uint64) *Model {
	m := newModel(side*side, seed, 20000)
	for u := range m.n {
		m.b.AddLinear(u, m.draw(0, 20))
		for v := range u {
			across, down := u%side-v%side, u/side-v/side
			m.b.AddProduct(u, v, float64(1000/(across*across+down*down)))
		}
	}
	m.rows = append(m.rows, core.Exactly(float64(count), every(0, 1, m.n)...))
	return m
}

// Covering picks cheap sets that cover each element at least once or, with exactly, just once.
func Covering(sets, elements int, exactly bool, seed uint64) *Model {
	m := newModel(sets, seed, 300)
	rows := make([][]core.Term, elements)
	for u := range sets {
		m.b.AddLinear(u, m.draw(10, 60))
		covered := m.rng.Perm(elements)[:2+m.rng.IntN(3)]
		if u < elements/2 {
			covered = []int{2 * u, 2*u + 1}
			m.b.AddLinear(u, 60)
		}
		for _, element := range covered {
			rows[element] = append(rows[element], core.Term{Variable: u, Weight: 1})
		}
	}
	for _, terms := range rows {
		row := core.AtLeast(1, terms...)
		if exactly {
			row.Upper = 1
		}
		m.rows = append(m.rows, row)
	}
	return m
}

// Depots serves each customer from one depot, which must then be opened at a cost.
func Depots(customers, depots int, seed uint64) *Model {
	m := newModel((customers+1)*depots, seed, 600)
	distance := m.points(customers + depots)
	for d := range depots {
		open := customers*depots + d
		m.b.AddLinear(open, m.draw(100, 300))
		for c := range customers {
			m.b.AddLinear(c*depots+d, distance(c, customers+d))
			m.rows = append(m.rows, core.AtMost(0, core.Term{Variable: c*depots + d, Weight: 1}, core.Term{Variable: open, Weight: -1}))
		}
	}
	m.chooseOne(customers, depots)
	return m
}

// Cube picks one cell in each plane of a cube of costs.
func Cube(side int, seed uint64) *Model {
	m := newModel(side*side*side, seed, 300)
	planes := make([][]core.Term, 3*side)
	for u := range m.n {
		m.b.AddLinear(u, m.draw(1, 100))
		for axis, at := range [3]int{u / side / side, u / side % side, u % side} {
			planes[axis*side+at] = append(planes[axis*side+at], core.Term{Variable: u, Weight: 1})
		}
	}
	for _, terms := range planes {
		m.rows = append(m.rows, core.Exactly(1, terms...))
	}
	return m
}

// Sudoku fills a board of side box² with no clues, at a random cost for each digit in each cell.
func Sudoku(box int, seed uint64) *Model {
	side := box * box
	m := newModel(side*side*side, seed, 30)
	rows := make([][]core.Term, 4*side*side)
	for u := range m.n {
		m.b.AddLinear(u, m.draw(1, 10))
		r, c, digit := u/side/side, u/side%side, u%side
		for kind, at := range [4]int{r*side + c, r*side + digit, c*side + digit, (r/box*box+c/box)*side + digit} {
			rows[kind*side*side+at] = append(rows[kind*side*side+at], core.Term{Variable: u, Weight: 1})
		}
	}
	for _, terms := range rows {
		m.rows = append(m.rows, core.Exactly(1, terms...))
	}
	return m
}

// Conflicts has a profit on each variable, and on each pair if quadratic is set, and forbids one pair in ten.
func Conflicts(n int, quadratic bool, seed uint64) *Model {
	m := newModel(n, seed, 2000)
	for u := range n {
		m.b.AddLinear(u, -m.draw(20, 60))
		for v := range u {
			if m.rng.IntN(10) == 0 {
				m.rows = append(m.rows, core.AtMost(1, every(v, u-v, 2)...))
			} else if quadratic {
				m.b.AddProduct(u, v, m.draw(-10, 10))
			}
		}
	}
	return m
}

// Stated is the model with its rows as constraints.
func (m *Model) Stated() *core.Problem {
	return &core.Problem{Function: must(m.b.Build()), Constraints: m.rows}
}
