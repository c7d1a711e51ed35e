from varvote import Election, get_rule
from varvote.core.scope import Aim
from varvote.search.scales import boundaries
from varvote.search.scales.dice import Dice
from varvote.search.scales.drawing import Drawer
from varvote.search.scales.hints import hints_from
from varvote.search.scales.variations import varied
from varvote.search.trials.reducing import PLAINER, SMALLER, Draft, reduced

RULE = get_rule("mean")


def is_valid(election):
    rebuilt = Election(election.ballots, election.n_candidates)
    return rebuilt == election and rebuilt.scores == election.scores


def drawn(count):
    drawer = Drawer(Dice.seeded("test"), hints_from([13, 0.05, 100]))
    for _ in range(count):
        m, n = drawer.candidates(1, 40), drawer.voters(1, 120)
        election = drawer.election(m, n)
        assert (election.n_candidates, election.n_voters) == (m, n)
        yield drawer, election


def test_every_draw_and_variation_is_a_valid_election():
    for drawer, election in drawn(400):
        assert is_valid(election) and is_valid(varied(drawer, election, RULE(election))[0])


def test_a_boundary_is_one_step_at_the_aimed_voter_and_candidate():
    kinds = set()
    for drawer, election in drawn(400):
        path = boundaries.random_path(drawer, election, RULE(election), Aim(), 45, 150)
        if (found := boundaries.bisected(path, RULE, drawer.dice.one_in(2))) is None:
            continue
        kinds.add(found.kind)
        before, after = found.before, found.after
        assert is_valid(before) and is_valid(after)
        if found.kind.startswith("approval"):
            pairs = enumerate(zip(before.ballots, after.ballots, strict=True))
            flipped = [(voter, *(old ^ new)) for voter, (old, new) in pairs if old != new]
            assert flipped == [(*found.aim.voters, *found.aim.candidates)] and RULE(before) != RULE(after)
        else:
            assert after.n_candidates + after.n_voters == before.n_candidates + before.n_voters + 1
    assert len(kinds) == 5


def test_reducing_keeps_an_exact_share_and_takes_few_tests():
    tests = []

    def exactly_one_percent(draft):
        tests.append(draft)
        election = draft.election()
        return draft if any(100 * score == election.n_voters for score in election.scores) else None

    large = Election([range(50), range(20, 40), ()], 64, counts=[7_000, 300_000, 393_000])
    smallest = reduced(Draft.of(large, Aim()), exactly_one_percent, (*SMALLER, *PLAINER), lambda: False)
    assert (smallest.m, smallest.n) == (1, 100) and len(tests) < 500
