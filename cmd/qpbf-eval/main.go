// Command qpbf-eval recomputes each problem's energy and reports it.
package main

import (
	"cmp"
	"context"
	"fmt"
	"io"

	"qpbf/cmd/internal/cli"
	"qpbf/cmd/internal/report"
	"qpbf/cmd/internal/stage"
	"qpbf/core"
)

var command = cli.Command{
	Name:    "qpbf-eval",
	Summary: "Recompute each problem's energy and report it.",
	Detail: `The energy is the minimised function. The objective is the same value as the source states it, such as a cut. The table gives the proven bound on the objective, and the gap between the two. A labeling is called optimal only when the gap is exactly 0. An energy with ~ before it is an estimate.

Examples:

	qpbf-gen | qpbf-init bp | qpbf-essp | qpbf-eval
	qpbf-eval --best --json seed1.qpbf seed2.qpbf`,
}

type flags struct {
	stage.Files
	JSON   bool   `xor:"style" help:"Print one JSON object a line."`
	CSV    bool   `xor:"style" help:"Print CSV with a header."`
	Best   bool   `help:"Report only the best record of each problem, with the best bound of all its records."`
	Clean  string `placeholder:"FILE|DIR" help:"Report the share of pixels that differ from this image, or from its namesake in this folder."`
	Output string `short:"o" placeholder:"FILE" help:"Write to this file, whole or not at all, and not to stdout."`
	stage.Input
}

func main() { cli.Main(command, &flags{}) }

type measured struct {
	row *report.Row
	id  report.Identity
}

func (f *flags) Run(ctx context.Context) error {
	source, err := f.Open(f.Files)
	if err != nil {
		return err
	}
	return cli.WriteFile(ctx, f.Output, cli.Text, func(ctx context.Context, out io.Writer) error {
		w := f.writer(out)
		if !f.Best {
			return stage.Map(ctx, source, f.measure, func(m measured) error { return w.Write(m.row) })
		}
		var best report.Best
		failure := stage.Map(ctx, source, f.measure, func(m measured) error { return best.Add(m.id, m.row) })
		for _, row := range best.Rows {
			if err := w.Write(row); err != nil {
				return err
			}
		}
		return failure
	})
}

func (f *flags) writer(out io.Writer) report.Writer {
	switch {
	case f.JSON:
		return report.NewJSON(out)
	case f.CSV:
		return report.NewCSV(out)
	}
	return report.NewTable(out, f.Clean != "")
}

func (f *flags) measure(p *core.Problem) (m measured, err error) {
	if m.row, err = report.Measure(p); err != nil {
		return m, err
	}
	if m.row.TooLarge != nil {
		cli.Warn(fmt.Sprintf("%s: measured as it was stated, without m and the paper's measures, since %v", cmp.Or(p.Name, "unnamed"), m.row.TooLarge))
	}
	if f.Best {
		m.id = report.Identify(p)
	}
	if f.Clean != "" {
		m.row.WrongPixels, err = report.WrongPixels(p, f.Clean)
	}
	return m, err
}
