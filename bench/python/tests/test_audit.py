import dataclasses
import os
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest
import small
import some_rows

import grouprr

SEEDS = int(os.environ.get("GROUPRR_AUDIT_SEEDS", 1))


def audit(user, server=small.Sum, **more):
    return grouprr.audit(small.protocol(user, server, private=True, **more), seed=1)


@pytest.mark.parametrize("seed", range(SEEDS))
def test_the_honest_example_passes(seed):
    found = grouprr.audit(some_rows.some_rows, seed=seed)
    assert found.passed and 0.5 < found.witness["ratio"] <= 1, found


def test_too_little_noise_on_the_count_is_caught():
    class User(some_rows.User):
        def answer(self, round, message, random):
            too_little = SimpleNamespace(flip=random.flip, add_laplace=lambda value, _: random.add_laplace(value, 2))
            return super().answer(round, message, too_little)

    found = grouprr.audit(dataclasses.replace(some_rows.some_rows, user=User), seed=1)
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


@pytest.mark.parametrize("keep", [dict.__setitem__, dict.setdefault])
def test_a_list_in_a_global_variable_never_passes(keep):
    lists = {}

    class User(small.Degree):
        def __init__(self):
            keep(lists, (self.setting.nodes, self.index), self.low)

    class Server(small.Sum):
        def estimate(self):
            return sum(len(lists.get((self.setting.nodes, user), ())) for user in range(self.setting.nodes))

    table = small.run(small.protocol(User, Server, private=True), workers=1)
    assert list(table.audit) == ["violated"] and list(table.mean_estimate) == [0]


def test_a_list_that_another_user_reads_from_a_cache_never_passes():
    lists = {}

    class User(small.Degree):
        def answer(self, round, message, random):
            lists.setdefault((self.setting.nodes, self.index), self.low)
            return super().answer(round, message, random) + len(lists.get((self.setting.nodes, self.index - 1), ()))

    assert audit(User).witness["check"] == "isolation"


def test_a_download_through_a_class_attribute_never_passes():
    class Server(small.Sum):
        board = 0

        def collect(self, round, answers, random):
            Server.board = sum(answers)
            return super().collect(round, answers, random) and round == 1

    class User(small.Degree):
        def answer(self, round, message, random):
            return Server.board if round else super().answer(round, message, random)

    assert audit(User, Server).witness["check"] == "isolation"


def test_a_protocol_that_holds_the_graph_is_refused():
    graph = nx.complete_graph(9)
    edges = np.array(graph.edges)

    class ReadsGraph(grouprr.User):
        def answer(self, round, message, random):
            return len(graph[self.index])

    class ReadsEdges(grouprr.User):
        def answer(self, round, message, random):
            return len(edges)

    with pytest.raises(grouprr.Error, match="holds a graph"):
        audit(ReadsGraph)
    with pytest.raises(ValueError, match="holds a graph"):
        small.run(small.protocol(ReadsEdges), graph=edges)
