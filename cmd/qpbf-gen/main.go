// Command qpbf-gen makes problems.
package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"qpbf/cmd/internal/cli"
	"qpbf/cmd/internal/stage"
)

var command = cli.Command{
	Name:    "qpbf-gen",
	Summary: "Make problems. Without a command, they are of the ESSP paper's random family.",
	Detail: `A comma list sweeps: there are --count problems for each combination of values. A problem depends on its settings, the seed and its place in the sweep, and never on the shard. It has at most 50 million variables and 500 million pairs, whatever --max-variables and --max-pairs allow.

Examples:

	qpbf-gen | qpbf-init bp | qpbf-essp | qpbf-eval
	qpbf-gen -n 200 --supermodular 0.1,0.3,0.5 --count 10 --shard 1/4 -o part1.qpbf
	qpbf-gen grid --width 100 --height 100 | qpbf-essp | qpbf-eval
	qpbf-gen image --blur 9 blurred.png | qpbf-essp | qpbf-convert --to png > sharp.png
	qpbf-gen image --train glyphs/ noisy.png | qpbf-essp | qpbf-convert --to png > clean.png`,
}

type flags struct {
	Random randomCommand `cmd:"" default:"withargs" help:"Problems on random graphs. This is the default."`
	Grid   gridCommand   `cmd:"" help:"Problems on a grid of 4 neighbours, or on a chain."`
	Image  imageCommand  `cmd:"" help:"The energy of deblurring, halftoning or denoising images."`

	Count cli.Positive `default:"1" help:"How many problems to make of each kind."`
	Shard shard        `placeholder:"I/N" help:"Make only every Nth problem. Let I run from 1 to N, or from 0 to N-1, to get them all."`
	Seed  uint64       `placeholder:"N" help:"Picks the random choices (default: 0)."`
	stage.Output
	stage.Common
}

func main() { cli.Main(command, &flags{}) }

// generate writes the shard's share of --count problems of each kind. The kinds
// are numbered from 0, and index numbers the problems of the whole sweep.
func (f *flags) generate(ctx context.Context, kinds int, recipe func(kind int, index uint64) (stage.Recipe, error)) error {
	count := int(f.Count)
	if kinds == 0 || count > math.MaxInt/kinds {
		return cli.Usagef("the sweep has no problems, or too many to number")
	}
	return f.Generate(ctx, f.Output, func(yield func(stage.Recipe, error) bool) {
		for index := f.Shard.first; index < uint64(kinds*count); index += max(1, f.Shard.step) {
			if !yield(recipe(int(index)/count, index)) {
				return
			}
		}
	})
}

// A shard is the indexes first, first+step, and so on.
type shard struct{ first, step uint64 }

// UnmarshalText reads I/N. Shard N is shard 0, since some job arrays count from
// 0 and others from 1.
func (s *shard) UnmarshalText(text []byte) error {
	top, bottom, _ := strings.Cut(string(text), "/")
	i, topErr := strconv.ParseUint(top, 10, 32)
	n, bottomErr := strconv.ParseUint(bottom, 10, 32)
	if errors.Join(topErr, bottomErr) != nil || n == 0 || i > n {
		return fmt.Errorf("%q is not I/N with I at most N, such as 2/8", text)
	}
	*s = shard{i % n, n}
	return nil
}
