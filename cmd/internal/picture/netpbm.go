package picture

import (
	"bufio"
	"errors"
	"fmt"
	"image"
	"image/color"
	"io"
	"math"
)

// netpbm reads the formats P1 to P6: bits, greys or colours, plain or raw.
type netpbm struct {
	*bufio.Reader
	raw, bitmap, colour bool
	width, height       int
	brightest           int
	packed              byte // the bits of a raw bitmap that are still to come
}

func decodeNetpbm(r *bufio.Reader) (*image.Gray, error) {
	n := netpbm{Reader: r, brightest: 1}
	if err := n.header(); err != nil {
		return nil, err
	}
	// The pixels grow with the data that arrives, not with what the header claims.
	var pixels []uint8
	for y := range n.height {
		for x := range n.width {
			shade, err := n.pixel(x)
			if err != nil {
				return nil, fmt.Errorf("row %d, column %d: %w", y+1, x+1, err)
			}
			pixels = append(pixels, shade)
		}
	}
	if _, err := n.nextToken(); err == nil {
		return nil, fmt.Errorf("there is more data than the %d×%d pixels of the header; a file must hold one image", n.width, n.height)
	} else if !errors.Is(err, io.EOF) {
		return nil, err
	}
	return &image.Gray{Pix: pixels, Stride: n.width, Rect: image.Rect(0, 0, n.width, n.height)}, nil
}

func (n *netpbm) header() error {
	var magic [2]byte
	_, err := io.ReadFull(n, magic[:])
	if err != nil {
		return err
	}
	kind := magic[1] - '1'
	n.raw, n.bitmap, n.colour = kind >= 3, kind%3 == 0, kind%3 == 2
	if n.width, err = n.number(math.MaxInt32); err != nil {
		return fmt.Errorf("the width: %w", err)
	}
	if n.height, err = n.number(math.MaxInt32); err != nil {
		return fmt.Errorf("the height: %w", err)
	}
	if !n.bitmap {
		if n.brightest, err = n.number(math.MaxUint16); err != nil {
			return fmt.Errorf("the value of white: %w", err)
		}
		if n.brightest == 0 {
			return errors.New("the value of white is 0")
		}
	}
	return checkSize(n.width, n.height)
}

func (n *netpbm) pixel(column int) (uint8, error) {
	if n.bitmap {
		ink, err := n.bit(column)
		return white * (1 - ink), err
	}
	var rgb [3]uint8
	for k := range rgb {
		value, err := n.sample()
		if err != nil {
			return 0, err
		}
		rgb[k] = uint8((value*white + n.brightest/2) / n.brightest)
		if !n.colour {
			return rgb[0], nil
		}
	}
	return color.GrayModel.Convert(color.RGBA{R: rgb[0], G: rgb[1], B: rgb[2], A: white}).(color.Gray).Y, nil
}

func (n *netpbm) bit(column int) (ink uint8, err error) {
	if n.raw {
		if column%8 == 0 {
			n.packed, err = n.ReadByte()
		}
		return n.packed >> (7 - column%8) & 1, err
	}
	c, err := n.nextToken()
	if err == nil && c != '0' && c != '1' {
		err = fmt.Errorf("%q is not 0 or 1", c)
	}
	return c & 1, err
}

func (n *netpbm) sample() (int, error) {
	if !n.raw {
		return n.number(n.brightest)
	}
	value := 0
	for left := n.brightest; left > 0; left >>= 8 {
		c, err := n.ReadByte()
		if err != nil {
			return 0, err
		}
		value = value<<8 | int(c)
	}
	if value > n.brightest {
		return 0, fmt.Errorf("the value is above %d", n.brightest)
	}
	return value, nil
}

// number reads digits and the one blank or comment that ends them.
func (n *netpbm) number(largest int) (int, error) {
	c, err := n.nextToken()
	if err != nil {
		return 0, err
	}
	var value int64
	for ; err == nil && !isBlank(c); c, err = n.nextChar() {
		if c < '0' || c > '9' {
			return 0, fmt.Errorf("%q is not a digit", c)
		}
		if value = value*10 + int64(c-'0'); value > int64(largest) {
			return 0, fmt.Errorf("the value is above %d", largest)
		}
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return int(value), err
}

// nextToken returns the next byte that is neither blank nor in a comment.
func (n *netpbm) nextToken() (byte, error) {
	for {
		if c, err := n.nextChar(); err != nil || !isBlank(c) {
			return c, err
		}
	}
}

// nextChar reads a comment as the line end that closes it.
func (n *netpbm) nextChar() (byte, error) {
	c, err := n.ReadByte()
	for comment := c == '#'; comment && err == nil && c != '\n' && c != '\r'; {
		c, err = n.ReadByte()
	}
	return c, err
}

func isBlank(c byte) bool { return c == ' ' || '\t' <= c && c <= '\r' }
