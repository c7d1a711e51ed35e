"""`varvote.check` and `varvote.report`."""

from collections.abc import Iterable

from varvote.core.catalogue import AxiomLike, RuleLike, get_axiom, get_rule, resolve_axioms, resolve_rules
from varvote.reporting.build import Settings, build, proof_depth
from varvote.reporting.report import Report
from varvote.search.cells import Cell
from varvote.search.engine.run import CALL_LIMIT
from varvote.workers.pool import open_pool
from varvote.workers.progress import progress_bar


def check(
    rule: RuleLike,
    axiom: AxiomLike,
    *,
    effort: str = "standard",
    seed: int = 0,
    prove: bool | int | None = None,
    candidates: int | None = None,
    voters: int | None = None,
    workers: int | None = None,
    call_limit: float = CALL_LIMIT,
) -> Cell:
    """Search for an election on which the rule breaks the axiom, and try to prove that there is none.

    Args:
        rule: A spec such as `"quota:share=3/4"`, a file, a `Rule` or a plain function.
        axiom: A name, a file, an `Axiom` or a plain function.
        effort: How far to search: `"quick"`, `"standard"` or `"deep"`.
        seed: Fixes the random elections.
        prove: Whether to attempt a proof, or up to how many candidates. By default every effort but
            the quick one proves up to 4.
        candidates: The number of candidates in your own elections, to search at that size too.
        voters: The same for voters.
        workers: The number of processes, by default one for each core. With 0 the rule runs in this
            process, where a debugger works.
        call_limit: The seconds after which one call of the rule counts as a hang.

    Returns:
        A cell with `verdict`, `counterexample` and `evidence`. Print it for the answer in words.

    Examples:
        >>> cell = check("av", "majority", effort="quick", workers=0)
        >>> cell.verdict, cell.counterexample.election.scores
        ('violated', (2, 3))
    """
    rules, axioms = [get_rule(rule)], [get_axiom(axiom)]
    settings = Settings(
        effort, seed, call_limit, proof_depth(prove, effort), candidates=candidates, voters=voters
    )
    with open_pool([*rules, *axioms], workers) as pool:
        return build(rules, axioms, pool, settings).cells[0]


def report(
    rules: RuleLike | Iterable[RuleLike] | None = None,
    axioms: AxiomLike | Iterable[AxiomLike] | None = None,
    *,
    effort: str = "standard",
    seed: int = 0,
    prove: bool | int | None = None,
    sizes: bool = True,
    rates: bool = False,
    candidates: int | None = None,
    voters: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    call_limit: float = CALL_LIMIT,
    progress: bool = False,
) -> Report:
    """Check each rule against each axiom.

    Args:
        rules: One rule or several, each as for `check`. By default, the catalogue's.
        axioms: The same for axioms.
        effort: As for `check`, like `seed`, `prove`, `candidates`, `voters`, `workers` and `call_limit`.
        sizes: Whether to measure how many each rule elects.
        rates: Whether to measure how often each violation occurs in random elections.
        scheduler: The address of a Dask cluster to run on.
        progress: Whether to show a progress bar on stderr.

    Returns:
        The table. Print it, or write it in every format with `save`.

    Examples:
        >>> table = report(["av", "mv"], "majority", effort="quick", sizes=False, workers=0)
        >>> [cell.verdict for cell in table.cells]
        ['violated', 'holds']
    """
    chosen, asked = resolve_rules(rules), resolve_axioms(axioms)
    depth = proof_depth(prove, effort)
    with open_pool([*chosen, *asked], workers, scheduler) as pool, progress_bar(progress) as show:
        settings = Settings(
            effort,
            seed,
            call_limit,
            depth,
            sizes=sizes,
            pairs=True,
            rates=rates,
            candidates=candidates,
            voters=voters,
            progress=show,
        )
        return build(chosen, asked, pool, settings)
