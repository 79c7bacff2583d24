package result

import (
	"errors"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"math"
	"slices"
	"strconv"

	"qpbf/core"
	"qpbf/format/internal/emit"
	"qpbf/format/internal/foreign"
	"qpbf/internal/stated"
)

func checkLabeling(out foreign.Output, p *core.Problem) error {
	if !stated.Labeled(p) {
		return errors.New("the problem has no labeling yet: solve it first")
	}
	ceiling := p.Source.Ceiling
	if p.Function != nil && len(p.Evidence)+len(p.Forbidden)+len(p.Constraints) == 0 && ceiling == nil {
		return nil // Scoring a large function takes longer than writing its labeling.
	}
	if m := stated.Of(p); m != nil && ceiling == nil && !m.ForbidsAnswer() {
		return nil
	}
	if energy := stated.Energy(p); math.IsInf(energy, 1) {
		out.Warnf("gets a labeling that is infeasible")
	} else if ceiling != nil && energy >= *ceiling {
		out.Warnf("gets a labeling that is no solution, since its energy is not below the model's upper bound %v", *ceiling)
	}
	return nil
}

// namesOf spells the names of the source's own variables.
func namesOf(out foreign.Output, p *core.Problem, fit func(string) string) []string {
	if m := stated.Of(p); m != nil {
		return out.Spell(m.Names, m.N(), fit)
	}
	own := variablesOf(p)
	return out.Spell(own.names, own.n, fit)
}

// valuesOf has those of the source's own variables, in which a spin is -1 or 1.
func valuesOf(p *core.Problem) []int64 {
	values := stated.Values(p)
	if p.Source.Spins && !stated.Encoded(p) {
		for u, bit := range values {
			values[u] = 2*bit - 1
		}
	}
	return values
}

// printValue writes that of the variable u in the author's units.
func printValue(out *emit.Printer, p *core.Problem, u int, value int64) *emit.Printer {
	if scale := stated.ScaleOf(p, u); scale > 1 {
		return out.Word(stated.Spell(value, scale))
	}
	return out.Int(int(value))
}

// answers are p with each of its solutions as its labeling, or p alone if it has not several.
func answers(p *core.Problem) []*core.Problem {
	solutions, _ := p.Solutions()
	if len(solutions) < 2 {
		return []*core.Problem{p}
	}
	all := make([]*core.Problem, len(solutions))
	for k, s := range solutions {
		all[k] = new(*p)
		all[k].Labeling = s.Labeling
	}
	return all
}

// WriteLabels writes a line for each variable: its name, and last its value. Several solutions follow each other, each under a comment.
func WriteLabels(out foreign.Output, p *core.Problem) error {
	if err := checkLabeling(out, p); err != nil {
		return err
	}
	names, all := namesOf(out, p, emit.Printable), answers(p)
	if len(names) == 0 {
		out.Word("# There are no variables.").End()
	}
	for k, answer := range all {
		if len(all) > 1 {
			out.Word("# solution").Int(k + 1).Word("objective").Float(p.Source.Objective(p.Energy(answer.Labeling))).End()
		}
		for u, value := range valuesOf(answer) {
			printValue(out.Word(names[u]), p, u, value).End()
		}
	}
	return nil
}

// WriteCSV writes the columns variable and value, after the column solution if there are several.
func WriteCSV(out foreign.Output, p *core.Problem) error {
	if err := checkLabeling(out, p); err != nil {
		return err
	}
	names, all := namesOf(out, p, emit.ForSpreadsheet), answers(p)
	if len(all) > 1 {
		out.Text("solution,")
	}
	out.Text(csvHeader).End()
	for k, answer := range all {
		for u, value := range valuesOf(answer) {
			if len(all) > 1 {
				out.Text(strconv.Itoa(k+1) + ",")
			}
			printValue(out.Text(emit.Cell(names[u])).Text(","), p, u, value).End()
		}
	}
	return nil
}

// WriteMPE writes a UAI solution, in which spins are 0 and 1. Each further solution is one more line.
func WriteMPE(out foreign.Output, p *core.Problem) error {
	if err := checkLabeling(out, p); err != nil {
		return err
	}
	out.Text("MPE\n")
	for _, answer := range answers(p) {
		values := stated.Values(answer)
		out.Int(len(values))
		for u, value := range values {
			printValue(out.Printer, p, u, value)
		}
		out.End()
	}
	return nil
}

func checkImage(out foreign.Output, p *core.Problem) error {
	if shape := stated.ShapeOf(p); shape != nil && p.Source.Width == 0 {
		return fmt.Errorf("a picture has two axes and some pixels, but the variables have the shape %s: write labels-npy instead", stated.SpellShape(shape))
	}
	if p.Source.Width == 0 {
		return errors.New("the problem's variables are not an image's pixels")
	}
	if len(answers(p)) > 1 {
		out.Warnf("holds one picture, and gets the best of the solutions")
	}
	return checkLabeling(out, p)
}

// WritePNG draws each variable from white at its lowest value to black at its highest.
func WritePNG(out foreign.Output, p *core.Problem) error {
	if err := checkImage(out, p); err != nil {
		return err
	}
	frame := image.Rect(0, 0, p.Source.Width, p.Source.Height)
	if !stated.Encoded(p) {
		img := image.NewPaletted(frame, color.Palette{color.White, color.Black})
		for u, bit := range stated.Values(p) {
			img.Pix[u] = uint8(bit)
		}
		return png.Encode(out, img)
	}
	img := image.NewGray(frame)
	for u, label := range stated.LabelsOf(p) {
		domain := stated.DomainOf(p, u)
		img.Pix[u] = uint8(255 - 255*label/max(1, domain.Highest-domain.Lowest))
	}
	return png.Encode(out, img)
}

// WritePBM draws the labeling as a binary Netpbm bitmap, in which 1 is black.
func WritePBM(out foreign.Output, p *core.Problem) error {
	if err := checkImage(out, p); err != nil {
		return err
	}
	if stated.Encoded(p) {
		return errors.New("the pixels have more than two labels: write png instead")
	}
	width := p.Source.Width
	out.Text("P4\n").Int(width).Int(p.Source.Height).End()
	row := make([]byte, (width+7)/8)
	for bits := range slices.Chunk(stated.Values(p), width) {
		clear(row)
		for x, bit := range bits {
			row[x/8] |= uint8(bit) << (7 - x%8)
		}
		out.Text(string(row))
	}
	return nil
}
