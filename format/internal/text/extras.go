package text

import (
	"slices"

	"qpbf/core"
	"qpbf/format/internal/emit"
	"qpbf/format/internal/scan"
)

// WriteExtras writes what a release that does not know of it may pass on unread.
// That release may change the record meanwhile, so each item says what it belongs to.
func WriteExtras(out *emit.Printer, p *core.Problem) {
	for k, stage := range p.Stages {
		for _, point := range stage.Bounds {
			out.Word("raised").Int(k).Float(stage.Seconds).Float(point.Seconds).Float(point.Energy).End()
		}
	}
	r := p.Ranking
	if r == nil {
		return
	}
	out.Word("ranking").Int(r.Wanted).Int(r.Distance).End()
	for _, x := range r.Labelings {
		out.Word("solution").Word(x.String()).End()
	}
	if r.Proven {
		out.Word("ranked").Word(questionDigest(p)).End()
	}
}

func questionDigest(p *core.Problem) string {
	question := *p
	question.Stages = nil // They are shared with p.
	dropProof(&question)
	return digest(&question, nil)
}

// ReadExtras adds them to p, and leaves out what no longer belongs to it.
func ReadExtras(s *scan.Scanner, p *core.Problem) {
	for s.Next() {
		switch key := keyword(s); {
		case key == "raised":
			k, length := s.Count("the stage's number"), s.Float("the stage's time")
			point := core.Point{Seconds: s.Float("the time"), Energy: s.Float("the bound")}
			if k < len(p.Stages) && p.Stages[k].Seconds == length {
				p.Stages[k].Bounds = append(p.Stages[k].Bounds, point)
			}
		case key == "ranking" && p.Function != nil:
			p.Ranking = &core.Ranking{Wanted: max(1, s.Count("the number of solutions")), Distance: max(1, s.Count("the distance"))}
		case key == "solution" && p.Ranking != nil:
			readSolution(s, p)
		case key == "ranked" && p.Ranking != nil:
			p.Ranking.Proven = s.Rest() == questionDigest(p)
		default:
			s.Rest() // A later release may have more.
		}
	}
}

func readSolution(s *scan.Scanner, p *core.Problem) {
	x := core.Labeling(s.Rest())
	for u := range x {
		x[u] -= '0'
	}
	if slices.ContainsFunc(x, func(label uint8) bool { return label > 1 }) {
		s.Fail("a solution has a value that is not 0 or 1")
	} else if len(x) == p.Function.N() {
		p.Ranking.Labelings = append(p.Ranking.Labelings, x)
	}
}
