// Package child starts other programs so that neither they nor their descendants outlive this process, however it ends.
package child

import "strings"

// Tree is a started program and its descendants. Each system has its own Start.
type Tree struct {
	Wait func() (ending string) // returns once all have ended, with a text such as "exit status 1"
	Kill func()
}

// Tail keeps the end of what is written to it.
type Tail struct{ text []byte }

const (
	tailBytes = 2000
	tailLines = 10
)

func (t *Tail) Write(p []byte) (int, error) {
	t.text = append(t.text, p[max(0, len(p)-tailBytes):]...)
	t.text = t.text[max(0, len(t.text)-tailBytes):]
	return len(p), nil
}

// String returns the last lines, indented.
func (t *Tail) String() string {
	text := strings.ToValidUTF8(string(t.text), "")
	lines := strings.FieldsFunc(text, func(r rune) bool { return r == '\n' || r == '\r' })
	if len(lines) == 0 {
		return ""
	}
	return "    " + strings.Join(lines[max(0, len(lines)-tailLines):], "\n    ")
}
