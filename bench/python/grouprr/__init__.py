"""Write a protocol for edge local differential privacy, audit it, and rank it among the published ones.

>>> table = grouprr.run("gen:social,nodes=500", ["grr-css-cap", "teams-cap"], epsilon=[1, 2])
>>> grouprr.report(table)
"""

from grouprr.auditing import Audit, audit
from grouprr.engine import Error, main
from grouprr.messages import Message
from grouprr.protocol import Parameter, Protocol, Server, Setting, User
from grouprr.randomness import Random
from grouprr.reporting import Plot, Report, report
from grouprr.running import CellFailed, run

__all__ = [
    "Audit",
    "CellFailed",
    "Error",
    "Message",
    "Parameter",
    "Plot",
    "Protocol",
    "Random",
    "Report",
    "Server",
    "Setting",
    "User",
    "audit",
    "main",
    "report",
    "run",
]
