package render

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"time"

	"github.com/grouprr/grouprr/internal/atomicfile"
)

// This file removes what an earlier report left in the folder, and nothing else.

// inventoryFile lists the files that the folder's report wrote.
const inventoryFile = ".grouprr-report.json"

type inventory struct {
	Schema int               `json:"schema"`
	Files  map[string]string `json:"files"` // their checksums, by name
}

const inventorySchema = 1

// checksum is empty for a file that cannot be read.
func checksum(path string) string {
	content, err := os.ReadFile(path)
	if err != nil {
		return ""
	}
	return fmt.Sprintf("%x", sha256.Sum256(content))
}

func takeInventory(dir string, names []string) inventory {
	taken := inventory{Schema: inventorySchema, Files: map[string]string{}}
	for _, name := range names {
		taken.Files[name] = checksum(filepath.Join(dir, name))
	}
	return taken
}

// readInventory returns the files of the report that is in dir. A list that it cannot understand names none.
func readInventory(dir string) inventory {
	text, err := os.ReadFile(filepath.Join(dir, inventoryFile))
	if err != nil {
		return takeInventory(dir, filesNamedInReport(dir))
	}
	var stored inventory
	if json.Unmarshal(text, &stored) != nil || stored.Schema != inventorySchema {
		return inventory{}
	}
	return stored
}

var (
	plotInPage   = regexp.MustCompile(`<figure><img src="data:[^>]*><figcaption>([a-z0-9-]+)</figcaption>`)
	tableInLaTeX = regexp.MustCompile(`\\label\{tab:([a-z0-9-]+)\}`)
)

// filesNamedInReport serves a folder from a release that kept no inventory. The page names the plots, and
// summary.tex names the tables. A file that was not written at about the page's time is the user's.
func filesNamedInReport(dir string) (names []string) {
	pageInfo, err := os.Stat(filepath.Join(dir, Page))
	if err != nil {
		return nil
	}
	collect := func(from string, pattern *regexp.Regexp, prefix string, extensions ...string) {
		text, _ := os.ReadFile(filepath.Join(dir, from)) // no text, no names
		for _, match := range pattern.FindAllSubmatch(text, -1) {
			for _, extension := range extensions {
				name := prefix + string(match[1]) + extension
				info, err := os.Stat(filepath.Join(dir, name))
				if err == nil && info.ModTime().Sub(pageInfo.ModTime()).Abs() < time.Minute {
					names = append(names, name)
				}
			}
		}
	}
	collect(Page, plotInPage, "", ".svg", ".png", ".pdf", ".csv")
	collect("summary.tex", tableInLaTeX, "table-", ".tex")
	return names
}

// replace removes the listed files that the new report lacks, unless they have been edited, and lists the new ones.
func (old inventory) replace(dir string, written []string) error {
	now := takeInventory(dir, written)
	for name, sum := range old.Files {
		path := filepath.Join(dir, name)
		_, current := now.Files[name]
		if current || filepath.Base(name) != name || sum == "" || checksum(path) != sum {
			continue
		}
		if err := os.Remove(path); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return atomicfile.Write(filepath.Join(dir, inventoryFile), func(w io.Writer) error {
		return json.NewEncoder(w).Encode(now)
	})
}
