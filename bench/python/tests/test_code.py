"""A protocol's trials belong to its code."""

import os
import re
import subprocess
import sys

import pytest

SCRIPT = """
import functools
import numpy as np
import grouprr
import helper
import utils.noise

helper.SET = 1

FACTOR = 1.0
NAMES = {"a", "b", "c"}
UNUSED = 5
GENERATOR = np.random.default_rng()

@functools.lru_cache
def cached(x):
    return x + 0

class User(grouprr.User):
    WEIGHTS = np.array([1, 2])

    def answer(self, round, message, random):
        import lazy
        assert NAMES and GENERATOR and helper.SET and utils.noise.one()
        return random.add_laplace(cached(len(self.low)) * FACTOR * helper.ONE * lazy.ONE, 1)

class Server(grouprr.Server):
    def collect(self, round, answers, random):
        self.total = sum(answers)
        return True

    def estimate(self):
        return self.total * self.setting.values["scale"]

class Other(Server):
    def estimate(self):
        return 100.0

first = grouprr.Protocol("first", User, Server, parameters={"scale": 1.0}, private=False)
second = grouprr.Protocol("second", User, Other, private=False)

if __name__ == "__main__":
    grouprr.main(first, second)
"""

SPEC = """
graphs = "gen:er,nodes=30"
protocols = ["mine.py"]
algorithms = ["first", "second", "one-round"]
scale = [1, 2]
trials = 2
"""


@pytest.fixture
def folder(tmp_path):
    files = {"mine.py": SCRIPT, "spec.toml": SPEC, "helper.py": "from deep import ONE\nSET = 1", "deep.py": "ONE = 1"}
    (tmp_path / "utils").mkdir()
    for name, text in {**files, "lazy.py": "ONE = 1", "utils/noise.py": "def one(): return 1"}.items():
        (tmp_path / name).write_text(text)
    return tmp_path


def command(*arguments, cwd):
    done = subprocess.run(
        arguments, cwd=cwd, capture_output=True, text=True, env={**os.environ, "PYTHONDONTWRITEBYTECODE": "1"}
    )
    return done.stdout + done.stderr


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def test_an_edit_reruns_the_trials_that_it_could_change_and_no_others(folder, engine):
    def sweep():
        return command(engine, "sweep", folder / "spec.toml", "--out", folder / "results", "--workers=1", cwd="/")

    assert "ran 8 trials" in sweep()
    for file, old, new, trials in [
        ("mine.py", "UNUSED = 5", "# a comment\n\nUNUSED = 6", 0),
        ("mine.py", "return 100.0", "return 200.0", 2),
        ("mine.py", "FACTOR = 1.0", "FACTOR = 2.0", 6),
        ("mine.py", "x + 0", "x + 1", 6),
        ("mine.py", "[1, 2]", "[1, 3]", 6),
        ("deep.py", "1", "2", 6),
        ("lazy.py", "1", "2", 6),
        ("utils/noise.py", "1", "2", 6),
        ("mine.py", "SET = 1", "SET = 2", 6),
    ]:
        edit(folder / file, old, new)
        assert f"ran {trials} trials" in sweep(), new


def test_shards_of_the_script_and_of_the_spec_make_one_sweep(folder, engine):
    sweep = ["sweep", "spec.toml", "--out=results", "--workers=2"]
    for shard, program in enumerate([(sys.executable, "mine.py"), (engine,)]):
        assert re.search("ran [1-7] trial", command(*program, *sweep, f"--shard={shard}/2", cwd=folder))
    assert "ran 0 trials; 8 were there" in command(sys.executable, "mine.py", *sweep, cwd=folder)


def test_a_batch_job_runs_the_code_as_it_was_submitted(folder, engine):
    edit(folder / "spec.toml", 'protocols = ["mine.py"]', "")
    submit = [sys.executable, "mine.py", "sweep", "spec.toml", "--out=results", "--slurm=1", "--print-script"]
    script = subprocess.run(submit, cwd=folder, check=True, capture_output=True).stdout
    (folder / "mine.py").write_text("broken(")
    bare = {"PATH": os.defpath, "PYTHONPATH": os.environ["PYTHONPATH"], "SLURM_ARRAY_TASK_ID": "0"}
    task = subprocess.run(["sh"], input=script, cwd="/", env=bare, capture_output=True)
    assert b"ran 8 trials" in task.stderr


@pytest.mark.parametrize(
    "old, new, complaint",
    [
        ("FACTOR = 1.0", "FACTOR = (", "SyntaxError"),
        ("FACTOR = 1.0", "FACTOR = missing", "FACTOR = missing"),
        ('if __name__ == "__main__"', "if True", "must keep its runs under"),
        ('{"scale"', '{"seed"', "a parameter called seed, but that key is taken"),
        ('"second"', '"teams-cap"', "that name is taken"),
        ("FACTOR = 1.0", "import time; FACTOR = time.time()", "has changed since it was loaded"),
    ],
)
def test_a_script_that_cannot_be_used_says_why(folder, engine, old, new, complaint):
    edit(folder / "mine.py", old, new)
    arguments = ["--protocol=mine.py", "run", "gen:er,nodes=2000", "-a", "first", "--workers=2"]
    assert complaint in command(engine, *arguments, cwd=folder)


def test_a_value_that_the_engine_would_not_see_is_refused(folder):
    edit(folder / "mine.py", "SET = 1", "SET = 7")
    assert "helper.SET is 7 in your process, but 1" in command(sys.executable, "mine.py", "algorithms", cwd=folder)


def test_a_module_that_runs_trials_as_it_is_imported_starts_no_second_engine(folder):
    once = (
        'import os\nif os.environ.get("DEPTH", "") < "..":\n    os.environ["DEPTH"] = os.environ.get("DEPTH", "") + "."'
    )
    edit(folder / "mine.py", 'if __name__ == "__main__":', once)
    edit(folder / "mine.py", "grouprr.main(first, second)", "grouprr.run('gen:er,nodes=30', first)")
    assert "must keep its runs under" in command(sys.executable, "-c", "import mine", cwd=folder)
