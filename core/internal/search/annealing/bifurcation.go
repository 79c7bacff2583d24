package annealing

import (
	"math"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/kernel"
	"qpbf/core/internal/base/random"
	"qpbf/core/internal/model/view"
)

const (
	// A typical weight must be leastTypical in a byte, and the stiffest mode at most mostStiffness times a random matrix's.
	leastTypical, mostStiffness = 6, 6
	// The stiffest mode is measured on levels of about modeSize.
	powerIterations, modeSize = 4, 3
	// The squared step times the stiffness is at most stable. Beyond 4, a mode's oscillation would grow without end.
	longestSquaredStep, stable = 1.44, 3.7
	// A spring slackens less while its particle lies on a wall, so that runs end in different valleys.
	lingering = 0.3
	// The particles start with this noise, as shares of the way to a wall.
	positionNoise, velocityNoise = 0.2, 0.12
)

// A Bifurcation is one run of ballistic simulated bifurcation (Goto and others 2021).
// Each spin is a particle between two walls, which the couplings push and a
// spring holds in the middle. As the springs slacken, the particles settle on the
// walls. With momentum they find a deep valley in far fewer steps than annealing needs sweeps.
type Bifurcation struct {
	Steps int
	// Spring is the strength at the start. At 1 it just holds a random matrix without linear terms.
	Spring float64
	// Step lengthens the steps. Above 1, only particles that mostly lie on the walls stay calm.
	Step float64
	// Sharpness is 1 where the particles see each other's positions, and large where they see only the sides.
	Sharpness float64
	// Mother and Father are nil, or labelings between which the particles start.
	Mother, Father core.Labeling
}

// A particleModel is a dense model in spins, with weights of one byte.
type particleModel struct {
	rows []int8
	// origin has the fields when all particles are in the middle.
	origin []int32
	// mobility makes a spring of strength 1 balance the softest mode of a random matrix.
	mobility []float32
	// stiffest is the strength of the stiffest mode, in the same units. It limits the length of a step.
	stiffest float64
}

// AllowBifurcation refuses where a byte cannot hold the weights well, and where one mode, as of a penalty, leaves only tiny steps.
func (d *dense[W]) AllowBifurcation(g *view.Graph, effort *budget.Effort) bool {
	stopped := effort.Stopped
	largest, total, _ := g.PairSizes()
	profile := g.Profile(stopped)
	if profile == nil || d.outlier > 0 {
		return false
	}
	s, unit := &particleModel{origin: Allocate[int32](d.stride), mobility: Allocate[float32](d.stride)}, d.unit
	if rows, narrow := any(d.rows).([]int8); narrow {
		s.rows = rows
	} else if total*math.MaxInt8 >= leastTypical*largest*float64(g.M()) {
		unit = math.Abs(g.Coupling(largest)) / math.MaxInt8
		s.rows = matrixOf[int8](g, unit, stopped)
	} else {
		return false
	}
	spread := 2 * d.Spread() / unit
	for u, factor := range temperatureFactors(profile) {
		s.origin[u] = roundHalfEven(max(-1<<30, min(1<<30, 2*kernel.TopLevel*profile.Nodes[u].Indicator/unit)))
		s.mobility[u] = float32(0.5 / spread / factor)
	}
	s.measureStiffness(d.n, stopped)
	effort.Spend(int64(d.stride * (40 + d.stride/16)))
	if s.stiffest > mostStiffness {
		return false
	}
	d.particleModel = s
	return true
}

// measureStiffness is a power iteration. It is short, since only a mode that stands out matters.
func (s *particleModel) measureStiffness(n int, stopped func() bool) {
	field, mode, shifts := Allocate[int32](len(s.origin)), make([]float64, n), make([]kernel.Shift, n, n+1)
	for u, side := range random.Labeling(n, random.New(0, 0)) {
		mode[u] = float64(2*int(side) - 1)
	}
	length := 1.0
	for k := 0; k < powerIterations && length > 0 && !stopped(); k++ {
		for u, value := range mode {
			shifts[u] = kernel.NewShift(u, int(max(-2*kernel.TopLevel, min(2*kernel.TopLevel, roundHalfEven(value*(modeSize/length))))))
		}
		clear(field)
		kernel.AddShifts(field, s.rows, shifts)
		var squares float64
		for u := range mode {
			mode[u] = float64(field[u]) * float64(s.mobility[u])
			squares += float64(mode[u] * mode[u])
		}
		length = math.Sqrt(squares / float64(n))
	}
	s.stiffest = length / modeSize
}

func (w *denseWalker[W]) Bifurcate(run Bifurcation) {
	d, s := w.model, w.model.particleModel
	if w.particles.Field == nil {
		floats := Allocate[float32](4 * d.stride)
		part := func(k int) []float32 { return floats[k*d.stride:][:d.stride] }
		w.particles = kernel.Particles{Field: Allocate[int32](d.stride), Position: part(0), Velocity: part(1), Spring: part(2), Mobility: part(3)}
	}
	p := &w.particles
	squaredStep := run.Step * min(longestSquaredStep, stable/(1+s.stiffest))
	w.place(run, float32(squaredStep))
	// The springs would be slack after so many steps, but nothing moves near the end.
	slack := 1 + run.Steps + run.Steps/8
	for step := range run.Steps {
		if w.effort.Poll() {
			break
		}
		rate := 1 / float64(slack-step)
		w.addShifts(p.Field, s.rows, kernel.MoveParticles(p, float32(1-rate), float32(lingering*rate/float64(p.Wall*p.Wall)), w.shifts))
		w.effort.Spend(int64(30 + d.stride/4))
	}
	x := make(core.Labeling, d.n)
	for u := range x {
		x[u] = uint8(^math.Float32bits(p.Position[u]) >> 31)
	}
	w.Set(x)
}

// place starts the particles near the middle, or on the wall that both parents are on.
func (w *denseWalker[W]) place(run Bifurcation, squaredStep float32) {
	d, p, rng := w.model, &w.particles, w.effort.Rand
	jitter := func() []float32 { return d.noise[rng.IntN(kernel.LaneNoise):][:d.n] }
	a, b, c, e := jitter(), jitter(), jitter(), jitter()
	p.Wall = float32(kernel.TopLevel * run.Sharpness)
	mobility := squaredStep * float32(run.Sharpness)
	count, spring := 0, squaredStep*float32(run.Spring)
	for u := range d.n {
		position, velocity := (a[u]-b[u])*(positionNoise*p.Wall), (c[u]-e[u])*(velocityNoise*p.Wall)
		if run.Mother != nil {
			position = float32(position) + float32(p.Wall*float32(int(run.Mother[u]+run.Father[u])-1))
		}
		position = max(-p.Wall, min(p.Wall, position))
		p.Position[u], p.Velocity[u], p.Spring[u], p.Mobility[u] = position, velocity, spring, mobility*d.particleModel.mobility[u]
		level := kernel.Level(position)
		w.shifts[count] = kernel.NewShift(u, level)
		count += min(1, level*level)
	}
	copy(p.Field, d.particleModel.origin)
	w.addShifts(p.Field, d.particleModel.rows, w.shifts[:count])
	w.effort.Spend(4 * int64(d.n))
}

func (w *denseWalker[W]) addShifts(field []int32, rows []int8, shifts []kernel.Shift) {
	kernel.AddShifts(field, rows, shifts)
	w.effort.Spend(int64(len(shifts) * (64 + len(field)) / 105))
}
