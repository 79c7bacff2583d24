// Command qpbf-convert reads and writes other tools' formats.
package main

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"qpbf/cmd/internal/cli"
	"qpbf/cmd/internal/stage"
	"qpbf/core"
	"qpbf/core/simplify"
	"qpbf/format"
	"qpbf/internal/stated"
)

var command = cli.Command{
	Name:    "qpbf-convert",
	Summary: "Convert problems and their labelings from one format to another.",
	Detail: `Examples:

	qpbf-gen | qpbf-convert --to lp > model.lp
	qpbf-convert --from maxcut G22 -o G22.qpbf
	qpbf-init qpbo model.uai | qpbf-convert --reduced --to lp > rest.lp

Formats (r can be read, w written):

` + formatList(),
}

type flags struct {
	stage.Files
	To      stage.WriteFormat `placeholder:"FORMAT" help:"The output's format (default: the extension of -o FILE if that names one, or else the stream)."`
	Reduced bool              `help:"Write only what is left after evidence and fixings. 'qpbf-init file --reduced' takes its answer back."`
	stage.Output
	stage.Input
}

func main() { cli.Main(command, &flags{}) }

func (f *flags) Run(ctx context.Context) error {
	source, err := f.Open(f.Files)
	if err != nil {
		return err
	}
	extension := strings.ToLower(strings.TrimPrefix(filepath.Ext(f.Output.Output), "."))
	if f.To == "" && slices.Contains(f.To.Choices(), extension) {
		f.To = stage.WriteFormat(extension)
	}
	if f.Reduced {
		return source.Convert(ctx, f.Output, f.To, remainder)
	}
	return source.Convert(ctx, f.Output, f.To, nil)
}

func remainder(p *core.Problem) (*core.Problem, error) {
	rest, err := simplify.Remainder(p)
	if distance, rows := stated.Loss(p); distance > 0 || rows > 0 {
		cli.Warn(cmp.Or(p.Name, "unnamed") + ": what is left has rounded numbers, so its minimum may not be the model's")
	}
	if stated.Weakest(p) == stated.Assumed {
		cli.Warn(cmp.Or(p.Name, "unnamed") + ": the minimum of what is left may not be the model's, since " + stated.WhyAssumed(p))
	}
	return rest, err
}

func formatList() string {
	var list strings.Builder
	for _, f := range format.Formats() {
		access := []byte("--")
		if f.Read {
			access[0] = 'r'
		}
		if f.Write {
			access[1] = 'w'
		}
		fmt.Fprintf(&list, "\t%-12s  %s  %s\n", f.Name, access, f.Summary)
	}
	return list.String()
}
