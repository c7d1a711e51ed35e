"""Writes random rules out of the statements and functions that a trace follows.

Most make no sense as voting rules, and many fail or read the voters' order. That is their use: whatever the
trace accepts must do exactly what Python does.
"""

import re

HEADER = """\
import math
from collections import Counter, defaultdict
from fractions import Fraction
from itertools import accumulate

def first_above(values, bar):
    for place, value in enumerate(values):
        if value > bar:
            return place
    return -1

def meets_all(ballots, members):
    for ballot in ballots:
        if ballot and not ballot & members:
            return False
    return True

def generated(e):
    m, n, scores = e.n_candidates, e.n_voters, e.scores
    x, y, c, flag, ballot, count = 0, n, 0, False, frozenset(), 1
    chosen, other, listed, votes, table, groups = set(), {0}, [], Counter(), {}, defaultdict(list)
"""
# A word in capitals is replaced by one of its own options. The first three of each need no further words.
GRAMMAR = {
    "NUMBER": """
        x; scores[c]; n; y; count; 1; 2; 5; c; m; len(ballot); votes[c]; (NUMBER + NUMBER)
        (NUMBER - NUMBER); (2 * NUMBER); (NUMBER // 2); (NUMBER % 3); (-NUMBER // 3); abs(NUMBER); len(SET)
        max(NUMBER, NUMBER); min(NUMBER, NUMBER); sum(NUMBERS); max(NUMBERS, default=0)
        min(NUMBERS, default=1); len(list(NUMBERS)); table.get(KEY, 0); table.get(KEY, 2)
        (NUMBER if TEST else NUMBER); int(TEST); round(Fraction(NUMBER, 2)); math.ceil(Fraction(NUMBER, 3))
        int(Fraction(NUMBER, 2)); scores[CANDIDATE]; sorted(scores)[c]; next(iter(NUMBERS), 0)
        first_above(NUMBERS, NUMBER); (NUMBER or NUMBER); len(groups); (4 * scores[c] // n)
        len(groups[KEY]); len(table); len(votes); listed.count(c); (len(SET) * NUMBER)
        (list(NUMBERS) + [0])[0]; ([0] + list(NUMBERS))[-1]; e.tally.get(frozenset(SET), 0)""",
    "KEY": """
        c; 0; len(ballot); c; c; CANDIDATE; NUMBER""",
    "CANDIDATE": """
        c; 0; m - 1; c; max(range(m), key=lambda c: NUMBER); min(SET, default=0)
        min(SET, key=lambda c: NUMBER, default=0); next(iter(SET), 0)
        next((c for c in range(m) if TEST), 0)""",
    "TEST": """
        flag; (c in chosen); (c in ballot); (NUMBER > NUMBER); (NUMBER >= NUMBER); (NUMBER == NUMBER)
        (2 * scores[c] > n); (scores[c] > NUMBER); (not TEST); (TEST and TEST); (TEST or TEST); bool(SET)
        any(TEST for c in CANDIDATES); all(TEST for ballot in e.tally); (SET <= SET); (SET == SET)
        (KEY in table); (NUMBER in list(NUMBERS)); (NUMBER < NUMBER <= NUMBER); ((NUMBER, c) < (NUMBER, 1))
        (KEY in votes); meets_all(e.tally, SET); (Fraction(NUMBER, n) >= Fraction(1, 3)); (KEY in groups)
        bool(listed)""",
    "SET": """
        chosen; other; ballot; set(CANDIDATES); frozenset(CANDIDATES); {c for c in range(m) if TEST}
        (SET | SET); (SET & SET); (SET - SET); (SET ^ SET); {CANDIDATE}; (SET or SET)
        (SET if TEST else SET)""",
    "CANDIDATES": """
        range(m); listed; sorted(chosen); range(m); SET; sorted(CANDIDATES, key=lambda c: NUMBER)
        sorted(CANDIDATES, key=lambda c: -scores[c])[:2]; [c for c in CANDIDATES if TEST]
        list(CANDIDATES)[1:]; (c for c in CANDIDATES if TEST); reversed(range(m)); list(votes)
        [c for c, _ in votes.most_common(1)]; [c for ballot in e.tally for c in ballot]
        sorted(SET, key=lambda c: NUMBER, reverse=True)""",
    "NUMBERS": """
        scores; e.tally.values(); votes.values(); table.values(); [NUMBER for c in CANDIDATES]
        (NUMBER for c in CANDIDATES if TEST); sorted(NUMBERS); set(scores); accumulate(NUMBERS); list(table)
        (NUMBER for ballot, count in e.tally.items() if TEST); [len(ballot) for ballot in e.ballots if TEST]
        (a - b for a, b in zip(scores, NUMBERS)); (place for place, _ in enumerate(NUMBERS)); groups[KEY]""",
    "STEP": """
        x += count; chosen.add(c); votes[c] += count; x = NUMBER; y = NUMBER; x += NUMBER; y -= NUMBER
        x = x + NUMBER; flag = TEST; flag = True; chosen.add(CANDIDATE); chosen.discard(CANDIDATE)
        c = CANDIDATE; chosen = set(SET); other = chosen; chosen |= SET; chosen -= SET; other ^= SET
        other &= SET; listed.append(CANDIDATE); listed = list(CANDIDATES); listed.sort(); listed.reverse()
        listed[:1] and listed.pop(); votes[c] += NUMBER; votes.update(SET); table[KEY] = NUMBER
        table[c] = table.get(c, 0) + NUMBER; x = max(x, NUMBER); y = min(NUMBER, y); table.setdefault(c, 0)
        votes[c] = NUMBER + votes[c]; if c > x: x = c; if c not in table: table[c] = 0
        if count < y: y = count; if TEST: listed = [c]; other = set().union(*e.tally); table.pop(KEY, None)
        table.setdefault(KEY, NUMBER); groups[KEY].append(NUMBER); x, y = y, x; return set(SET)""",
    "BLOCK": """
        if TEST:; if TEST:; if TEST:; for c in CANDIDATES:; for c in range(m):; for c in ballot:
        for ballot, count in e.tally.items():; for ballot in e.tally:; for ballot in e.ballots:
        for y in NUMBERS:; for _ in range(2):""",
}
OPTIONS = {
    word: [option.strip() for line in text.strip().splitlines() for option in line.split(";")]
    for word, text in GRAMMAR.items()
}


def _expanded(random, text, depth):
    def option(found):
        options = OPTIONS[found[0]]
        return _expanded(random, random.choice(options if depth else options[:3]), max(0, depth - 1))

    return re.sub(r"\b[A-Z]{3,}\b", option, text)


def _statements(random, indent, in_loop):
    lines = []
    for _ in range(random.randint(1, 3 if indent == 1 else 2)):
        margin = "    " * indent
        if indent < 4 and random.random() < 0.7 / indent:
            head = _expanded(random, "BLOCK", 3)
            lines += [margin + head, *_statements(random, indent + 1, in_loop or head.startswith("for"))]
            if random.random() < 0.25:
                lines += [margin + "else:", *_statements(random, indent + 1, in_loop)]
        elif in_loop and random.random() < 0.2:
            jump = random.choice(["break", "continue"])
            lines.append(margin + _expanded(random, f"if TEST: {jump}", 2))
        else:
            lines.append(margin + _expanded(random, "STEP", 3))
    return lines


def random_program(random):
    """The text of a module with a function called `generated`."""
    body = _statements(random, 1, False)
    # The answer shows every variable, so that a wrong value anywhere is likely to be seen.
    shown = random.choice(
        ["x", "y", "votes[c]", "table.get(c, 1)", "len(listed)", "flag", "len(groups)", "NUMBER"]
    )
    answer = _expanded(
        random, f"    return [chosen, other, {{c for c in range(m) if ({shown} + c) % 3}}, SET]", 2
    )
    return HEADER + "\n".join([*body, answer]) + "\n"
