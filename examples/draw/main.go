// Command draw writes the example images for deblurring and halftoning: a page of
// text, the same page under a blur and noise, and a still life in shades of grey.
//
//	go generate ./examples/draw
package main

//go:generate go run . ..

import (
	"bytes"
	"image"
	"image/png"
	"log"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
)

const (
	// blurWidth is the side of the box, and noise a deviation in shades.
	blurWidth, noise = 9, 2
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: draw EXAMPLES-FOLDER")
	}
	for name, img := range images() {
		var file bytes.Buffer
		if err := (&png.Encoder{CompressionLevel: png.BestCompression}).Encode(&file, img); err != nil {
			log.Fatal(err)
		}
		if err := os.WriteFile(filepath.Join(os.Args[1], name), file.Bytes(), 0o666); err != nil {
			log.Fatal(err)
		}
	}
}

// images maps each file's name under examples/ to its picture.
func images() map[string]*image.Gray {
	text := page()
	return map[string]*image.Gray{"text.png": text, "blurred.png": blur(text), "spheres.png": spheres()}
}

// blur repeats the edge, and adds noise.
func blur(sharp *image.Gray) *image.Gray {
	rng, size := rand.New(rand.NewChaCha8([32]byte{})), sharp.Rect.Size()
	return paint(size, func(x, y int) float64 {
		sum := 0.0
		for k := range blurWidth * blurWidth {
			column, row := x+k%blurWidth-blurWidth/2, y+k/blurWidth-blurWidth/2
			sum += float64(sharp.GrayAt(min(max(column, 0), size.X-1), min(max(row, 0), size.Y-1)).Y)
		}
		return (sum/(blurWidth*blurWidth) + noise*rng.NormFloat64()) / 255
	})
}

// paint takes each pixel's light, from 0 for black to 1 for white.
func paint(size image.Point, light func(x, y int) float64) *image.Gray {
	img := image.NewGray(image.Rectangle{Max: size})
	for u := range img.Pix {
		img.Pix[u] = uint8(math.Round(255 * min(max(light(u%size.X, u/size.X), 0), 1)))
	}
	return img
}
