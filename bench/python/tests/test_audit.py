import dataclasses
import os

import numpy as np
import pytest
import small
import some_rows

import grouprr

SEEDS = int(os.environ.get("GROUPRR_AUDIT_SEEDS", 1))


def audit(user, server=small.Sum, **more):
    return grouprr.audit(small.protocol(user, server, private=True, **more), seed=1)


class Meddler:
    """Passes a user's calls on with one argument changed."""

    def __init__(self, random, scale=lambda scale: scale, probability=lambda probability: probability):
        self.add_laplace = lambda value, given: random.add_laplace(value, scale(given))
        self.flip = lambda bit, given: random.flip(bit, probability(given))


def audit_some_rows(**changes):
    class User(some_rows.User):
        def answer(self, round, message, random):
            return super().answer(round, message, Meddler(random, **changes))

    meddled = dataclasses.replace(some_rows.some_rows, user=User)
    return grouprr.audit(meddled, seed=1)


@pytest.mark.parametrize("seed", range(SEEDS))
def test_the_honest_example_passes(seed):
    found = grouprr.audit(some_rows.some_rows, seed=seed)
    assert found.passed and 0.5 < found.witness["ratio"] <= 1, found


def test_too_little_noise_on_the_count_is_caught():
    found = audit_some_rows(scale=lambda _: 2)
    assert not found.passed and found.witness["check"] in ("list", "edge")
    assert found.witness["steps"][-1]["epsilon"] > 1 and "round 1, laplace" in repr(found)


def test_a_row_at_eight_times_its_budget_is_caught():
    class User(grouprr.User):
        def answer(self, round, message, random):
            row = np.bincount(self.low, minlength=self.index) > 0
            return int(random.flip(row, 1 / (1 + np.exp(8 * self.setting.epsilon))).sum())

    found = audit(User)
    assert not found.passed and found.witness["ratio"] == pytest.approx(8)


def test_high_neighbours_are_caught_only_where_it_claims_not_to_read_them():
    class User(grouprr.User):
        def answer(self, round, message, random):
            return random.add_geometric(len(self.neighbors), self.setting.epsilon)

    assert "a higher neighbour changes the answer" in audit(User).reports[0]["reason"]
    assert audit(User, reads="all").passed


def test_noise_from_numpy_never_passes():
    class User(grouprr.User):
        def answer(self, round, message, random):
            return len(self.low) + np.random.laplace(0, 1 / self.setting.epsilon)

    found = audit(User)
    assert not found.passed and "run again" in repr(found)


def test_noise_that_the_ledger_does_not_see_never_passes():
    class User(grouprr.User):
        def answer(self, round, message, random):
            return len(self.low) + np.random.default_rng(random.uint64()).laplace(0, 1 / self.setting.epsilon)

    table = small.run(small.protocol(User, private=True))
    assert list(table.audit_method) == ["sampled"] and "audited" not in str(grouprr.report(table))


def test_a_list_in_a_global_variable_never_passes():
    lists = {}

    class User(small.Degree):
        def __init__(self):
            lists[self.index] = self.low

    class Server(small.Sum):
        def estimate(self):
            return sum(len(lists[user]) for user in range(self.setting.nodes))

    table = small.run(small.protocol(User, Server, private=True), workers=1)
    assert list(table.audit) == ["violated"]
    assert audit(User, Server).witness["check"] == "isolation"
