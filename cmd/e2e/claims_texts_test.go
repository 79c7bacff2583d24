package e2e

import (
	"fmt"
	"math/big"
	"strings"
)

var writtenFormats = []struct {
	name  string
	draw  func(drawing) *writtenModel
	write func(*writtenModel) string
}{
	{"lp", drawing.program, asLP}, {"mps", drawing.program, asMPS}, {"opb", drawing.pseudoBoolean, asOPB},
	{"wcnf", drawing.maxSAT, asWCNF}, {"wcsp", drawing.network, asWCSP},
}

func signedText(w *big.Rat) string {
	return strings.Replace("+"+decimalText(w), "+-", "-", 1)
}

func asLP(m *writtenModel) string {
	var out, products strings.Builder
	out.WriteString(map[bool]string{false: "Minimize", true: "Maximize"}[m.maximize] + "\n cost:")
	for _, t := range m.terms {
		if len(t.factors) == 1 {
			fmt.Fprintf(&out, " %s v%d", signedText(t.weight), t.factors[0].variable)
		} else {
			fmt.Fprintf(&products, " %s v%d * v%d", signedText(new(big.Rat).Add(t.weight, t.weight)), t.factors[0].variable, t.factors[1].variable)
		}
	}
	if products.Len() > 0 {
		fmt.Fprintf(&out, " + [%s ] / 2", &products)
	}
	out.WriteString("\nSubject To\n")
	for k, row := range m.rows {
		fmt.Fprintf(&out, " r%d:", k)
		for _, t := range row.terms {
			fmt.Fprintf(&out, " %s v%d", signedText(t.weight), t.factors[0].variable)
		}
		fmt.Fprintf(&out, " %s %s\n", row.relation, row.text)
	}
	out.WriteString("Bounds\n")
	names := ""
	for u, d := range m.domains {
		fmt.Fprintf(&out, " %s <= v%d <= %s\n", d.lower, u, d.upper)
		names += fmt.Sprintf(" v%d", u)
	}
	return out.String() + "General\n" + names + "\nEnd\n"
}

func asMPS(m *writtenModel) string {
	var rows, sides, bounds, products strings.Builder
	columns := make([]string, len(m.domains))
	for _, t := range m.terms {
		if u := t.factors[0].variable; len(t.factors) == 1 {
			columns[u] += fmt.Sprintf(" v%d cost %s\n", u, decimalText(t.weight))
		} else {
			fmt.Fprintf(&products, " v%d v%d %s\n", u, t.factors[1].variable, decimalText(t.weight))
		}
	}
	for k, row := range m.rows {
		fmt.Fprintf(&rows, " %s r%d\n", map[string]string{"<=": "L", ">=": "G", "=": "E"}[row.relation], k)
		fmt.Fprintf(&sides, " set r%d %s\n", k, row.text)
		for _, t := range row.terms {
			u := t.factors[0].variable
			columns[u] += fmt.Sprintf(" v%d r%d %s\n", u, k, decimalText(t.weight))
		}
	}
	for u, d := range m.domains {
		fmt.Fprintf(&bounds, " LI set v%d %s\n UI set v%[1]d %[3]s\n", u, d.lower, d.upper)
	}
	return fmt.Sprintf("NAME drawn\nOBJSENSE\n %s\nROWS\n N cost\n%sCOLUMNS\n%sRHS\n%sBOUNDS\n%sQUADOBJ\n%sENDATA\n",
		map[bool]string{false: "MIN", true: "MAX"}[m.maximize], &rows, strings.Join(columns, ""), &sides, &bounds, &products)
}

func asOPB(m *writtenModel) string {
	sum := func(terms []writtenTerm) (text string) {
		for _, t := range terms {
			text += signedText(t.weight) + " "
			for _, f := range t.factors {
				text += fmt.Sprintf("%sx%d ", "~"[*f.label:], f.variable+1)
			}
		}
		return text
	}
	text := fmt.Sprintf("* #variable= %d #constraint= %d\nmin: %s;\n", len(m.domains), len(m.rows), sum(m.terms))
	for _, row := range m.rows {
		text += fmt.Sprintf("%s%s %s ;\n", sum(row.terms), row.relation, row.text)
	}
	return text
}

func asWCNF(m *writtenModel) string {
	top := big.NewRat(1, 1)
	clause := func(weight *big.Rat, falsifying []writtenFactor) string {
		text := decimalText(weight)
		for _, f := range falsifying {
			text += fmt.Sprintf(" %d", (1-2**f.label)*int64(f.variable+1))
		}
		return text + " 0\n"
	}
	text := ""
	for _, t := range m.terms {
		text += clause(t.weight, t.factors)
		top.Add(top, t.weight)
	}
	for _, row := range m.rows {
		text += clause(top, row.terms[0].factors)
	}
	return fmt.Sprintf("p wcnf %d %d %s\n%s", len(m.domains), len(m.terms)+len(m.rows), decimalText(top), text)
}

func asWCSP(m *writtenModel) string {
	var sizes, tables strings.Builder
	for _, d := range m.domains {
		fmt.Fprint(&sizes, d.highest+1, " ")
	}
	count := 0
	for terms := m.terms; len(terms) > 0; count++ {
		entries := 1
		fmt.Fprint(&tables, len(terms[0].factors))
		for _, f := range terms[0].factors {
			entries *= int(m.domains[f.variable].highest + 1)
			fmt.Fprint(&tables, " ", f.variable)
		}
		// The first entry is the default.
		fmt.Fprintln(&tables, "", decimalText(terms[0].weight), entries-1)
		for _, t := range terms[1:entries] {
			for _, f := range t.factors {
				fmt.Fprint(&tables, *f.label, " ")
			}
			fmt.Fprintln(&tables, decimalText(t.weight))
		}
		terms = terms[entries:]
	}
	return fmt.Sprintf("drawn %d 3 %d %s\n%s\n%s", len(m.domains), count, decimalText(m.ceiling), &sizes, &tables)
}
