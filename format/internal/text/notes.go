package text

import (
	"bytes"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"qpbf/core"
	"qpbf/format/internal/emit"
	"qpbf/format/internal/scan"
	"qpbf/internal/stated"
)

// mostStages keeps a small input from growing into a large history.
const mostStages = 1 << 16

// WriteNotes writes every field of a problem but its function, its constraints' sides and terms, and its model's terms.
func WriteNotes(out *emit.Printer, stored Stored) {
	p := stored.Problem
	writeName(out, p)
	writeSource(out, stored)
	for k, c := range p.Constraints {
		if c.Name != "" {
			out.Word("row").Int(k).Word(emit.Escape(c.Name)).End()
		}
	}
	writeArrays(out, stored.notes)
	writeKnowledge(out, p)
}

// ReadNotes reads what WriteNotes wrote into p, which has n variables and its function and constraints.
// The arrays are those of [Stored.TakeArrays]. If p is the outline of a model, that is attached.
func ReadNotes(s *scan.Scanner, p *core.Problem, n int, arrays []stated.Array, model *stated.Model) {
	r := notes{s: s, p: p, n: n}
	if err := r.takeArrays(arrays); err != nil {
		s.Fail("%w", err)
	}
	for s.Next() {
		r.read(keyword(s))
		s.End()
	}
	r.loadNotes(model)
	r.finish(model)
}

func writeName(out *emit.Printer, p *core.Problem) {
	out.Word("problem")
	if p.Name != "" {
		out.Word(emit.Escape(p.Name))
	}
	out.End()
}

func writeSource(out *emit.Printer, stored Stored) {
	source, n := stored.Source, stored.N
	if source.Maximize {
		out.Word("negated").End()
	}
	if source.Scale != 0 {
		out.Word("scale").Float(source.Scale).End()
	}
	if source.Spins {
		out.Word("spins").End()
	}
	if source.Width != 0 {
		out.Word("image").Int(source.Width).Int(source.Height).End()
	}
	for _, key := range slices.Sorted(maps.Keys(source.Tags)) {
		out.Word("tag").Word(emit.Escape(key)).Word(emit.Escape(source.Tags[key])).End()
	}
	if stored.numbered {
		out.Word("numbered").Word(source.Names[0]).End()
		source.Names = nil
	}
	for u, name := range source.Names {
		out.Word("name").Int(u).Word(emit.Escape(name)).End()
	}
	for _, v := range source.Encoding {
		out.Word("encoded").Word(emit.Escape(v.Name)).Word(strconv.FormatInt(v.Lowest, 10))
		for _, bit := range v.Bits {
			out.Int(bit.Variable).Float(bit.Weight)
		}
		out.End()
	}
	for k, h := range source.Hidden {
		out.Word("hidden").Int(n - len(source.Hidden) + k).Float(h.Weight).Int(h.Least)
		for _, a := range h.Factors {
			out.Int(a.Variable).Int(int(a.Value))
		}
		out.End()
	}
	if source.Ceiling != nil {
		out.Word("ceiling").Float(*source.Ceiling).End()
	}
}

func writeKnowledge(out *emit.Printer, p *core.Problem) {
	writeConditions(out, p)
	if p.Flips != nil {
		out.Word("flips").Word(p.Flips.String()).End()
	}
	if p.Labeling != nil {
		out.Word("labeling").Word(p.Labeling.String()).End()
	}
	for _, stage := range p.Stages {
		out.Word("stage").Word(emit.Escape(stage.Name)).Float(stage.Seconds).Float(stage.Energy).Word(emit.Escape(string(stage.Stop)))
		if stage.Note != "" {
			out.Word(emit.Escape(stage.Note))
		}
		out.End()
		for _, point := range stage.Trace {
			out.Word("point").Float(point.Seconds).Float(point.Energy).End()
		}
	}
}

// writeConditions writes what limits the labelings, and what is proven of them.
func writeConditions(out *emit.Printer, p *core.Problem) {
	assignment := func(a core.Assignment) *emit.Printer { return out.Int(a.Variable).Int(int(a.Value)) }
	for _, a := range p.Evidence {
		out.Word("evidence")
		assignment(a).End()
	}
	for _, c := range p.Forbidden {
		out.Word("forbidden")
		assignment(c[0])
		assignment(c[1]).End()
	}
	for _, a := range p.Fixed {
		out.Word("fixed")
		assignment(a).End()
	}
	for _, m := range p.Merged {
		relation := "same"
		if m.Opposite {
			relation = "opposite"
		}
		out.Word("merged").Int(m.Variable).Int(m.Into).Word(relation).End()
	}
	if p.LowerBound != nil {
		out.Word("bound").Float(*p.LowerBound).End()
	}
	if p.Infeasible {
		out.Word("infeasible").End()
	}
}

// notes reads the lines that are not terms into p, which has n variables.
type notes struct {
	s     *scan.Scanner
	p     *core.Problem
	n     int
	names []variableName
	// firstName is that from which the others count, or empty.
	firstName string
	// nextHidden is the variable after the last hidden one so far.
	nextHidden int
	arrays     []stated.Array
	arrayAt    map[string]int
	// numbers has the room in which each array grows.
	numbers [][]float64
}

type variableName struct {
	u    int
	name string
}

func keyword(s *scan.Scanner) string { return strings.ToLower(string(s.Word("the keyword"))) }

func (r *notes) read(key string) {
	s, source := r.s, &r.p.Source
	switch key {
	case "problem":
		r.p.Name = r.rest()
	case "negated":
		source.Maximize = true
	case "scale":
		source.Scale = s.Float("the scale")
	case "spins":
		source.Spins = true
	case "image":
		source.Width, source.Height = s.Count("the width"), s.Count("the height")
	case "tag":
		if source.Tags == nil {
			source.Tags = map[string]string{}
		}
		name := r.text("the tag's key")
		source.Tags[name] = r.rest()
	case "name":
		r.names = append(r.names, variableName{s.Index(0, r.n), r.rest()})
	case "numbered":
		if r.firstName = string(s.Word("the first name")); r.firstName != "x0" && r.firstName != "x1" {
			s.Fail("names can be numbered from x0 or x1, not from %s", scan.Quote(r.firstName))
		}
	case "encoded":
		source.Encoding = append(source.Encoding, r.encoded())
	case "hidden":
		r.hidden()
	case "ceiling":
		source.Ceiling = new(s.Float("the ceiling"))
	case "array":
		r.readArray()
	case "row":
		r.rowName()
	default:
		r.readKnowledge(key)
	}
}

func (r *notes) readKnowledge(key string) {
	s, p := r.s, r.p
	switch key {
	case "evidence":
		p.Evidence = append(p.Evidence, r.assignment())
	case "forbidden":
		p.Forbidden = append(p.Forbidden, core.Combination{r.assignment(), r.assignment()})
	case "fixed":
		p.Fixed = append(p.Fixed, r.assignment())
	case "merged":
		p.Merged = append(p.Merged, r.merge())
	case "bound":
		p.LowerBound = new(s.Float("the bound"))
	case "infeasible":
		p.Infeasible = true
	case "flips":
		p.Flips = r.labeling()
	case "labeling":
		p.Labeling = r.labeling()
	case "stage":
		r.stage()
	case "point":
		r.point()
	default:
		s.Fail("unknown keyword %s", scan.Quote(key))
	}
}

func (r *notes) text(what string) string { return emit.Unescape(r.s.Name(r.s.Word(what))) }

// rest takes the line's last text, which when typed by hand may hold blanks.
func (r *notes) rest() string { return emit.Unescape(r.s.Name([]byte(r.s.Rest()))) }

func (r *notes) encoded() core.Variable {
	name, lowest := r.text("the variable's name"), r.s.Float("the lowest value")
	if lowest != math.Trunc(lowest) || math.Abs(lowest) >= 1<<53 {
		r.s.Fail("the lowest value %v is not an integer with a size below 2^53", lowest)
	}
	v := core.Variable{Name: name, Lowest: int64(lowest)}
	for r.s.More() {
		v.Bits = append(v.Bits, core.Term{Variable: r.s.Index(0, r.n), Weight: r.s.Float("the bit's weight")})
	}
	return v
}

func (r *notes) hidden() {
	s, source := r.s, &r.p.Source
	u := s.Index(0, r.n)
	if len(source.Hidden) > 0 && u != r.nextHidden {
		s.Fail("expected the hidden variable %d, found %d", r.nextHidden, u)
	}
	h := core.Hidden{Weight: s.Float("the weight"), Least: s.Count("the number of factors needed")}
	for s.More() {
		h.Factors = append(h.Factors, r.assignment())
	}
	source.Hidden, r.nextHidden = append(source.Hidden, h), u+1
}

func (r *notes) rowName() {
	k, rows := r.s.Count("the constraint's number"), r.p.Constraints
	if k >= len(rows) {
		r.s.Fail("the constraint %d is out of range: there are %d, numbered from 0", k, len(rows))
		return
	}
	rows[k].Name = r.rest()
}

func (r *notes) assignment() core.Assignment {
	u, value := r.s.Index(0, r.n), r.s.Count("the value")
	if value > 1 {
		r.s.Fail("the value %d is not 0 or 1", value)
	}
	return core.Assignment{Variable: u, Value: uint8(value)}
}

func (r *notes) merge() core.Merge {
	u, into, relation := r.s.Index(0, r.n), r.s.Index(0, r.n), keyword(r.s)
	if relation != "same" && relation != "opposite" {
		r.s.Fail("expected same or opposite, found %s", scan.Quote(relation))
	}
	return core.Merge{Variable: u, Into: into, Opposite: relation == "opposite"}
}

func (r *notes) labeling() core.Labeling {
	x := core.Labeling(r.s.Rest())
	for u := range x {
		if x[u] -= '0'; x[u] > 1 {
			r.s.Fail("the value of variable %d is not 0 or 1", u)
		}
	}
	if len(x) != r.n {
		r.s.Fail("there are %d values for %d variables", len(x), r.n)
	}
	return x
}

func (r *notes) stage() {
	if len(r.p.Stages) == mostStages {
		r.s.Fail("a problem may have at most %d stages", mostStages)
	}
	r.p.Stages = append(r.p.Stages, core.Stage{
		Name: r.text("the stage's name"), Seconds: r.s.Float("the time"), Energy: r.numberOrInfinity("the energy"),
		Stop: core.Stop(r.text("the stop reason")), Note: r.rest(),
	})
}

func (r *notes) point() {
	if len(r.p.Stages) == 0 {
		r.s.Fail("a point must follow its stage")
		return
	}
	stage := &r.p.Stages[len(r.p.Stages)-1]
	stage.Trace = append(stage.Trace, core.Point{Seconds: r.s.Float("the time"), Energy: r.numberOrInfinity("the energy")})
}

// numberOrInfinity also takes the energy of what is infeasible.
func (r *notes) numberOrInfinity(what string) float64 {
	word := r.s.Word(what)
	if bytes.EqualFold(bytes.TrimPrefix(word, []byte("+")), []byte("inf")) {
		return math.Inf(1)
	}
	return r.s.ParseFloat(what, word)
}

// finish places the names, which waited so that a cut input allocates little,
// and checks the whole problem. model may be nil.
func (r *notes) finish(model *stated.Model) {
	if len(r.p.Source.Hidden) > 0 && r.nextHidden != r.n {
		r.s.Fail("the hidden variables must be the last of the %d, but they end with %d", r.n, r.nextHidden-1)
	}
	if !r.s.OK() {
		return
	}
	if r.firstName != "" {
		r.p.Source.Names = stated.Numbered(int(r.firstName[1]-'0'), r.n)
	} else if len(r.names) > 0 {
		r.p.Source.Names = make([]string, r.n)
	}
	for _, named := range r.names {
		r.p.Source.Names[named.u] = named.name
	}
	check := (*core.Problem).Validate
	if model != nil {
		check = model.Attach
	}
	if err := check(r.p); err != nil {
		r.s.Fail("%w", err)
	} else if r.p.Labeling != nil {
		r.p.Labeling = r.p.Settle(r.p.Labeling)
	}
}
