"""Builds the engine with the Go toolchain, and ships it inside the package."""

import os
import shutil
import subprocess
from pathlib import Path

from setuptools import Distribution, setup
from setuptools.command.build_py import build_py

MODULE = Path(__file__).resolve().parent.parent.parent
ENGINE = "grouprr-engine.exe" if os.name == "nt" else "grouprr-engine"


class BuildWithEngine(build_py):
    def run(self) -> None:
        super().run()
        package = MODULE / "bench" / "python" if self.editable_mode else Path(self.build_lib).resolve()
        command = ["go", "build", "-o", str(package / "grouprr" / ENGINE), "./cmd/grouprr"]
        if subprocess.run(command, cwd=MODULE).returncode != 0:
            raise SystemExit("grouprr: Go could not build the engine, for the reason above")


class PlatformDistribution(Distribution):
    """The engine is built for one platform, so the package must not be installed as pure Python."""

    def has_ext_modules(self) -> bool:
        return True


if shutil.which("go") is None:
    raise SystemExit("grouprr: building the engine needs Go 1.26 or later on the PATH; see https://go.dev/dl")
if not (MODULE / "go.mod").exists():
    raise SystemExit("grouprr: the engine's source is missing; install from a whole clone, with pip 21.3 or later")

setup(cmdclass={"build_py": BuildWithEngine}, distclass=PlatformDistribution)
