package picture

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"image"
	"image/color"
	"image/jpeg"
	"image/png"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// Every file in these tests shows this picture of 3×2 pixels.
const want = "100011"

func drawn(ink, paper color.Color) *image.NRGBA64 {
	img := image.NewNRGBA64(image.Rect(0, 0, 3, 2))
	for u, label := range want {
		img.Set(u%3, u/3, map[rune]color.Color{'1': ink, '0': paper}[label])
	}
	return img
}

func asPNG(t testing.TB, img image.Image) string {
	var file strings.Builder
	if err := png.Encode(&file, img); err != nil {
		t.Fatal(err)
	}
	return file.String()
}

func asJPEG(t testing.TB, img image.Image) string {
	var file strings.Builder
	if err := jpeg.Encode(&file, img, &jpeg.Options{Quality: 100}); err != nil {
		t.Fatal(err)
	}
	return file.String()
}

func goodFiles(t testing.TB) map[string]string {
	navy, cream := color.RGBA{0, 0, 128, 255}, color.RGBA{255, 250, 200, 255}
	return map[string]string{
		"plain PBM":            "P1\n3 2\n1 0 0\n0 1 1\n",
		"packed plain PBM":     "P1 # a comment\r\n3#another\r\n2\r\n100\r\n011",
		"raw PBM":              "P4\n3 2\n\x9f\x60",
		"plain PGM":            "P2 3 2 15\n0 15 8\n9 7 1",
		"raw PGM":              "P5 3 2 255\n\n\xff\x80\xc0#\x20\n",
		"raw PGM of 16 bits":   "P5 3 2 1000\n\x00\xff\x03\xe8\x02\x00\x03\x00\x01\x00\x00\x00",
		"plain PPM":            "P3 3 2 1\n1 0 0  0 1 0  1 1 1  1 1 0  0 0 1  0 0 0\n",
		"raw PPM":              "P6 3 2 1\n\x01\x00\x00\x00\x01\x00\x01\x01\x01\x01\x01\x00\x00\x00\x01\x00\x00\x00",
		"grey PNG":             asPNG(t, FromLabeling([]uint8{1, 0, 0, 0, 1, 1}, 3, 2)),
		"colour PNG":           asPNG(t, drawn(navy, cream)),
		"black on transparent": asPNG(t, drawn(color.Black, color.Transparent)),
		"white on transparent": asPNG(t, drawn(color.White, color.Transparent)),
		"faint shadow":         asPNG(t, drawn(color.Black, color.NRGBA{A: 60})),
		"grey JPEG":            asJPEG(t, FromLabeling([]uint8{1, 0, 0, 0, 1, 1}, 3, 2)),
		"colour JPEG":          asJPEG(t, drawn(navy, cream)),
	}
}

func TestEveryFormatGivesTheSamePixels(t *testing.T) {
	for name, file := range goodFiles(t) {
		img, err := Read(strings.NewReader(file), name)
		if err != nil {
			t.Error(err)
		} else if got := Labeling(img).String(); got != want || img.Rect != image.Rect(0, 0, 3, 2) {
			t.Errorf("%s: got %s in %v", name, got, img.Rect)
		}
	}
}

func TestACutFileIsNeverMisread(t *testing.T) {
	for name, file := range goodFiles(t) {
		for length := range len(file) {
			if img, err := Read(strings.NewReader(file[:length]), name); err == nil && Labeling(img).String() != want {
				t.Errorf("%s cut to %d bytes reads as %s", name, length, Labeling(img))
			}
		}
	}
}

func TestBadFilesNameTheirFault(t *testing.T) {
	huge := []byte(asPNG(t, drawn(color.Black, color.White)))
	binary.BigEndian.PutUint64(huge[16:], 100_000<<32|100_000)
	binary.BigEndian.PutUint32(huge[29:], crc32.ChecksumIEEE(huge[12:29]))
	for file, fault := range map[string]string{
		"":                          "empty",
		"GIF89a":                    "not a PNG, JPEG",
		string(huge):                "100000×100000 pixels is over the limit",
		"P4 2000000000 2000000000 ": "over the limit",
		"P1 99999999999999999999 1": "the width: the value is above",
		"P1 0 5 ":                   "0×5 pixels is empty",
		"P1 2 -2 ":                  "the height: '-' is not a digit",
		"P1 2 2 1 0 2 1":            "row 2, column 1: '2' is not 0 or 1",
		"P1 2 2 1 0 1":              "cut short",
		"P1 2 1 1 0 1":              "more data than the 2×1 pixels",
		"P2 1 1 0 0":                "white is 0",
		"P2 2 1 9 3 10":             "row 1, column 2: the value is above 9",
		"P5 1 1 9 \x0a":             "above 9",
	} {
		if _, err := Read(strings.NewReader(file), "x.img"); err == nil || !strings.HasPrefix(err.Error(), "x.img: ") || !strings.Contains(err.Error(), fault) {
			t.Errorf("%.30q: got %v, want %q", file, err, fault)
		}
	}
}

func TestListKeepsImagesInOrder(t *testing.T) {
	folder := t.TempDir()
	if _, err := List(folder); err == nil || !strings.Contains(err.Error(), "no image") {
		t.Errorf("an empty folder gave %v", err)
	}
	if err := os.Mkdir(filepath.Join(folder, "folder.png"), 0o777); err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"b.JPG", "a.pbm", "._a.png", "notes.txt"} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte("P1 1 1 1"), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	got, err := List(folder)
	if err != nil || !slices.Equal(got, []string{filepath.Join(folder, "a.pbm"), filepath.Join(folder, "b.JPG")}) {
		t.Fatalf("got %v, %v", got, err)
	}
	if img, err := Load(got[1]); err != nil || Labeling(img).String() != "1" {
		t.Errorf("a misnamed image gave %v, %v", img, err)
	}
}

func TestShrinkAveragesAreas(t *testing.T) {
	img := &image.Gray{Pix: []uint8{0, 90, 180, 60, 150, 240}, Stride: 3, Rect: image.Rect(0, 0, 3, 2)}
	width, height := Fit(img, 2)
	// Each new pixel covers one column of means 30, 120 and 210, and half of the middle one.
	if got := Shrink(img, width, height); !bytes.Equal(got.Pix, []uint8{60, 180}) || width != 2 {
		t.Errorf("got %v in %d×%d", got.Pix, width, height)
	}
	if width, height := Fit(img, 10); width != 3 || height != 2 {
		t.Errorf("a small image became %d×%d", width, height)
	}
	if width, height := Fit(image.NewGray(image.Rect(0, 0, 1, 900)), 9); width != 1 || height != 9 {
		t.Errorf("a thin image became %d×%d", width, height)
	}
}

func FuzzRead(f *testing.F) {
	for _, file := range goodFiles(f) {
		f.Add([]byte(file))
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		img, err := Read(bytes.NewReader(file), "fuzz")
		if err == nil && (img.Rect.Empty() || len(Labeling(img)) != img.Rect.Dx()*img.Rect.Dy()) {
			t.Errorf("%v has %d pixels", img.Rect, len(img.Pix))
		}
	})
}
