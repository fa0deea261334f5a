import json
import subprocess
import sys

import nbclient
import nbformat
import pytest
from conftest import EXAMPLES, go_build


@pytest.fixture(scope="module")
def go_example(tmp_path_factory):
    return go_build("./examples/protocol", tmp_path_factory.mktemp("example"))


def records(command, flags):
    arguments = ["run", "gen:social,nodes=200", "-a", "some-rows", "--seed=3", "--trials=2", "--format=jsonl", *flags]
    printed = subprocess.run([*command, *arguments], check=True, capture_output=True).stdout
    return [json.loads(line) for line in printed.splitlines()]


@pytest.mark.parametrize(
    "flags",
    [
        ["--workers=1"],
        ["--workers=3", "--stride=3", "--epsilon=2", "--protect=edge"],
        ["--workers=2", "--download-budget=3B"],  # a stride above 127
        ["--workers=2", "--subgraph=clustering", "--epsilon=60"],
    ],
)
def test_python_gives_the_estimates_and_bytes_of_go(go_example, flags):
    ours, theirs = records([sys.executable, EXAMPLES / "some_rows.py"], flags), records([go_example], flags)
    assert len(ours) == 2
    for got, want in zip(ours, theirs, strict=True):
        assert got["estimate"] == pytest.approx(want["estimate"], rel=1e-9)
        for field in ("upload_bytes", "download_bytes", "download_max_bytes", "parameters", "edge_epsilon"):
            assert got[field] == want[field], field


def test_the_example_is_short():
    assert len((EXAMPLES / "some_rows.py").read_text().splitlines()) <= 50


def test_the_notebook_audits_and_plots_a_protocol_from_its_cells(tmp_path):
    notebook = nbformat.read(EXAMPLES / "notebook.ipynb", as_version=4)
    failing = "class Broken(User):\n    def answer(self, *_):\n        return 1 / 0  # this very line\n"
    failing += "grouprr.run(graph, grouprr.Protocol('broken', Broken, Server))"
    notebook.cells.append(nbformat.v4.new_code_cell(failing, metadata={"tags": ["raises-exception"]}))
    nbclient.NotebookClient(notebook, timeout=None, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    shown = "".join(str(output.get("data", "")) for output in outputs)
    for part in ("no violation found", "teams-cap", "passed", "data:image/svg+xml", "<iframe srcdoc="):
        assert part in shown
    assert "# this very line" in outputs[-1].evalue
