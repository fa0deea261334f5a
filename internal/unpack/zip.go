package unpack

import (
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"strings"
)

// Archives of graphs also hold notes, scripts and node tables, which are passed over. Among several other members,
// one wins only if its extension marks it as a graph and the archive is named after it.
var (
	notGraph   = regexp.MustCompile(`(?i)(^|/)(__macosx/|\.|readme|licen[cs]e|citation|meta\.|ent\.)|(\.(md|html?|pdf|json|py|r|m|sh|png|jpe?g|bib|clu|vec|nodes|node_labels)|nodes\.[ct]sv)$`)
	plainGraph = regexp.MustCompile(`(?i)(^|/)out\.|(\.(edgelist|edges|el|mtx|net|paj|graph|metis|csr)|edges\.[ct]sv)(\.(gz|zst|bz2))?$`)
)

func openZip(s *Stream, raw io.Reader) (io.Reader, error) {
	file, size, err := seekable(s, raw)
	if err != nil {
		return nil, err
	}
	archive, err := zip.NewReader(file, size)
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // names are never used as paths
		return nil, err
	}
	var possible, marked []*zip.File
	for _, member := range archive.File {
		if member.Name == "[Content_Types].xml" || member.Name == "mimetype" {
			return nil, refusal{errors.New("this is a spreadsheet or an office document, a format that grouprr does not read; save the edges as CSV")}
		}
		if name := strings.TrimPrefix(member.Name, "./"); s.options.Member != "" {
			if strings.HasSuffix("/"+name, "/"+s.options.Member) {
				possible = append(possible, member)
			}
		} else if !member.FileInfo().IsDir() && !notGraph.MatchString(name) {
			if possible = append(possible, member); plainGraph.MatchString(name) && namesake(s.Name, name) {
				marked = append(marked, member)
			}
		}
	}
	if len(marked) > 0 {
		possible = marked
	}
	switch len(possible) {
	case 0:
		return nil, refusal{errors.New("the zip archive holds no graph file")}
	case 1:
		if possible[0].Flags&1 != 0 {
			return nil, refusal{errors.New("the zip archive is encrypted")}
		}
		s.Name = path.Base(possible[0].Name)
		s.Layers[len(s.Layers)-1] = fmt.Sprintf("zip member %q", s.Name)
		return possible[0].Open()
	default:
		return nil, refusal{fmt.Errorf("the zip archive holds %d files that could be the graph, such as %q and %q; name one with --member",
			len(possible), possible[0].Name, possible[1].Name)}
	}
}

func namesake(archive, member string) bool {
	stem, _, _ := strings.Cut(path.Base(member), ".")
	return strings.HasPrefix(filepath.Base(archive), stem)
}

// seekable returns the archive as a file, because its index is at its end. A stream goes to a temporary one.
func seekable(s *Stream, raw io.Reader) (io.ReaderAt, int64, error) {
	if file, isFile := raw.(*os.File); isFile {
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			return file, info.Size(), nil
		}
	}
	spool, err := os.CreateTemp("", "grouprr-*.zip")
	if err != nil {
		return nil, 0, err
	}
	s.cleanup = append(s.cleanup, func() { _, _ = spool.Close(), os.Remove(spool.Name()) })
	size, err := io.Copy(spool, &checked{s.Reader, "zip", MaxBytes})
	return spool, size, err
}
