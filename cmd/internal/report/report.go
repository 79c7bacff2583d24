// Package report recomputes what is known about problems, and writes it as a
// table, JSON Lines or CSV.
package report

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"qpbf/core"
	"qpbf/internal/stated"
)

// A Row is the report on one problem. Its JSON names are promised to scripts.
type Row struct {
	Name            string     `json:"name"`
	N               int        `json:"n"`
	M               int64      `json:"m"`
	Energy          *float64   `json:"energy"`
	Objective       *float64   `json:"objective"`
	Sense           string     `json:"sense"`
	LowerBound      *float64   `json:"lower_bound"`
	Gap             *float64   `json:"gap"`
	Optimal         bool       `json:"optimal"`
	Feasible        *bool      `json:"feasible"`
	Fixed           int        `json:"fixed"`
	Connectivity    float64    `json:"connectivity"`
	Supermodular    *float64   `json:"supermodular"`
	Unary           *float64   `json:"unary"`
	WrongPixels     *float64   `json:"wrong_pixels,omitempty"`
	Infeasible      bool       `json:"infeasible"`
	Violated        *int       `json:"violated"`
	Broken          []string   `json:"broken"`
	Values          []int64    `json:"values"`
	Labels          []int64    `json:"labels"`
	ObjectiveBound  *float64   `json:"objective_bound"`
	Solutions       []Solution `json:"solutions"`
	SolutionsProven bool       `json:"solutions_proven"`
	Approximate     bool       `json:"approximate"`
	Explanation
	Tags     map[string]string `json:"tags"`
	Stages   []Stage           `json:"stages"`
	Labeling *string           `json:"labeling"`

	// TooLarge says why a model was not lowered, or is nil.
	TooLarge error `json:"-"`

	// forReply leaves out what a [Reply] does not need.
	forReply bool
	// source has only the sense and the scale.
	source core.Source
	// scales is nil unless some Values count steps that are fractions: see [stated.Scales].
	scales []int64
	// tooCostly is the energy of a labeling that fails only by the source's ceiling.
	tooCostly *float64
}

// A Stage is one step of a row's history.
type Stage struct {
	Stage   string   `json:"stage"`
	Seconds float64  `json:"seconds"`
	Energy  *float64 `json:"energy"`
	Stop    string   `json:"stop"`
	Note    string   `json:"note,omitempty"`
}

// Measure computes the row of p from its function, and trusts no stored energy.
// It lowers a model, unless that is implicit or would pass the limits, and is measured as it was stated.
func Measure(p *core.Problem) (*Row, error) { return measure(p, false) }

func measure(p *core.Problem, forReply bool) (*Row, error) {
	r := &Row{
		forReply: forReply,
		Name:     p.Name, Sense: "min", Tags: p.Source.Tags, Stages: []Stage{},
		source: core.Source{Maximize: p.Source.Maximize, Scale: p.Source.Scale}, scales: stated.Scales(p),
	}
	if m := stated.Of(p); stated.Implicit(p) && !m.HasClaims() && !m.Ranked() && !stated.ListedPrior(p) {
		r.measureModel(p)
	} else if err := p.Lower(); errors.Is(err, stated.ErrTooLarge) {
		r.TooLarge = err
		r.measureModel(p)
	} else if err := cmp.Or(err, p.Validate()); err != nil {
		return nil, err
	} else {
		r.measureFunction(p)
	}
	if p.Source.Maximize {
		r.Sense = "max"
	}
	if r.Tags == nil {
		r.Tags = map[string]string{}
	}
	for _, s := range p.Stages {
		r.Stages = append(r.Stages, Stage{s.Name, s.Seconds, finite(s.Energy), string(s.Stop), s.Note})
	}
	if err := r.claimInfeasible(infeasible(p)); err != nil {
		return nil, err
	}
	r.Explanation = explanationOf(p)
	err := r.raiseBound(p.LowerBound)
	if r.Optimal && p.Function == nil {
		r.Fixed = r.N // A global minimum has these values.
	}
	return r, err
}

func (r *Row) measureFunction(p *core.Problem) {
	if p.Labeling != nil {
		r.score(p.Source, p.Energy(p.Labeling), brokenRows(p))
	}
	if r.rank(p); r.forReply {
		return
	}
	r.N, r.M, r.Fixed = p.Function.N(), int64(p.Function.M()), len(p.Evidence)+len(p.Fixed)
	r.setHardness(p.Function.Hardness(p.Flips))
	if p.Labeling != nil {
		r.Labeling, r.Values, r.Labels = spell(p.Source, p.Labeling)
	}
	r.decode(p)
}

func (r *Row) setHardness(h core.Hardness) {
	r.Connectivity, r.Supermodular, r.Unary = h.Connectivity, &h.Supermodular, finite(h.Unary)
}

// score takes the energy of the problem's labeling, and the names of the constraints that it violates.
func (r *Row) score(source core.Source, energy float64, violated []string) {
	if ceiling := source.Ceiling; ceiling != nil && energy >= *ceiling && !math.IsInf(energy, 1) {
		r.tooCostly, energy = new(energy), math.Inf(1)
	}
	r.Energy, r.Objective = finite(energy), finite(source.Objective(energy))
	r.Feasible, r.Broken, r.Violated = new(r.Energy != nil), violated, new(len(violated))
}

// raiseBound takes the higher of the row's bound and the given one, and checks
// it against the energy. An estimate of that can be held against no bound.
func (r *Row) raiseBound(bound *float64) error {
	if bound != nil && !r.Approximate && (r.LowerBound == nil || *bound > *r.LowerBound) {
		r.LowerBound = bound
	}
	if r.LowerBound == nil {
		return nil
	}
	r.ObjectiveBound = finite(objectiveBound(r.source, *r.LowerBound))
	if r.Energy == nil {
		return nil
	}
	if *r.LowerBound > *r.Energy {
		return fmt.Errorf("the lower bound %v is above the energy %v, so it is false", *r.LowerBound, *r.Energy)
	}
	r.Gap, r.Optimal = finite(*r.Energy-*r.LowerBound), *r.Energy == *r.LowerBound
	if r.Optimal {
		r.ObjectiveBound = r.Objective
	}
	return nil
}

// objectiveBound restates a lower bound in the source's terms, and rounds it away from the objectives.
func objectiveBound(source core.Source, bound float64) float64 {
	scale := cmp.Or(source.Scale, 1)
	scaled := float64(bound * scale)
	if math.Signbit(math.FMA(bound, scale, -scaled)) && bound != 0 {
		scaled = math.Nextafter(scaled, math.Inf(-1))
	}
	return core.Source{Maximize: source.Maximize}.Objective(scaled)
}

// objectiveGap is the gap in the source's terms.
func (r *Row) objectiveGap() *float64 {
	if r.Gap == nil {
		return nil
	}
	return finite(math.Abs(r.source.Objective(*r.Gap)))
}

func (r *Row) seconds() float64 {
	var total float64
	for _, s := range r.Stages {
		total += s.Seconds
	}
	return total
}

// finite is nil for a value that JSON cannot hold.
func finite(value float64) *float64 {
	if math.IsInf(value, 0) || math.IsNaN(value) {
		return nil
	}
	return &value
}

// A Writer prints rows as they come.
type Writer interface {
	Write(*Row) error
}
