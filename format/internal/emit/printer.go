// Package emit writes text formats.
package emit

import (
	"io"
	"math"
	"strconv"

	"qpbf/internal/exact"
)

const flushAt = 64 << 10

// A Printer writes lines of words. It keeps the first error, for Flush.
type Printer struct {
	// NoExponent makes every number a plain decimal.
	NoExponent bool
	// AllDigits spells out an integer whose shortest form stands for another, for formats that are read exactly.
	AllDigits bool

	out    io.Writer
	buffer []byte
	inLine bool
	err    error
}

// New prints to w.
func New(w io.Writer) *Printer { return &Printer{out: w} }

// Text adds text with no blank before it, nor before the next word.
func (p *Printer) Text(text string) *Printer {
	p.spill()
	p.buffer, p.inLine = append(p.buffer, text...), false
	return p
}

// Write adds data as Text does.
func (p *Printer) Write(data []byte) (int, error) {
	p.Text(string(data))
	return len(data), p.err
}

// Word adds a word.
func (p *Printer) Word(word string) *Printer {
	p.separate()
	p.buffer = append(p.buffer, word...)
	return p
}

// Int adds an integer.
func (p *Printer) Int(value int) *Printer {
	p.separate()
	p.buffer = strconv.AppendInt(p.buffer, int64(value), 10)
	return p
}

// Float adds the shortest number that reads back as value.
func (p *Printer) Float(value float64) *Printer {
	p.separate()
	switch size := math.Abs(value); {
	case size < 1e15 && value == math.Trunc(value):
		p.buffer = strconv.AppendInt(p.buffer, int64(value), 10)
	case p.AllDigits && size >= 1<<53 && !math.IsInf(value, 0) && !exact.IsShortest(value):
		p.buffer = strconv.AppendFloat(p.buffer, value, 'f', 0, 64)
	case p.NoExponent || size >= 1e-4 && size < 1e15:
		p.buffer = strconv.AppendFloat(p.buffer, value, 'f', -1, 64)
	default:
		p.buffer = strconv.AppendFloat(p.buffer, value, 'e', -1, 64)
	}
	return p
}

// Floats adds each as Float does, and is quick for labels. Some word must stand before them.
func (p *Printer) Floats(values []float64) *Printer {
	for _, value := range values {
		if digit := int32(value); float64(digit) == value && uint32(digit) <= 9 {
			p.buffer = append(p.buffer, ' ', '0'+byte(digit))
		} else {
			p.Float(value)
		}
	}
	return p
}

// End ends the line.
func (p *Printer) End() { p.Text("\n") }

// Flush writes what is waiting, and returns the first error.
func (p *Printer) Flush() error {
	if p.err == nil && len(p.buffer) > 0 {
		_, p.err = p.out.Write(p.buffer)
	}
	p.buffer = p.buffer[:0]
	return p.err
}

func (p *Printer) separate() {
	p.spill()
	if p.inLine {
		p.buffer = append(p.buffer, ' ')
	}
	p.inLine = true
}

func (p *Printer) spill() {
	if len(p.buffer) >= flushAt {
		_ = p.Flush() // The last Flush reports it.
	}
}
