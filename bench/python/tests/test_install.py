import os
import shutil
import subprocess
import sys

from conftest import PACKAGE, ROOT

PIP = [sys.executable, "-m", "pip", "install", "--no-build-isolation", "--no-deps", "--no-index"]


def test_the_package_installs_from_git_and_runs_without_the_checkout(tmp_path):
    clone, target = tmp_path / "clone", tmp_path / "installed"
    listing = ["git", "ls-files", "--cached", "--others", "--exclude-standard"]
    for name in subprocess.run(listing, cwd=ROOT, check=True, capture_output=True, text=True).stdout.splitlines():
        if (ROOT / name).is_file() and not name.startswith("testdata/"):
            (clone / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, clone / name)
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.org"]
    for arguments in (["init"], ["add", "."], [*identity, "commit", "-m", "all"]):
        subprocess.run(["git", *arguments], cwd=clone, check=True, capture_output=True)
    bare = {name: value for name, value in os.environ.items() if not name.startswith(("GROUPRR_", "PYTHONPATH"))}
    subprocess.run([*PIP, "--target", target, f"git+{clone.as_uri()}#subdirectory=bench/python"], check=True, env=bare)
    example = shutil.move(clone / "examples" / "python" / "some_rows.py", tmp_path)
    shutil.rmtree(clone)

    run = [sys.executable, example, "run", "gen:er,nodes=50", "-a", "some-rows,teams-cap", "--trials=2"]
    printed = subprocess.run(run, cwd=tmp_path, env={**bare, "PYTHONPATH": str(target)}, capture_output=True, text=True)
    assert printed.returncode == 0 and "some-rows" in printed.stdout, printed.stderr


def test_without_go_it_says_so_in_one_line(tmp_path):
    setup = subprocess.run(
        [sys.executable, "setup.py", "--version"], cwd=PACKAGE, env={"PATH": ""}, capture_output=True
    )
    assert setup.returncode != 0
    assert setup.stderr.count(b"\n") == 1 and b"needs Go" in setup.stderr
