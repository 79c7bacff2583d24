package picture

import "image"

// Fit gives the size of img once its longer side is at most side pixels.
func Fit(img *image.Gray, side int) (width, height int) {
	width, height = img.Rect.Dx(), img.Rect.Dy()
	longer := max(width, height)
	if longer <= side {
		return width, height
	}
	return max(1, (width*side+longer/2)/longer), max(1, (height*side+longer/2)/longer)
}

// Shrink scales img to width × height. Each new pixel is the mean of the area that it covers.
func Shrink(img *image.Gray, width, height int) *image.Gray {
	from := img.Rect.Size()
	if from == image.Pt(width, height) {
		return img
	}
	small := image.NewGray(image.Rect(0, 0, width, height))
	area := from.X * from.Y
	for y := range height {
		for x := range width {
			sum := 0
			for row := y * from.Y / height; row*height < (y+1)*from.Y; row++ {
				rowShare := overlap(row, height, y, from.Y)
				for column := x * from.X / width; column*width < (x+1)*from.X; column++ {
					sum += rowShare * overlap(column, width, x, from.X) * int(img.Pix[row*img.Stride+column])
				}
			}
			small.Pix[y*width+x] = uint8((sum + area/2) / area)
		}
	}
	return small
}

// overlap is the length shared by cell i of one ruler and cell j of another.
func overlap(i, iLength, j, jLength int) int {
	return min((i+1)*iLength, (j+1)*jLength) - max(i*iLength, j*jLength)
}
