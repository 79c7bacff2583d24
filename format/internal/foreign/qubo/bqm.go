package qubo

import (
	"encoding/json"
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf16"

	"qpbf/core"
	"qpbf/format/internal/foreign"
	"qpbf/format/internal/scan"
)

// A bqm is dimod's serialized BinaryQuadraticModel.
type bqm struct {
	kind                    string
	offset                  float64
	labels                  []string
	linear, biases          []float64
	heads, tails            []int64
	variables, interactions int64
}

// ReadBQM reads dimod's JSON, or its binary file.
func ReadBQM(s *scan.Scanner) *core.Problem {
	if s.StartsWith(BQMMagic) {
		return readBinaryBQM(s)
	}
	return readJSON(s, &bqm{})
}

func (b *bqm) take(in *jsonInput, key string) bool {
	number := func() float64 { return in.number(key, in.raw()) }
	integer := func() int64 { return in.integer(key, in.raw()) }
	switch key {
	case "version":
		var version struct {
			Schema string `json:"bqm_schema"`
		}
		// In bqpjson this is a string, and says nothing of use.
		if json.Unmarshal(in.raw(), &version) == nil && version.Schema != "" && !strings.HasPrefix(version.Schema, "3.") && !strings.HasPrefix(version.Schema, "2.") {
			in.fail("the bqm schema %s cannot be read, only 2 and 3", scan.Quote(version.Schema))
		}
	case "use_bytes":
		if string(in.raw()) == "true" {
			in.fail("the model was saved with use_bytes=True; save it without")
		}
	case "variable_type":
		in.decode(&b.kind)
	case "offset":
		b.offset = number()
	case "num_variables":
		b.variables = integer()
		in.claim(b.variables, 0)
	case "num_interactions":
		b.interactions = integer()
		in.claim(0, b.interactions)
	case "variable_labels":
		b.labels = jsonList(in, key, false, func() string { return foreign.LabelName(in.s, in.raw()) })
	case "linear_biases":
		b.linear = jsonList(in, key, false, number)
	case "quadratic_biases":
		b.biases = jsonList(in, key, true, number)
	case "quadratic_head":
		b.heads = jsonList(in, key, true, integer)
	case "quadratic_tail":
		b.tails = jsonList(in, key, true, integer)
	default:
		return false
	}
	return true
}

func (in *jsonInput) claim(n, m int64) {
	if err := in.s.Limits.Check(uint64(max(n, 0)), uint64(max(m, 0))); err != nil {
		in.fail("%w", err)
	}
}

func (b *bqm) build(in *jsonInput) *core.Problem {
	b.check(in)
	n, spins := len(b.labels), strings.EqualFold(b.kind, "SPIN")
	terms := in.s.NewTerms(n)
	add := monomials(terms, spins)
	terms.Constant(b.offset)
	for k := 0; k < len(b.biases) && in.s.OK(); k++ {
		u, v := b.heads[k], b.tails[k]
		if min(u, v) < 0 || max(u, v) >= int64(n) || u == v {
			in.failAt("quadratic_head", "item %d joins %d and %d, which are not two of the %d positions in variable_labels", k, u, v, n)
			break
		}
		add(int(u), int(v), b.biases[k])
	}
	for u, w := range b.linear {
		add(u, u, w)
	}
	foreign.Positions(in.s, b.labels)
	p := terms.Build()
	p.Source.Spins, p.Source.Names = spins, foreign.UnlessPositions(b.labels)
	return p
}

func (b *bqm) check(in *jsonInput) {
	in.require("variable_type", "variable_labels", "linear_biases", "quadratic_biases", "quadratic_head", "quadratic_tail")
	if !strings.EqualFold(b.kind, "SPIN") && !strings.EqualFold(b.kind, "BINARY") {
		in.failAt("variable_type", "%s is not SPIN or BINARY", scan.Quote(b.kind))
	}
	agree := func(key string, count int64, other string, want int) {
		if in.lines[key] > 0 && count != int64(want) {
			in.failAt(key, "it counts %d, but %s has %d items", count, other, want)
		}
	}
	agree("num_variables", b.variables, "variable_labels", len(b.labels))
	agree("linear_biases", int64(len(b.linear)), "variable_labels", len(b.labels))
	agree("num_interactions", b.interactions, "quadratic_biases", len(b.biases))
	agree("quadratic_head", int64(len(b.heads)), "quadratic_biases", len(b.biases))
	agree("quadratic_tail", int64(len(b.tails)), "quadratic_biases", len(b.biases))
}

// nameLabel is the JSON of a name's label, in which nothing can steer a terminal.
func nameLabel(name string) string {
	if !foreign.IsLabel(name) {
		quoted, _ := json.Marshal(name) // Any string will do.
		name = string(quoted)
	}
	var safe strings.Builder
	for _, r := range name {
		if unicode.IsPrint(r) {
			safe.WriteRune(r)
			continue
		}
		for _, unit := range utf16.AppendRune(nil, r) {
			fmt.Fprintf(&safe, `\u%04x`, unit)
		}
	}
	return safe.String()
}

// WriteBQM writes JSON for dimod's BinaryQuadraticModel.from_serializable.
func WriteBQM(out foreign.Output, p *core.Problem) error {
	m := modelOf(p)
	out.WarnOfLosses(p, foreign.HoldsMinimum|foreign.HoldsSpins|foreign.HoldsNames)
	label := strconv.Itoa
	if p.Source.Names != nil {
		names := out.Names(p, func(name string) string { return strings.ToValidUTF8(name, "_") })
		label = func(u int) string { return nameLabel(names[u]) }
	}
	out.Text(`{"type": "BinaryQuadraticModel", "version": {"bqm_schema": "3.0.0"}, "use_bytes": false,` + "\n")
	out.Text(` "index_type": "int32", "bias_type": "float64", "info": {},` + "\n")
	out.Text(` "variable_type": "` + m.either("SPIN", "BINARY") + `", "offset": `).Float(m.offset)
	out.Text(`, "num_variables": `).Int(m.f.N()).Text(`, "num_interactions": `).Int(m.f.M())
	out.JSONList("variable_labels", foreign.Variables(m.f), func(t foreign.Term) { out.Text(label(t.U)) })
	out.JSONList("linear_biases", foreign.Variables(m.f), func(t foreign.Term) { out.Float(m.field(t.U)) })
	out.JSONList("quadratic_biases", foreign.Pairs(m.f), func(t foreign.Term) { out.Float(m.coupling(t)) })
	out.JSONList("quadratic_head", foreign.Pairs(m.f), func(t foreign.Term) { out.Int(t.U) })
	out.JSONList("quadratic_tail", foreign.Pairs(m.f), func(t foreign.Term) { out.Int(t.V) })
	out.Text("}\n")
	return nil
}
