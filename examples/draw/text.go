package main

import (
	"image"
	"math"
	"math/cmplx"
)

// A stroke gives the points of a curve from 0 to 1. The baseline is at 0, the top of an x at 1i, and that of an l at 1.7i.
type stroke func(t float64) complex128

func line(from, to complex128) stroke {
	return func(t float64) complex128 { return from + complex(t, 0)*(to-from) }
}

// arc runs along an ellipse with these half axes, between two angles in degrees.
func arc(centre, axes complex128, from, to float64) stroke {
	return func(t float64) complex128 {
		sin, cos := math.Sincos((from + t*(to-from)) * math.Pi / 180)
		return centre + complex(real(axes)*cos, imag(axes)*sin)
	}
}

type letter struct {
	width   float64
	strokes []stroke
}

var (
	bowl     = arc(.5+.5i, .5+.5i, 0, 360)
	shoulder = []stroke{arc(.4+.6i, .4+.4i, 0, 180), line(.8+.6i, .8)}
	alphabet = map[rune]letter{
		' ': {.2, nil},
		'a': {1, []stroke{bowl, line(1, 1+1i)}},
		'b': {1, []stroke{bowl, line(0, 1.7i)}},
		'c': {.8, []stroke{arc(.5+.5i, .5+.5i, 50, 310)}},
		'd': {1, []stroke{bowl, line(1, 1+1.7i)}},
		'e': {1, []stroke{arc(.5+.5i, .5+.5i, 0, 315), line(.5i, 1+.5i)}},
		'f': {.5, []stroke{line(.2, .2+1.3i), arc(.6+1.3i, .4+.4i, 90, 180), line(1i, .5+1i)}},
		'g': {1, []stroke{bowl, line(1+1i, 1-.1i), arc(.5-.1i, .5+.5i, 215, 360)}},
		'h': {.8, append([]stroke{line(0, 1.7i)}, shoulder...)},
		'i': {0, []stroke{line(0, 1i), line(1.5i, 1.55i)}},
		'j': {.2, []stroke{line(.2+1i, .2-.3i), arc(-.1-.3i, .3+.3i, 270, 360), line(.2+1.5i, .2+1.55i)}},
		'k': {.7, []stroke{line(0, 1.7i), line(.4i, .65+1i), line(.2+.55i, .7)}},
		'l': {0, []stroke{line(0, 1.7i)}},
		'm': {1.4, []stroke{line(0, 1i), arc(.35+.65i, .35+.35i, 0, 180), line(.7+.65i, .7), arc(1.05+.65i, .35+.35i, 0, 180), line(1.4+.65i, 1.4)}},
		'n': {.8, append([]stroke{line(0, 1i)}, shoulder...)},
		'o': {1, []stroke{bowl}},
		'p': {1, []stroke{bowl, line(-.6i, 1i)}},
		'q': {1, []stroke{bowl, line(1-.6i, 1+1i)}},
		'r': {.5, []stroke{line(0, 1i), arc(.5+.5i, .5+.5i, 90, 180)}},
		's': {.7, []stroke{arc(.35+.75i, .35+.25i, 35, 270), arc(.35+.25i, .35+.25i, -150, 90)}},
		't': {.6, []stroke{line(.2+1.4i, .2+.3i), arc(.5+.3i, .3+.3i, 180, 290), line(1i, .6+1i)}},
		'u': {.8, []stroke{line(1i, .4i), arc(.4+.4i, .4+.4i, 180, 360), line(.8, .8+1i)}},
		'v': {.9, []stroke{line(1i, .45), line(.45, .9+1i)}},
		'w': {1.4, []stroke{line(1i, .35), line(.35, .7+.9i), line(.7+.9i, 1.05), line(1.05, 1.4+1i)}},
		'x': {.8, []stroke{line(0, .8+1i), line(1i, .8)}},
		'y': {.9, []stroke{line(1i, .45), line(.9+1i, .18-.6i)}},
		'z': {.7, []stroke{line(1i, .7+1i), line(.7+1i, 0), line(0, .7)}},
	}
)

// page has lines of falling size, as an eye chart has.
func page() *image.Gray {
	img := paint(image.Pt(240, 136), func(int, int) float64 { return 1 })
	write(img, "can you read", 30, 13, 3)
	write(img, "the quick brown fox", 60, 9, 2)
	write(img, "jumps over the lazy dog", 82, 8, 2)
	write(img, "pack my box with", 103, 8, 2)
	write(img, "five dozen liquor jugs", 122, 8, 2)
	return img
}

// write centres a line of text. Its x is so many pixels high between the centres of strokes, which are pen pixels wide.
func write(img *image.Gray, text string, baseline int, height, pen float64) {
	// Letters start on whole pixels, so that their stems are equally wide.
	advance := func(l letter) float64 { return math.Round(l.width*height) + math.Round(pen+height/5) }
	length := 0.0
	for _, r := range text {
		length += advance(alphabet[r])
	}
	middle := math.Mod(pen, 2) / 2
	origin := complex(math.Round((float64(img.Rect.Dx())-length)/2+pen)+middle, float64(baseline)+middle)
	for _, r := range text {
		l := alphabet[r]
		across := math.Round(l.width*height) / max(l.width, 1e-9)
		for _, s := range l.strokes {
			const dabs = 200
			for k := range dabs + 1 {
				at := s(float64(k) / dabs)
				dab(img, origin+complex(real(at)*across, -imag(at)*height), pen/2+0.013)
			}
		}
		origin += complex(advance(l), 0)
	}
}

func dab(img *image.Gray, at complex128, radius float64) {
	for y := int(imag(at) - radius); y <= int(imag(at)+radius); y++ {
		for x := int(real(at) - radius); x <= int(real(at)+radius); x++ {
			if image.Pt(x, y).In(img.Rect) && cmplx.Abs(complex(float64(x)+.5, float64(y)+.5)-at) <= radius {
				img.Pix[img.PixOffset(x, y)] = 0
			}
		}
	}
}
