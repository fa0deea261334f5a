package simd

import (
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/grouprr/grouprr/internal/testenv"
)

// call is a macro's arguments, and what must follow the mnemonic when the result is disassembled.
type call struct{ arguments, operands string }

// calls has examples for each shape of instruction. Their registers set different bits of each field.
var calls = map[string][]call{
	"BINARY": {
		{"h4, v1, v2, v3", " v3.4h, v1.4h, v2.4h"},
		{"s4, v30, v29, v28", " v28.4s, v30.4s, v29.4s"},
	},
	"UNARY":   {{"b8, v1, v2", " v2.8b, v1.8b"}, {"b16, v30, v29", " v29.16b, v30.16b"}},
	"BITWISE": {{"v1, v2, v3", " v3.16b, v1.16b, v2.16b"}, {"v30, v29, v28", " v28.16b, v30.16b, v29.16b"}},
	"RIGHT":   {{"s4, v1, 15, v2", " v2.4s, v1.4s, #15"}, {"d2, v30, 33, v29", " v29.2d, v30.2d, #33"}},
	"LEFT":    {{"b16, v1, 3, v2", " v2.16b, v1.16b, #3"}, {"s2, v30, 17, v29", " v29.2s, v30.2s, #17"}},
	"LONG": {
		{"b8, v1, v2, v3", " v3.8h, v1.8b, v2.8b"},
		{"s4, v30, v29, v28", "2 v28.2d, v30.4s, v29.4s"},
	},
	"WIDE": {
		{"b8, v1, v2, v3", " v3.8h, v1.8h, v2.8b"},
		{"s4, v30, v29, v28", "2 v28.2d, v30.2d, v29.4s"},
	},
	"LEFT_LONG":   {{"h4, v1, 3, v2", " v2.4s, v1.4h, #3"}, {"s4, v30, 17, v29", "2 v29.2d, v30.4s, #17"}},
	"PAIRS":       {{"b16, v1, v2", " v2.8h, v1.16b"}, {"s4, v30, v29", " v29.2d, v30.4s"}},
	"NARROW":      {{"b8, v1, v2", " v2.8b, v1.8h"}, {"s4, v30, v29", "2 v29.4s, v30.2d"}},
	"ACROSS":      {{"b8, v1, v2", " b2, v1.8b"}, {"s4, v30, v29", " s29, v30.4s"}},
	"ACROSS_LONG": {{"b8, v1, v2", " h2, v1.8b"}, {"s4, v30, v29", " d29, v30.4s"}},
	"FLOAT": {
		{"s4, v1, v2, v3", " v3.4s, v1.4s, v2.4s"},
		{"d2, v30, v29, v28", " v28.2d, v30.2d, v29.2d"},
	},
	"FLOAT_UNARY": {{"s4, v1, v2", " v2.4s, v1.4s"}, {"d2, v30, v29", " v29.2d, v30.2d"}},
	"TABLE": {
		{"1, v1, v2, v3", " v3.16b, {v1.16b}, v2.16b"},
		{"4, v24, v29, v28", " v28.16b, {v24.16b-v27.16b}, v29.16b"},
	},
	"LANE": {{"s4, v1, 3, v2", " v2.4s, v1.s[3]"}, {"b16, v30, 9, v29", " v29.16b, v30.b[9]"}},
}

var macroLine = regexp.MustCompile(`(?m)^#define v(\w+)\(.*\) +OP_(\w+)\(0x`)

// disassemble returns the instructions of a piece of arm64 assembly, in ARM's syntax.
func disassemble(t *testing.T, source string) (instructions []string) {
	t.Helper()
	folder := t.TempDir()
	file, object := filepath.Join(folder, "macros.s"), filepath.Join(folder, "macros.o")
	testenv.Must(0, os.WriteFile(file, []byte(source), 0o600))
	assembler := exec.Command("go", "tool", "asm", "-p", "macros", "-I", ".", "-o", object, file)
	assembler.Env = append(os.Environ(), "GOARCH=arm64")
	if output, err := assembler.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	listing := testenv.Must(exec.Command("go", "tool", "objdump", "-gnu", object).Output())
	for line := range strings.Lines(string(listing)) {
		if strings.Contains(line, "macros.s:") {
			_, instruction, _ := strings.Cut(line, "// ")
			instructions = append(instructions, strings.TrimSpace(instruction))
		}
	}
	return instructions
}

// Go's disassembler knows only ARMv8.0, so this also shows that no macro needs a later processor.
func TestEachNEONMacroEncodesTheInstructionOfItsName(t *testing.T) {
	header := string(testenv.Must(os.ReadFile("neon_arm64.h")))
	macros := macroLine.FindAllStringSubmatch(header, -1)
	if encodings := strings.Count(header, "0x"); len(macros) != encodings {
		t.Fatalf("the header has %d encodings, but only %d are in macros of the usual form", encodings, len(macros))
	}
	source := "#include \"neon_arm64.h\"\nTEXT ·all(SB), 4, $0\n"
	var want []string
	for _, macro := range macros {
		mnemonic, shape := macro[1], macro[2]
		if len(calls[shape]) == 0 {
			t.Errorf("the shape %s has no example", shape)
		}
		for _, c := range calls[shape] {
			source += fmt.Sprintf("\tv%s(%s)\n", mnemonic, c.arguments)
			want = append(want, mnemonic+c.operands)
		}
	}
	got := disassemble(t, source)
	if len(got) < len(want) {
		t.Fatalf("got %d instructions, want %d", len(got), len(want))
	}
	for at := range want {
		if got[at] != want[at] {
			t.Errorf("got %q, want %q", got[at], want[at])
		}
	}
}

// An emulated Linux would let a kernel use R18, which macOS overwrites at any time.
func TestNEONKernelsAvoidReservedRegistersAndBareEncodings(t *testing.T) {
	comment := regexp.MustCompile(`//.*`)
	forbidden := regexp.MustCompile(`\b(R18\w*|R2[789]|R30|LR|g|D?WORD)\b`)
	root := os.DirFS("../../engine")
	testenv.Must(0, fs.WalkDir(root, ".", func(path string, _ fs.DirEntry, err error) error {
		if strings.HasSuffix(path, "_arm64.s") || strings.HasSuffix(path, "_arm64.h") {
			code := comment.ReplaceAll(testenv.Must(fs.ReadFile(root, path)), nil)
			if word := forbidden.Find(code); word != nil {
				t.Errorf("%s uses %s", path, word)
			}
		}
		return err
	}))
}
