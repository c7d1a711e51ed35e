"""Committees that differ only in which clones they hold.

A type is a set of candidates whom a rule cannot tell apart, as a bit mask. One committee stands for all that
hold as many of each type, so a solver need only find that one.
"""

from collections.abc import Iterator, Sequence

from varvote.core.bits import indices, mask_of
from varvote.core.blocks import Block, block
from varvote.solvers.lazy import Part


def representative(types: Sequence[int], committee: int) -> int:
    """The equivalent committee that holds the lowest indices of each type."""
    for clones in types:
        held = (clones & committee).bit_count()
        committee = (committee & ~clones) | mask_of(indices(clones)[:held])
    return committee


def equivalents(types: Sequence[int], committee: int) -> Iterator[Part]:
    """Every committee that this representative stands for, in parts that do not overlap."""
    choices = []
    for clones in types:
        held = (clones & committee).bit_count()
        if 0 < held < clones.bit_count():
            choices.append(Block(0, clones, held, held))
    if not choices:
        yield committee
        return
    # The type with the most choices is left as a block.
    choices.sort(key=Block.total)
    pool, size = choices.pop().pool, committee.bit_count()
    # An odometer, since itertools.product would first list every type's choices.
    wheels = [choice.committees() for choice in choices]
    for wheel in wheels:
        next(wheel)  # the representative holds each type's first choice
    while True:
        yield block(committee & ~pool, pool, size, size)
        for place, choice in enumerate(choices):
            turned = next(wheels[place], None)
            committee &= ~choice.pool
            if turned is not None:
                committee |= turned
                break
            wheels[place] = choice.committees()
            committee |= next(wheels[place])
        else:
            return
