// Command draw writes the example images: the character 永 in 50 made-up hands
// to learn from, and in one more hand with and without noise.
//
//	go generate ./examples/glyphs/draw
package main

//go:generate go run . ../..

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"log"
	"math/cmplx"
	"math/rand/v2"
	"os"
	"path/filepath"
)

const (
	side  = 64
	hands = 50
	noise = 0.2
)

// A stroke is a quadratic Bézier curve in the unit square, with y downwards,
// and the brush's radius in pixels at its two ends.
type stroke struct {
	from, via, to complex128
	first, last   float64
}

// Each line is drawn without lifting the brush.
var character = [][]stroke{
	{{.42 + .09i, .50 + .11i, .56 + .18i, 2.0, 3.2}},
	{
		{.31 + .33i, .41 + .32i, .51 + .29i, 2.2, 2.7},
		{.51 + .29i, .52 + .60i, .51 + .89i, 2.9, 2.8},
		{.51 + .89i, .45 + .88i, .39 + .83i, 2.8, 1.7},
	},
	{
		{.12 + .52i, .24 + .51i, .36 + .48i, 2.2, 2.5},
		{.36 + .48i, .29 + .69i, .11 + .81i, 2.7, 1.7},
	},
	{{.81 + .32i, .74 + .42i, .62 + .50i, 2.9, 1.8}},
	{{.54 + .43i, .66 + .70i, .88 + .80i, 1.8, 3.5}},
}

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: draw EXAMPLES-FOLDER")
	}
	for name, img := range images() {
		var file bytes.Buffer
		if err := png.Encode(&file, img); err != nil {
			log.Fatal(err)
		}
		if err := os.WriteFile(filepath.Join(os.Args[1], name), file.Bytes(), 0o666); err != nil {
			log.Fatal(err)
		}
	}
}

// images maps each file's path under examples/ to its picture.
func images() map[string]*image.Paletted {
	files := map[string]*image.Paletted{"original.png": write(0), "noisy.png": write(0)}
	for hand := range uint64(hands) {
		files[fmt.Sprintf("glyphs/%02d.png", hand+1)] = write(hand + 1)
	}
	rng, noisy := rand.New(rand.NewChaCha8([32]byte{1: 1})), files["noisy.png"]
	for u := range noisy.Pix {
		if rng.Float64() < noise {
			noisy.Pix[u] ^= 1
		}
	}
	return files
}

// write draws the character in a hand with its own size, slope, brush and unsteadiness.
func write(hand uint64) *image.Paletted {
	rng := rand.New(rand.NewChaCha8([32]byte{byte(hand)}))
	wobble := func(most float64) float64 { return most * (2*rng.Float64() - 1) }
	shift := func(most float64) complex128 { return complex(wobble(most), wobble(most)) }
	const centre = .5 + .5i
	turn, move, brush := cmplx.Rect(0.97+wobble(.05), wobble(.07)), shift(.02), 1.1+wobble(.15)
	img := image.NewPaletted(image.Rect(0, 0, side, side), color.Palette{color.White, color.Black})
	for _, line := range character {
		slip := shift(.015)
		place := func(p complex128) complex128 { return side * ((p-centre)*turn + centre + move + slip) }
		for _, s := range line {
			stroke{place(s.from), place(s.via + shift(.03)), place(s.to), brush * s.first, brush * s.last}.paint(img)
		}
	}
	return img
}

func (s stroke) paint(img *image.Paletted) {
	const dabs, widest = 60, 6
	for k := range dabs + 1 {
		t := complex(float64(k)/dabs, 0)
		at, radius := (1-t)*(1-t)*s.from+2*t*(1-t)*s.via+t*t*s.to, s.first+real(t)*(s.last-s.first)
		for y := int(imag(at)) - widest; y <= int(imag(at))+widest; y++ {
			for x := int(real(at)) - widest; x <= int(real(at))+widest; x++ {
				if cmplx.Abs(complex(float64(x)+.5, float64(y)+.5)-at) <= radius {
					img.SetColorIndex(x, y, 1)
				}
			}
		}
	}
}
