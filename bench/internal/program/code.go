package program

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// Checksums identify a program's command and code, so that the trials of two versions are never pooled.
type Checksums struct {
	// Main covers the command and the listed files, or else its script. Stored trials have it, so its rule is fixed.
	Main string
	All  string // covers all of Code.Files
}

// Code is a program's files, as they were when they were read.
type Code struct {
	Checksums
	Files []string

	program Program
	dir     string
	main    []string
	states  []os.FileInfo // of Files
}

// Code finds and reads the program's files. dir is the folder in which the program starts.
func (p Program) Code(dir string) (*Code, error) {
	c := &Code{Files: p.Files, main: p.Files, program: p, dir: dir}
	if p.Files == nil {
		c.main = p.script(dir)
		c.Files = findCode(p.Command, dir, c.main)
	}
	var err error
	c.states = c.stat()
	c.Checksums, err = c.read()
	return c, err
}

// Changed reports whether the files now have other checksums. It reads them only if one has been touched.
func (c *Code) Changed() bool {
	states := c.stat()
	untouched := slices.EqualFunc(states, c.states, func(a, b os.FileInfo) bool {
		return a != nil && b != nil && os.SameFile(a, b) && a.Size() == b.Size() && a.ModTime().Equal(b.ModTime())
	})
	if untouched {
		return false
	}
	if now, err := c.read(); err != nil || now != c.Checksums {
		return true
	}
	c.states = states
	return false
}

// stat has nil for a file that is missing.
func (c *Code) stat() (states []os.FileInfo) {
	for _, name := range c.Files {
		state, _ := os.Stat(within(c.dir, name))
		states = append(states, state)
	}
	return states
}

func (c *Code) read() (Checksums, error) {
	main, mainErr := c.checksum(c.main)
	all, allErr := c.checksum(c.Files)
	return Checksums{Main: main, All: all}, cmp.Or(mainErr, allErr)
}

func (c *Code) checksum(files []string) (string, error) {
	sum := sha256.New()
	_, _ = fmt.Fprintf(sum, "%q", c.program.Command) // a hash takes every write
	for _, name := range files {
		file, err := os.Open(within(c.dir, name))
		if err == nil {
			_, err = io.Copy(sum, file)
			err = errors.Join(err, file.Close())
		}
		if err != nil {
			return "", fmt.Errorf("the program %s: %w", c.program.Name, err)
		}
	}
	return hex.EncodeToString(sum.Sum(nil)[:8]), nil
}

// script returns the file of the command that holds the algorithm, if one does. An executable from outside dir
// may be an interpreter, whose script is its first argument that is no option. Later arguments are left out,
// because they may name files that the program writes.
func (p Program) script(dir string) []string {
	var candidates []string
	if hasFolder(p.Command[0]) {
		candidates = append(candidates, p.Command[0])
	}
	relative, err := filepath.Rel(dir, within(dir, p.Command[0]))
	local := hasFolder(p.Command[0]) && err == nil && filepath.IsLocal(relative)
	own := local && !interpreter.MatchString(filepath.Base(relative))
	argument := slices.IndexFunc(p.Command[1:], func(word string) bool { return !strings.HasPrefix(word, "-") })
	if argument >= 0 && !own {
		candidates = slices.Insert(candidates, 0, p.Command[1+argument])
	}
	for _, name := range candidates {
		if info, err := os.Stat(within(dir, name)); err == nil && info.Mode().IsRegular() {
			return []string{name}
		}
	}
	return nil
}

// interpreter matches the one that is often kept beside a spec, in a virtual environment.
var interpreter = regexp.MustCompile(`^python[\d.]*(exe)?$`)
