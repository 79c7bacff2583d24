package roof

import "qpbf/core"

// A Keeper is the [Incumbent] of a problem that has no run of its own.
type Keeper struct {
	problem *core.Problem
	x       core.Labeling
	energy  float64
}

// Keep starts from a labeling and its energy.
func Keep(p *core.Problem, x core.Labeling, energy float64) *Keeper { return &Keeper{p, x, energy} }

func (k *Keeper) Labeling() core.Labeling { return k.x }
func (k *Keeper) Underway()               {}
func (k *Keeper) Energy() float64         { return k.energy }

func (k *Keeper) Offer(x core.Labeling) float64 {
	energy := k.problem.Energy(x)
	if energy <= k.energy {
		k.x, k.energy = x, energy
	}
	return energy
}
