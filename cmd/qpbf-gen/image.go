package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"image"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"

	"qpbf/cmd/internal/cli"
	"qpbf/cmd/internal/picture"
	"qpbf/cmd/internal/stage"
	"qpbf/core"
)

type imageCommand struct {
	Images []string `arg:"" optional:"" name:"image" help:"Images, or folders of them: PNG, JPEG, PBM, PGM or PPM. None, or -, is stdin."`

	Blur     cli.Positive `placeholder:"N" help:"Deblur: the image is black and white under a blur of N×N pixels, which is a box unless --sigma is given."`
	Sigma    *cli.Finite  `placeholder:"S" help:"The blur is a Gaussian with this standard deviation, in pixels."`
	Kernel   string       `placeholder:"FILE" help:"The blur makes this of one point: an image, or rows of numbers."`
	Levels   *levels      `placeholder:"INK,PAPER" help:"The two shades before the blur, from 0 to 255 (default: found from the image)."`
	Halftone bool         `help:"Find the dots that look most like a grey image. The blur is then the eye's (default: --sigma 1.2)."`

	Train  string      `placeholder:"DIR" help:"Denoise: a folder of clean images to learn from, of the same size as the noisy ones."`
	Prior  *string     `enum:"gaussian,paper" placeholder:"NAME" help:"gaussian, the default, restores better and is sparse; paper is the ESSP paper's dense prior."`
	Radius *cli.Finite `placeholder:"R" help:"Pair only pixels at most R apart (default: 3 for gaussian, any distance for paper; less on large images)."`
	Alpha  *cli.Finite `placeholder:"W" help:"The weight of the noisy image (default: 1)."`
	Beta   *cli.Finite `placeholder:"W" help:"The weight of the prior (default: 1 for gaussian; for paper, 1 over the pairs of a pixel). In deblurring, that of the boundary's length (default: from the image's noise)."`

	Noise []cli.Finite `placeholder:"P" help:"For experiments, first add noise, up to 0.5: with --train the chance of a flip, else a deviation, where 1 is from black to white. A comma list sweeps."`
	Size  cli.Positive `placeholder:"N" help:"Scale all images down to at most N pixels on the longer side."`
	Start bool         `help:"Give each problem its image, in black and white, as the labeling, to draw, score or refine."`
}

// Help is called by kong.
func (*imageCommand) Help() string {
	return `Each pixel is a variable, and 1 is ink, or black. A labeling of low energy is the image that is sought. Give a blur (--blur, --sigma or --kernel) to remove it, --halftone, or --train. How noisy an image is need not be given.

Examples:

	qpbf-gen image --blur 9 blurred.png | qpbf-essp | qpbf-convert --to png > sharp.png
	qpbf-gen image --halftone photo.jpg --size 600 | qpbf-essp | qpbf-convert --to png > dots.png
	qpbf-gen image --train glyphs/ noisy.png | qpbf-init bp | qpbf-essp | qpbf-convert --to png > clean.png
	qpbf-gen image --train glyphs/ --noise 0.1,0.3 original.png | qpbf-essp | qpbf-eval --clean original.png`
}

// Validate is called by kong.
func (c *imageCommand) Validate() error {
	grey := c.Blur > 0 || c.Sigma != nil || c.Kernel != "" || c.Halftone
	switch {
	case c.Train != "" && (grey || c.Levels != nil):
		return errors.New("--train is for images without a blur, so it does not go with --blur, --sigma, --kernel, --levels or --halftone")
	case c.Train != "":
		return c.validateTraining()
	case grey:
		return c.validateGrey()
	}
	return errors.New("say what to do: --blur N, --sigma S or --kernel FILE to deblur, --halftone, or --train DIR to denoise")
}

func (c *imageCommand) noiseInRange() bool {
	return !slices.ContainsFunc(c.Noise, func(size cli.Finite) bool { return size < 0 || size > 0.5 })
}

func (c *imageCommand) longestSide() int { return cmp.Or(int(c.Size), math.MaxInt) }

// An imageUse reads an image for one of the command's uses.
type imageUse func(path string) (imageRecipe, error)

// An imageRecipe makes the problems of one image.
type imageRecipe struct {
	// pairs counts only those that are listed.
	pixels, pairs int
	// problem gives nil after an interrupt.
	problem func(noise) (*core.Problem, error)
}

// A noise is one draw of what --noise adds.
type noise struct {
	size        float64
	seed, index uint64
}

func (c *imageCommand) Run(ctx context.Context, f *flags) error {
	paths, err := c.paths()
	if err != nil {
		return err
	}
	if f.Threads > 0 { // Learning comes before generate would apply it.
		runtime.GOMAXPROCS(min(int(f.Threads), runtime.NumCPU()))
	}
	prepare := c.greyUse
	if c.Train != "" {
		prepare = c.trainedUse
	}
	use, err := prepare(ctx)
	if err != nil {
		return err
	}
	if len(c.Noise) == 0 {
		c.Noise = []cli.Finite{0}
	}
	// An image's problems follow one another, so it is read once, as a pipe requires.
	current, recipe := -1, imageRecipe{}
	return f.generate(ctx, len(paths)*len(c.Noise), func(kind int, index uint64) (stage.Recipe, error) {
		n := noise{size: float64(pick(&kind, c.Noise)), seed: f.Seed, index: index}
		if kind != current {
			if recipe, err = use(paths[kind]); err != nil {
				return stage.Recipe{}, err
			}
			current = kind
		}
		problem := recipe.problem
		return stage.Recipe{Variables: float64(recipe.pixels), Pairs: float64(recipe.pairs), Make: func() (*core.Problem, error) {
			p, err := problem(n)
			if p != nil {
				nameProblem(p, paths[kind], n)
			}
			return p, err
		}}, nil
	})
}

// paths lists the images, and checks that they are there before anything is learnt.
func (c *imageCommand) paths() ([]string, error) {
	if len(c.Images) == 0 {
		if cli.IsTerminal(os.Stdin) {
			return nil, cli.Usagef("name the images, or send one through a pipe")
		}
		return []string{"-"}, nil
	}
	var paths []string
	for _, path := range c.Images {
		found := []string{path}
		info, err := os.Stat(path)
		if err == nil && info.IsDir() {
			found, err = picture.List(path)
		}
		if err != nil && path != "-" {
			return nil, err
		}
		paths = append(paths, found...)
	}
	return paths, nil
}

func readImage(path string) (*image.Gray, error) {
	if path == "-" {
		return picture.Read(os.Stdin, stage.DisplayName(path))
	}
	return picture.Load(path)
}

func nameProblem(p *core.Problem, path string, n noise) {
	if p.Source.Tags == nil {
		p.Source.Tags = map[string]string{}
	}
	p.Name = filepath.Base(stage.DisplayName(path))
	p.Source.Tags["image"], p.Source.Tags["noise"] = p.Name, strconv.FormatFloat(n.size, 'g', -1, 64)
	if p.Source.Tags["prior"] == "paper" {
		p.Name += "-paper"
	}
	if n.size > 0 {
		p.Name += fmt.Sprintf("-noise%g-seed%d-%d", n.size, n.seed, n.index)
	}
}

func orZero(value *cli.Finite) float64 {
	if value == nil {
		return 0
	}
	return float64(*value)
}
