package program

import (
	"bytes"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// This file finds a program's code without knowing how it is started. Any word of the command that names a file of
// code counts, and so does any that those files name in turn. Data files do not, since the program may write them.

var (
	// pathInText matches a quoted text or a word, as a shell or a language would split them.
	pathInText = regexp.MustCompile(`"([^"'\n]+)"|'([^"'\n]+)'|([^\s"'=:;,&|<>()]+)`)
	// moduleInText matches where Python is told of modules.
	moduleInText = regexp.MustCompile(`(?:\s-m\s*|\bfrom\s+|\bimport\s+)(\w[\w.]*(?:(?: +as +\w+)? *, *\w[\w.]*)*)`)

	sourceFile = regexp.MustCompile(`(?i)\.(py|pyz|sh|bash|r|jl|m|js|mjs|cjs|ts|rb|pl|lua|php|` +
		`java|scala|go|rs|c|cc|cpp|h|hpp|bat|ps1)$`)
	builtFile = regexp.MustCompile(`(?i)\.(jar|class|so|dylib|dll|exe)$`)
	// buildStep marks a text that makes its executables itself. Those may differ from build to build.
	buildStep = regexp.MustCompile(`(?m)\s-o\s|(^|[\s;&"'])(make|cmake|ninja|cargo|go build|javac|rustc)\b`)
)

type codeFinder struct {
	dir     string
	folders []string // in which names are looked up
	files   []string
}

// findCode returns the known files and then all others that the command leads to, in a fixed order.
func findCode(command []string, dir string, known []string) []string {
	f := &codeFinder{dir: dir, folders: []string{dir}}
	text := strings.Join(command, " ")
	words := slices.Concat(command, paths(text))
	f.folders = append(f.folders, foldersAmong(words, dir)...)
	for _, name := range known {
		f.add(within(dir, name))
	}
	f.follow(words, text, f.folders)
	return f.files
}

// foldersAmong returns the folders that words name, as in "cd src", "PYTHONPATH=src" or sys.path.append("src").
func foldersAmong(words []string, dir string) (folders []string) {
	for _, word := range words {
		path := within(dir, word)
		if info, err := os.Stat(path); err == nil && info.IsDir() && !slices.Contains(folders, path) {
			folders = append(folders, path)
		}
	}
	return folders
}

// paths returns all parts of a text that may be paths. A quoted one may also be a command with paths in it.
func paths(text string) (found []string) {
	for _, match := range pathInText.FindAllStringSubmatch(text, -1) {
		if quoted := match[1] + match[2]; quoted != "" {
			found = append(append(found, quoted), paths(quoted)...)
		} else {
			found = append(found, match[3])
		}
	}
	return found
}

// follow adds the files of code among some words, and the Python modules that a text names.
func (f *codeFinder) follow(words []string, text string, folders []string) {
	builds := buildStep.MatchString(text)
	for _, folder := range folders {
		for _, word := range words {
			if (!builds || sourceFile.MatchString(word)) && f.isCode(word, within(folder, word)) {
				f.add(within(folder, word))
			}
		}
		for _, match := range moduleInText.FindAllStringSubmatch(text, -1) {
			for module := range strings.SplitSeq(match[1], ",") {
				top, _, _ := strings.Cut(strings.Fields(module)[0], ".")
				f.addModule(filepath.Join(folder, top))
			}
		}
	}
}

// isCode leaves out the system's executables, which differ from node to node, and a virtual environment's Python.
func (f *codeFinder) isCode(word, path string) bool {
	named := sourceFile.MatchString(word) || builtFile.MatchString(word)
	if !named && !hasFolder(word) {
		return false
	}
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() || interpreter.MatchString(filepath.Base(path)) {
		return false
	}
	relative, err := filepath.Rel(f.dir, path)
	own := !filepath.IsAbs(word) || err == nil && filepath.IsLocal(relative)
	return named || own && info.Mode()&0o111 != 0 && filepath.Ext(path) == ""
}

// addModule adds a Python module, or all files of a package.
func (f *codeFinder) addModule(path string) {
	if f.isCode(path+".py", path+".py") {
		f.add(path + ".py")
	}
	_ = filepath.WalkDir(path, func(file string, _ fs.DirEntry, _ error) error { // what cannot be read is no code
		if filepath.Ext(file) == ".py" && f.isCode(file, file) {
			f.add(file)
		}
		return nil
	})
}

// add lists a file, and follows it if it is text.
func (f *codeFinder) add(path string) {
	if slices.Contains(f.files, path) {
		return
	}
	f.files = append(f.files, path)
	const longestSource = 1 << 20
	if info, err := os.Stat(path); err != nil || info.Size() > longestSource {
		return
	}
	content, _ := os.ReadFile(path) // its checksum reports any error
	if !bytes.Contains(content, []byte{0}) {
		words, dir := paths(string(content)), filepath.Dir(path)
		relative := slices.DeleteFunc(slices.Clone(words), filepath.IsAbs)
		folders := slices.Concat([]string{dir}, f.folders, foldersAmong(relative, dir))
		f.follow(words, string(content), folders)
	}
}
