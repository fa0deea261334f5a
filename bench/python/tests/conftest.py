import os
import subprocess
import sys
from pathlib import Path

import pytest

PACKAGE = Path(__file__).resolve().parent.parent
ROOT = PACKAGE.parent.parent
EXAMPLES = ROOT / "examples" / "python"

sys.path[:0] = [str(PACKAGE), str(EXAMPLES)]
os.environ["PYTHONPATH"] = str(PACKAGE)
os.environ["GROUPRR_PYTHON"] = sys.executable


def go_build(package, folder):
    program = folder / Path(package).name
    subprocess.run(["go", "build", "-o", program, package], cwd=ROOT, check=True)
    return program


@pytest.fixture(scope="session", autouse=True)
def engine(tmp_path_factory):
    if "GROUPRR_ENGINE" not in os.environ:
        os.environ["GROUPRR_ENGINE"] = str(go_build("./cmd/grouprr", tmp_path_factory.mktemp("engine")))
    return os.environ["GROUPRR_ENGINE"]
