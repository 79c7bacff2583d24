package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"time"

	"qpbf/cmd/internal/cli"
	"qpbf/cmd/internal/stage"
	"qpbf/core"
	"qpbf/core/given"
	"qpbf/core/simplify"
	"qpbf/format"
	"qpbf/internal/stated"
)

type fileMethod struct {
	Labels string `arg:"" help:"The labeling: 0 and 1 or ±1, on one line or one a line, names and values, a NumPy array, or a solver's solution file. - is stdin."`
	stage.Files
	Reduced bool `help:"The labeling is of what 'qpbf-convert --reduced' wrote for this same input."`
	Cut     bool `help:"The labeling is a cut of what 'qpbf-convert --to maxcut' wrote, with the added node last."`
}

func (m *fileMethod) Run(ctx context.Context, f *flags) error {
	if m.Labels == "-" && (m.ReadsStdin() || f.Evidence == "-") {
		return cli.Usagef("only one of the labeling, the evidence and the problems can come from stdin")
	}
	text, err := stage.ReadFile(m.Labels)
	if err != nil {
		return err
	}
	return f.solveOnce(ctx, m.Files, func(ctx context.Context, p *core.Problem, s core.Settings) error {
		labels := input{bytes.NewReader(text), s.Warn}
		if stated.Of(p) != nil && !m.Reduced && !m.Cut {
			return m.adoptValues(labels, p)
		}
		x, err := m.read(labels, p)
		if err != nil {
			return err
		}
		// A labeling of no variables must not be nil, which asks for a random one.
		return given.Solve(ctx, p, given.Options{Settings: s, Labeling: append(core.Labeling{}, x...)})
	})
}

// adoptValues is for a model that is not lowered. As ever, the labeling that it has stays if it is better.
func (m *fileMethod) adoptValues(labels input, p *core.Problem) error {
	began, model := time.Now(), stated.Of(p)
	variables, err := model.LowerVariables()
	if err != nil {
		return err
	}
	variables.Source.Tags, variables.Source.Width, variables.Source.Height = p.Source.Tags, p.Source.Width, p.Source.Height
	if variables.Labeling, err = m.read(labels, variables); err != nil {
		return err
	}
	values, before := stated.Values(variables), stated.Energy(p)
	energy := model.Energy(values)
	if math.IsNaN(energy) {
		return errors.New("the energy of the labeling overflows")
	}
	p.Stages = append(p.Stages, core.Stage{Name: "init file", Seconds: time.Since(began).Seconds(), Energy: min(energy, before), Stop: core.StopDone})
	if energy > before {
		p.Stages[len(p.Stages)-1].Note = fmt.Sprintf("kept the incoming labeling, which is better: its energy is %v, not %v", before, energy)
		return nil
	}
	return stated.SetValues(p, values)
}

// An input hears what is doubtful about the labeling that is read from it.
type input struct {
	io.Reader
	warn func(string)
}

func (i input) Warn(message string) {
	if i.warn != nil {
		i.warn(message)
	}
}

func (m *fileMethod) read(r io.Reader, p *core.Problem) (core.Labeling, error) {
	name, read := stage.DisplayName(m.Labels), format.ReadLabeling
	if m.Cut {
		read = format.ReadCut
	}
	if !m.Reduced {
		return read(r, name, p)
	}
	rest, err := simplify.Remainder(p)
	if err != nil {
		return nil, err
	}
	rest.Source.Tags = nil // They describe the source's file, which the solver did not get.
	x, err := read(r, name, rest)
	if err != nil {
		return nil, err
	}
	return simplify.Complete(p, x)
}
