import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import grouprr
from grouprr import graphs


def test_every_form_of_a_graph_gives_the_estimates_of_its_file(tmp_path):
    edges = np.array(nx.gnm_random_graph(30, 150, seed=1).edges)[::-1]
    np.savetxt(tmp_path / "edges.txt", edges, fmt="%d")
    matrix = scipy.sparse.coo_matrix((np.append(np.ones(150), 0), np.vstack([edges, [0, 0]]).T), shape=(30, 30))
    forms = {
        "file": tmp_path / "edges.txt",
        "networkx": nx.MultiDiGraph([*map(tuple, edges), *map(tuple, edges[:9, ::-1]), (3, 3)]),
        "networkx with the file's text": nx.read_edgelist(tmp_path / "edges.txt"),
        "igraph": igraph.Graph(30, edges.tolist()),
        "sparse": matrix,
        "array with gaps": 10 * edges + 5,
        "list of names": [(f"n{a:02}", f"n{b:02}") for a, b in edges],
        "table": pd.DataFrame({"weight": 2.5, "Target": edges[:, 0], "Source": edges[:, 1]}),
    }
    errors = set()
    for graph in forms.values():
        table = grouprr.run(graph, "one-round", trials=2)
        errors.add((*table.nodes, *table.edges, *table.mean_estimate))
    assert len(errors) == 1, errors


def test_nodes_without_neighbours_and_names_are_kept():
    lonely = nx.complete_graph(5)
    lonely.add_nodes_from([(1, 2), "x"])
    name = 'a "b" \\ ü'
    table = grouprr.run({name: lonely, "007": nx.complete_graph(6)}, "one-round", trials=1)
    assert dict(zip(table.graph, table.nodes, strict=True)) == {name: 7, "007": 6}


@pytest.mark.parametrize(
    "graph, complaint",
    [
        (np.ones((4, 4)), "adjacency matrix"),
        (np.array([[1, 2], [np.nan, 3]]), "in row 1"),
        (pd.DataFrame({"a": [1], "b": [2], "c": [3]}), "choose the two"),
        (scipy.sparse.coo_matrix((2, 3)), "must be square"),
        (nx.Graph(), "no nodes"),
        (7, "it must be a path"),
    ],
)
def test_a_doubtful_graph_is_refused(graph, complaint, tmp_path):
    with pytest.raises((TypeError, ValueError), match=complaint):
        graphs.entry(graph, None, tmp_path)
