from itertools import permutations

import pytest

from varvote.search.elections.enumeration import Kind, Shape, elections_of, how_many, shapes_of_size

KEYS = {
    Kind.LABELLED: lambda e: e.ballots,
    Kind.MULTISETS: lambda e: tuple(sorted(map(sorted, e.ballots))).__repr__(),
    Kind.CLASSES: lambda e: repr(
        min(sorted(sorted(p[c] for c in v) for v in e.ballots) for p in permutations(range(e.n_candidates)))
    ),
    Kind.SCORES: lambda e: tuple(sum(c in v for v in e.ballots) for c in range(e.n_candidates)),
    Kind.SORTED_SCORES: lambda e: tuple(sorted(KEYS[Kind.SCORES](e))),
}


@pytest.mark.parametrize("kind", KEYS)
@pytest.mark.parametrize("shape", [Shape(1, 4), Shape(4, 1), Shape(2, 4), Shape(4, 2), Shape(3, 3)])
def test_one_election_for_each_group(kind, shape):
    found = list(map(KEYS[kind], elections_of(kind, shape)))
    assert len(found) == len(set(found)) == how_many(kind, shape)
    assert set(found) == set(map(KEYS[kind], elections_of(Kind.LABELLED, shape)))
    assert list(map(KEYS[kind], elections_of(kind, shape, 2, 4))) == found[2:4]


@pytest.mark.parametrize(("largest", "classes"), [(9, 4_256), (10, 18_058)])
def test_the_published_counts(largest, classes):
    shapes = [shape for size in range(2, largest + 1) for shape in shapes_of_size(size)]
    assert sum(how_many(Kind.CLASSES, shape) for shape in shapes) == classes
    assert sum(1 for shape in shapes for _ in elections_of(Kind.CLASSES, shape)) == classes
