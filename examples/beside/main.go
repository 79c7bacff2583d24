// Command beside writes PNG images side by side, in grey and at twice their size, as the manual shows them.
//
//	go run ./examples/beside blurred.png sharp.png > both.png
package main

import (
	"bytes"
	"image"
	"image/draw"
	"image/png"
	"log"
	"os"
)

const zoom, gap = 2, 8

func main() {
	if len(os.Args) < 2 {
		log.Fatal("usage: beside IMAGE.png ...")
	}
	var panels []image.Image
	size := image.Pt(-gap, 0)
	for _, path := range os.Args[1:] {
		file, err := os.ReadFile(path)
		if err != nil {
			log.Fatal(err)
		}
		img, err := png.Decode(bytes.NewReader(file))
		if err != nil {
			log.Fatalf("%s: %v", path, err)
		}
		panels, size = append(panels, img), image.Pt(size.X+gap+zoom*img.Bounds().Dx(), max(size.Y, zoom*img.Bounds().Dy()))
	}
	sheet, left := image.NewGray(image.Rectangle{Max: size}), 0
	draw.Draw(sheet, sheet.Rect, image.White, image.Point{}, draw.Src)
	for _, img := range panels {
		for y := range zoom * img.Bounds().Dy() {
			for x := range zoom * img.Bounds().Dx() {
				sheet.Set(left+x, y, img.At(x/zoom, y/zoom))
			}
		}
		left += gap + zoom*img.Bounds().Dx()
	}
	if err := (&png.Encoder{CompressionLevel: png.BestCompression}).Encode(os.Stdout, sheet); err != nil {
		log.Fatal(err)
	}
}
