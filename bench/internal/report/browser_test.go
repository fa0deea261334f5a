package report

import (
	"context"
	"encoding/json"
	"html"
	"net/url"
	"os"
	"os/exec"
	"regexp"
	"testing"
	"time"

	"github.com/grouprr/grouprr/bench/internal/output"
	"github.com/grouprr/grouprr/internal/testenv"
)

// probe shows the page, unchanged and under its own policy, in a frame of 1366 by 768 pixels. It clicks as a reader
// would, and writes down what it sees.
const probe = `<!DOCTYPE html><pre></pre><iframe src="index.html" style="width: 1366px; height: 768px; border: 0"></iframe>
<script>
onload = () => {
  const page = frames[0].document, all = (selector) => Array.from(page.querySelectorAll(selector));
  const table = all("th").find((cell) => cell.textContent === "budget").closest("table");
  const sorted = (name) => {
    const header = Array.from(table.tHead.rows[0].cells).find((cell) => cell.textContent === name);
    header.querySelector("button").click();
    const cells = Array.from(table.tBodies[0].rows, (row) => row.cells[header.cellIndex].textContent);
    return cells[0] + " to " + cells.at(-1);
  };
  document.querySelector("pre").textContent = JSON.stringify({
    First: all("h2")[0].textContent,
    ContentsEnd: page.querySelector("nav").getBoundingClientRect().bottom,
    Links: all("nav a").length,
    DeadLinks: all("a").filter((a) => !page.getElementById(a.hash.slice(1))).length,
    Plots: all("img").filter((img) => img.naturalWidth > 0).length,
    TooWide: all("html, .rows").filter((e) => e.scrollWidth > e.clientWidth).length,
    Fetched: frames[0].performance.getEntriesByType("resource").length,
    Orders: [sorted("download"), sorted("download"), sorted("budget"), sorted("algorithm")],
  });
};
</script>`

func TestThePageInABrowser(t *testing.T) {
	chromium := testenv.Program(t, "chromium", "chromium", "chromium-browser", "google-chrome")
	t.Parallel()
	dir, r := t.TempDir(), crowded(Options{}, 30)
	write(t, dir, Page, r.written(output.FormatHTML))
	address := url.URL{Scheme: "file", Path: write(t, dir, "probe.html", probe)}
	args := []string{
		"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update",
		"--disable-sync", "--user-data-dir=" + t.TempDir(), "--allow-file-access-from-files", "--dump-dom", address.String(),
	}
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox") // Chromium does not start as root otherwise
	}
	ctx, cancel := context.WithTimeout(t.Context(), 3*time.Minute)
	defer cancel()
	dom, err := exec.CommandContext(ctx, chromium, args...).Output()
	found := regexp.MustCompile(`<pre>(.+)</pre>`).FindSubmatch(dom)
	if err != nil || found == nil {
		t.Fatalf("Chromium ended with %v, and printed %s", err, dom)
	}
	var seen struct {
		First                                     string
		ContentsEnd                               float64
		Links, DeadLinks, Plots, TooWide, Fetched int
		Orders                                    [4]string
	}
	testenv.Must(0, json.Unmarshal([]byte(html.UnescapeString(string(found[1]))), &seen))
	if seen.First != "Findings" || seen.ContentsEnd > 768 || seen.Links < 5 || seen.DeadLinks+seen.TooWide+seen.Fetched > 0 || seen.Plots != len(r.files()) {
		t.Errorf("with %d plots, the browser saw %+v", len(r.files()), seen)
	}
	if want := [4]string{"900 B to 12.5 KB", "12.5 KB to 900 B", "900 B to 12.0 KB", "an-algorithm-called-a to an-algorithm-called-z"}; seen.Orders != want {
		t.Errorf("sorting gave %q, want %q", seen.Orders, want)
	}
}
