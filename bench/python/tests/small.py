"""Protocols that are quick to run and to audit."""

import numpy as np

import grouprr

GRAPH = "gen:er,nodes=40,edges=200"


class Degree(grouprr.User):
    def answer(self, round, message, random):
        return random.add_laplace(len(self.low), 1 / self.setting.epsilon)


class Sum(grouprr.Server):
    def collect(self, round, answers, random):
        self.total = float(np.sum(answers))
        return True

    def estimate(self):
        return self.setting.values["scale"] * self.total


def protocol(user=Degree, server=Sum, name="mine", **more):
    """Unless private is given, a sweep does not stop to audit it."""
    return grouprr.Protocol(
        name, user, server, **{"reads": "low", "parameters": {"scale": 1.0}, "private": False, **more}
    )


def run(*algorithms, graph=GRAPH, **keys):
    return grouprr.run(graph, algorithms, **{"trials": 2, "workers": 2, **keys})
