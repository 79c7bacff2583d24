package scan

// MostTitleLines is how many lines of prose may stand above a header.
const MostTitleLines = 20

// Header moves to the first line whose words match, past any title. what
// describes that line in the error if there is none.
func (s *Scanner) Header(what string, match func(words []string) bool) bool {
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
		s.Warn("line %d: skipped the title %s", s.line, Quote(s.rest))
	}
	s.Fail("expected %s, found %s", what, Quote(s.rest))
	return false
}
