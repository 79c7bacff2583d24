package qubo

import (
	"cmp"
	"encoding/json"
	"strconv"
	"strings"

	"qpbf/core"
	"qpbf/format/internal/foreign"
	"qpbf/format/internal/scan"
)

// A bqpjson is a model whose value is scale·(offset + terms).
type bqpjson struct {
	domain            string
	offset, scale     float64
	ids               []int64
	linear, quadratic []idTerm
}

type idTerm struct {
	tail, head int64
	w          float64
}

// ReadBQPJSON reads LANL's bqpjson. It leaves any solutions aside.
func ReadBQPJSON(s *scan.Scanner) *core.Problem { return readJSON(s, &bqpjson{}) }

func (b *bqpjson) take(in *jsonInput, key string) bool {
	switch key {
	case "variable_domain":
		in.decode(&b.domain)
	case "offset":
		b.offset = in.number(key, in.raw())
	case "scale":
		b.scale = in.number(key, in.raw())
	case "variable_ids":
		b.ids = jsonList(in, key, false, func() int64 { return in.integer("the id", in.raw()) })
	case "linear_terms":
		b.linear = jsonList(in, key, false, func() idTerm {
			var item struct{ ID, Coeff json.RawMessage }
			in.decode(&item)
			id := in.integer("id", item.ID)
			return idTerm{id, id, in.number("coeff", item.Coeff)}
		})
	case "quadratic_terms":
		b.quadratic = jsonList(in, key, true, func() idTerm { return readQuadraticTerm(in) })
	default:
		return false
	}
	return true
}

func readQuadraticTerm(in *jsonInput) idTerm {
	var item struct {
		Tail  json.RawMessage `json:"id_tail"`
		Head  json.RawMessage `json:"id_head"`
		Coeff json.RawMessage `json:"coeff"`
	}
	in.decode(&item)
	t := idTerm{in.integer("id_tail", item.Tail), in.integer("id_head", item.Head), in.number("coeff", item.Coeff)}
	if t.tail == t.head {
		in.fail("a quadratic term joins the id %d to itself", t.tail)
	}
	return t
}

func (b *bqpjson) build(in *jsonInput) *core.Problem {
	in.require("variable_domain", "variable_ids", "linear_terms", "quadratic_terms")
	spins := strings.EqualFold(b.domain, "spin")
	if !spins && !strings.EqualFold(b.domain, "boolean") {
		in.failAt("variable_domain", "%s is not spin or boolean", scan.Quote(b.domain))
	}
	names, at := make([]string, len(b.ids)), make(map[int64]int, len(b.ids))
	for u, id := range b.ids {
		if _, twice := at[id]; twice {
			in.failAt("variable_ids", "the id %d stands twice", id)
		}
		names[u], at[id] = strconv.FormatInt(id, 10), u
	}
	terms := in.s.NewTerms(len(names))
	addAll := func(key string, items []idTerm) {
		entries := make(foreign.EntryList, 0, len(items))
		for k, t := range items {
			u, hasTail := at[t.tail]
			v, hasHead := at[t.head]
			if !hasTail || !hasHead {
				in.failAt(key, "item %d has an id that is not in variable_ids", k)
				return
			}
			entries.Add(u, v, t.w)
		}
		if t := entries.Replay(false, monomials(terms, spins)); t != nil {
			in.s.Warn("%s: the term on the ids %d and %d is listed more than once, which bqpjson refuses; the weights were added", key, b.ids[t.U], b.ids[t.V])
		}
	}
	addAll("linear_terms", b.linear)
	addAll("quadratic_terms", b.quadratic)
	terms.Constant(b.offset)
	p := terms.Build()
	p.Source.Spins, p.Source.Names = spins, foreign.UnlessPositions(names)
	if in.lines["scale"] == 0 {
		return p
	}
	return scaled(in.s, p, b.scale)
}

// WriteBQPJSON keeps the variables' names if they can be ids.
func WriteBQPJSON(out foreign.Output, p *core.Problem) error {
	m, id, holds := modelOf(p), strconv.Itoa, foreign.HoldsMinimum|foreign.HoldsScale|foreign.HoldsSpins
	if names := p.Source.Names; names != nil && areIDs(names) {
		id, holds = func(u int) string { return names[u] }, holds|foreign.HoldsNames
	}
	out.WarnOfLosses(p, holds)
	out.Text(`{"version": "1.0.0", "id": 0, "metadata": {}, "variable_domain": "` + m.either("spin", "boolean") + `",` + "\n")
	out.Text(` "scale": `).Float(cmp.Or(p.Source.Scale, 1)).Text(`, "offset": `).Float(m.offset)
	out.JSONList("variable_ids", foreign.Variables(m.f), func(t foreign.Term) { out.Text(id(t.U)) })
	out.JSONList("linear_terms", foreign.Linears(m.f), func(t foreign.Term) {
		out.Text("\n  {\"id\": ").Text(id(t.U)).Text(`, "coeff": `).Float(m.field(t.U)).Text("}")
	})
	out.JSONList("quadratic_terms", foreign.Pairs(m.f), func(t foreign.Term) {
		out.Text("\n  {\"id_tail\": ").Text(id(t.U)).Text(`, "id_head": `).Text(id(t.V)).Text(`, "coeff": `).Float(m.coupling(t)).Text("}")
	})
	out.Text("}\n")
	return nil
}

func areIDs(names []string) bool {
	seen := make(map[string]bool, len(names))
	for _, name := range names {
		if id, err := strconv.ParseUint(name, 10, 53); err != nil || strconv.FormatUint(id, 10) != name || seen[name] {
			return false
		}
		seen[name] = true
	}
	return true
}
