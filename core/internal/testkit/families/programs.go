package families

import (
	"math"
	"math/rand/v2"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/random"
	"qpbf/core/internal/model"
	"qpbf/core/internal/model/program"
	"qpbf/internal/stated"
)

// ProgramOf is for a problem that is one.
func ProgramOf(p *core.Problem) *program.Program {
	return program.Of(stated.ProgramOf(p), nil, budget.Never).Program
}

// SparseProgram has bits and integers, and rows of all kinds and of weights far apart, which some values meet.
func SparseProgram(n, rows int, seed uint64) *program.Program {
	rng, p, hidden := random.New(seed, 0), program.New(make([]model.Range, n)), make([]int64, n)
	for u := range n {
		p.Domains[u].Upper = 1 + rng.Int64N(2)*rng.Int64N(20)
		hidden[u], p.Cost[u] = rng.Int64N(p.Domains[u].Upper+1), rng.Int64N(41)-20
	}
	for range rows {
		var entries []program.Entry
		var sum int64
		for size := []int64{1, 9, 200}[rng.IntN(3)]; len(entries) < 2 || rng.IntN(5) > 0; {
			e := program.Entry{Index: rng.Int32N(int32(n)), Weight: rng.Int64N(2*size+1) - size}
			entries, sum = append(entries, e), sum+e.Weight*hidden[e.Index]
		}
		p.AddRow(entries, []model.Range{program.AtMost(sum + 3), program.AtLeast(sum), {Lower: sum - 2, Upper: sum + 9}, program.Only(sum)}[rng.IntN(4)])
	}
	return p.Index()
}

// An integers is a model with integer variables on its way to a problem.
type integers struct {
	*stated.Model
	rng  *rand.Rand
	rows []core.Constraint
}

func newIntegers(seed uint64) *integers {
	return &integers{Model: stated.New(0, stated.Limits{}.OrDefault()), rng: random.New(seed, 0)}
}

func (m *integers) draw(low, high int) float64 { return float64(low + m.rng.IntN(high-low+1)) }

// add gives a variable from 0 to highest.
func (m *integers) add(highest, cost float64) int {
	u := m.AddVariable(stated.Domain{Highest: int64(highest)})
	stated.Terms[stated.Products](m.Model).Add(u, stated.None, cost)
	return u
}

func (m *integers) require(rows ...core.Constraint) { m.rows = append(m.rows, rows...) }

func (m *integers) problem() *core.Problem {
	p := &core.Problem{Constraints: m.rows}
	return must(p, m.Attach(p))
}

func times(w float64, u int) core.Term { return core.Term{Variable: u, Weight: w} }

// LotSizing pays for each set-up and for stock, and shares a capacity among the products.
func LotSizing(products, periods int, seed uint64) *core.Problem {
	m, made := newIntegers(seed), make([][]core.Term, periods)
	for range products {
		var before []core.Term
		for period := range periods {
			setUp, amount, stock := m.add(1, m.draw(100, 200)), m.add(300, 0), m.add(500, m.draw(1, 2))
			m.require(core.AtMost(0, times(1, amount), times(-300, setUp)), core.Exactly(m.draw(10, 60), append(before, times(1, amount), times(-1, stock))...))
			before, made[period] = []core.Term{times(1, stock)}, append(made[period], times(1, amount))
		}
	}
	for _, amounts := range made {
		m.require(core.AtMost(float64(60*products), amounts...))
	}
	return m.problem()
}

// JobShop minimises the makespan, with a bit for the order of each two operations on a machine.
func JobShop(jobs, machines int, seed uint64) *core.Problem {
	type operation struct {
		start  int
		length float64
	}
	m, horizon, on := newIntegers(seed), float64(20*jobs*machines), make([][]operation, machines)
	makespan := m.add(horizon, 1)
	for range jobs {
		next := makespan
		for _, machine := range m.rng.Perm(machines) {
			o := operation{m.add(horizon, 0), m.draw(1, 20)}
			m.require(core.AtLeast(o.length, times(1, next), times(-1, o.start)))
			for _, other := range on[machine] {
				later := m.add(1, 0)
				m.require(core.AtLeast(o.length, times(1, other.start), times(-1, o.start), times(horizon, later)),
					core.AtLeast(other.length-horizon, times(1, o.start), times(-1, other.start), times(-horizon, later)))
			}
			next, on[machine] = o.start, append(on[machine], o)
		}
	}
	return m.problem()
}

// Facilities serves each customer from one that is open. Each costs about opening. The facilities are the first variables.
func Facilities(facilities, customers, opening int, seed uint64) *core.Problem {
	m := newIntegers(seed)
	places := make([][2]float64, facilities)
	for k := range places {
		m.add(1, m.draw(opening, 2*opening))
		places[k] = [2]float64{m.draw(0, 100), m.draw(0, 100)}
	}
	for range customers {
		var served []core.Term
		x, y := m.draw(0, 100), m.draw(0, 100)
		for k, place := range places {
			u := m.add(1, math.Abs(x-place[0])+math.Abs(y-place[1]))
			served = append(served, times(1, u))
			m.require(core.AtMost(0, times(1, u), times(-1, k)))
		}
		m.require(core.Exactly(1, served...))
	}
	return m.problem()
}

// OrderedTour visits each city once. Order variables rule out shorter cycles (Miller, Tucker and Zemlin 1960).
func OrderedTour(cities int, seed uint64) *core.Problem {
	m, n := newIntegers(seed), float64(cities)
	places, leaving, entering := make([][2]float64, cities), make([][]core.Term, cities), make([][]core.Term, cities)
	for k := range places {
		m.add(n-2, 0)
		places[k] = [2]float64{m.draw(0, 1000), m.draw(0, 1000)}
	}
	for a, from := range places {
		for b, to := range places {
			if a == b {
				continue
			}
			u := m.add(1, math.Abs(from[0]-to[0])+math.Abs(from[1]-to[1]))
			if leaving[a], entering[b] = append(leaving[a], times(1, u)), append(entering[b], times(1, u)); min(a, b) > 0 {
				m.require(core.AtMost(n-2, times(1, a), times(-1, b), times(n-1, u)))
			}
		}
	}
	for k := range places {
		m.require(core.Exactly(1, leaving[k]...), core.Exactly(1, entering[k]...))
	}
	return m.problem()
}

// OddParities has a bit for each edge of a random graph. At each vertex their sum must be even, but at one odd, which cannot be (Tseitin 1968).
func OddParities(vertices int, seed uint64) *core.Problem {
	m, ends := newIntegers(seed), make([][]core.Term, vertices)
	for range 2 {
		order := m.rng.Perm(vertices)
		for k, v := range order {
			edge, next := times(1, m.add(1, 0)), order[(k+1)%vertices]
			ends[v], ends[next] = append(ends[v], edge), append(ends[next], edge)
		}
	}
	for v, edges := range ends {
		m.require(core.Exactly(float64(model.Bit(v == 0)), append(edges, times(-2, m.add(2, 0)))...))
	}
	return m.problem()
}
