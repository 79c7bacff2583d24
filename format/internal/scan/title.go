package scan

// MostTitleLines is how many lines of prose may stand above a header.
const MostTitleLines = 20

// Header moves to the first line whose words match, past any title. what
// describes that line in the error if there is none.
func (s *Scanner) Header(what string, match func(words []string) bool) bool {
	return s.HeaderBeforeData(what, match, func([]string) bool { return false })
}

// HeaderBeforeData is Header for a format with lines that are not mostly numbers.
// isData knows those, so that none of them passes for a title.
func (s *Scanner) HeaderBeforeData(what string, match, isData func(words []string) bool) bool {
	for range MostTitleLines {
		if !s.Next() {
			s.Fail("the input ends before %s", what)
			return false
		}
		words := s.Peek()
		if match(words) {
			return true
		}
		if Numbers(words) {
			break
		}
		s.SkipTitle(s.rest, what, mostlyNumbers(words) || isData(words))
	}
	s.Fail("expected %s, found %s", what, Quote(s.rest))
	return false
}

// SkipTitle passes over a line above what the reader expects, with a warning. If the line could be data, it fails instead.
func (s *Scanner) SkipTitle(line []byte, expected string, couldBeData bool) {
	if couldBeData {
		s.Fail("expected %s, found %s, which may be a title or part of the problem: if it is a title, make it a comment", expected, Quote(line))
	}
	s.Warn("line %d: skipped the title %s", s.line, Quote(line))
}

// mostlyNumbers tells a damaged line of numbers from titles such as "torus 3 3 3" and "3 by 3 torus".
func mostlyNumbers(words []string) bool {
	numbers := 0
	for _, word := range words {
		if IsNumber(word) {
			numbers++
		}
	}
	return IsNumber(words[0]) && 3*numbers >= 2*len(words)
}
