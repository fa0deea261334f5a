"""Turns trials into tables and plots."""

from __future__ import annotations

import base64
import html
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from grouprr import engine
from grouprr.running import temporary_folder

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Plot:
    """A figure, which a notebook shows. Its PDF, PNG and CSV lie beside the SVG at path."""

    path: Path

    def _repr_html_(self) -> str:
        image = base64.b64encode(self.path.read_bytes()).decode()
        return f'<img src="data:image/svg+xml;base64,{image}" alt="{html.escape(self.path.stem)}">'


@dataclass(frozen=True, repr=False)
class Report:
    """A report's files. A notebook shows its page, and print shows its summary."""

    folder: Path
    summary: str

    @property
    def plots(self) -> dict[str, Plot]:
        return {path.stem: Plot(path) for path in sorted(self.folder.rglob("*.svg"))}

    def __repr__(self) -> str:
        return self.summary

    def _repr_html_(self) -> str:
        """A frame keeps the page's styles and the notebook's apart."""
        page = html.escape((self.folder / "index.html").read_text(encoding="utf-8"))
        return f'<iframe srcdoc="{page}" style="width: 100%; height: 800px; border: 0"></iframe>'


def report(
    *results: pd.DataFrame | str | os.PathLike[str],
    out: str | os.PathLike[str] | None = None,
    rename: Mapping[str, str] | None = None,
    **options: str | float | Iterable[str],
) -> Report:
    """Reports on all trials behind the tables that run returned, or in the folders that it wrote.

    out: the folder for the report's files. Without it they last as long as this process.
    rename: new names for algorithms and graphs.
    options: the flags of `grouprr report`, such as series, size or no_titles.

    >>> report(table, out="figures", rename={"edge-guess": "This paper"})
    """
    if not results:
        raise TypeError("report needs a table from run, or a folder of results")
    folder = Path(out if out is not None else temporary_folder()).absolute()
    renames = [f"--rename={old}={new}" for old, new in (rename or {}).items()]
    flags = [*engine.as_flags(options), *renames, "--format=table", f"--out={folder}"]
    outcome = engine.call(["report", *flags, *map(_folder_of, results)])
    if outcome.status != 0:
        raise outcome.error()
    return Report(folder, outcome.output)


def _folder_of(results: pd.DataFrame | str | os.PathLike[str]) -> str:
    if isinstance(results, str | os.PathLike):
        return os.path.abspath(results)
    if "folder" not in getattr(results, "attrs", {}):
        raise TypeError("results must be a folder, or a table as run returned it")
    return str(results.attrs["folder"])
