"""What Faliszewski, Slinko and Talmon report in arXiv 1711.06641, and how their experiments are set up."""

from typing import NamedTuple

CITATION = "Faliszewski, Slinko and Talmon, arXiv 1711.06641"
CANDIDATES = 20
ELECTORATES = (20, 100)
SAMPLES = 10_000
ROUNDING = 0.005
"""Means are printed to two decimals, and ratios as whole percentages."""


class Printed(NamedTuple):
    """A line of the paper's table, with the spec that matches its rule."""

    name: str
    spec: str
    figures: tuple[tuple[float, float], ...]
    """The mean and the standard deviation for each electorate."""


TABLE = (
    Printed("2/3-NAV", "nav:share=2/3,pick=smallest", ((1.02, 1.01), (0.01, 0.09))),
    Printed("AV", "av", ((1.52, 0.89), (1.20, 0.50))),
    Printed("0.9-NCSA", "ncsa:q=0.9,pick=smallest", ((1.52, 0.89), (1.50, 0.78))),
    Printed("MRC", "mrc", ((2.63, 0.48), (4.08, 0.26))),
    Printed("GreedyMRC", "greedy-mrc", ((2.75, 0.46), (4.55, 0.53))),
    Printed("maj-Thr (min)", "threshold:t=maj,pick=smallest", ((2.75, 1.33), (2.05, 0.34))),
    Printed("0.5-NCSA", "ncsa:q=0.5,pick=smallest", ((5.57, 2.14), (5.57, 2.18))),
    Printed("0.9-CSA", "csa:q=0.9,pick=smallest", ((5.63, 3.02), (14.67, 2.75))),
    Printed("maj-Thr (max)", "threshold:t=maj,pick=largest", ((7.68, 3.27), (2.20, 0.78))),
    Printed("NAV", "nav:pick=smallest", ((8.25, 2.19), (9.19, 2.23))),
    Printed("FirstMajority", "first-majority", ((9.51, 0.43), (9.50, 0.25))),
    Printed("0.5-CSA", "csa:q=0.5,pick=smallest", ((19.74, 0.52), (20.00, 0.00))),
)

Q_VALUES = "0:1:0.01"
Q_RULES = {"csa:pick=smallest": "q-CSA", "ncsa:pick=smallest": "q-NCSA"}

P_VALUES = "0.05:0.95:0.05"
P_RULES = (
    "nav:pick=smallest",
    "csa:q=0.9,pick=smallest",
    "ncsa:q=0.9,pick=smallest",
    "first-majority",
    "mrc",
    "greedy-mrc",
)

EXACT_COVER, GREEDY_COVER = "mrc", "greedy-mrc"
GREEDY_EXCESS = (0.08, 0.11)
"""For each electorate, how much larger GreedyMRC's mean is than MRC's at most, over all values of p."""

UNANIMITY, UNANIMITY_VOTERS = "uv", 20
"""The paper never saw this rule elect anybody."""

NAMES = {printed.spec: printed.name for printed in TABLE} | Q_RULES
