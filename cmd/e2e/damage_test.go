package e2e

import (
	"fmt"
	"strings"
	"testing"
)

// Package format tries every byte. This follows some of them to the end of a pipeline.
func TestDamageReachesTheEnd(t *testing.T) {
	setUp(t)
	for _, flag := range []string{"", "-u"} {
		stream := run(t, "", "qpbf-gen -n 20 --count 3 | qpbf-init bp "+flag)
		whole := run(t, stream, "qpbf-eval --json")
		for step := range 13 {
			at := step * (len(stream) - 1) / 12
			changed := []byte(stream)
			changed[at] ^= 0x10
			for kind, damaged := range map[string]string{"cut": stream[:at], "changed": string(changed)} {
				t.Run(fmt.Sprintf("%s at %d%s", kind, at, flag), func(t *testing.T) {
					t.Parallel()
					// Without pipefail the status is that of the last stage alone.
					o := attempt(t, damaged, "set +o pipefail; qpbf-convert | qpbf-eval --json")
					if o.status != 1 || !strings.Contains(o.stderr, "qpbf-convert: stdin: ") {
						t.Errorf("exit status %d, with the message %q", o.status, o.stderr)
					}
					if !strings.HasPrefix(whole, o.stdout) {
						t.Errorf("a wrong answer came out: %s", o.stdout)
					}
					// The records are of much the same size.
					if got, least := strings.Count(o.stdout, "\n"), (step-1)/4; got < least {
						t.Errorf("%d records came out, but %d were before the damage", got, least)
					}
				})
			}
		}
	}
}
