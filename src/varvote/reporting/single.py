"""One rule against one axiom, from Python."""

from varvote.core.catalogue import AxiomLike, RuleLike, get_axiom, get_rule
from varvote.search.cells import Cell
from varvote.search.engine.efforts import get_effort
from varvote.search.engine.run import CALL_LIMIT, search
from varvote.workers.pool import open_pool


def check(
    rule: RuleLike,
    axiom: AxiomLike,
    *,
    effort: str = "standard",
    seed: int = 0,
    workers: int | None = None,
    call_limit: float = CALL_LIMIT,
) -> Cell:
    """Search for a counterexample. The result has `verdict`, `counterexample` and `evidence`.

    The rule runs in other processes; `workers=0` runs it in this one, where a debugger works.
    """
    rules, axioms, plan = [get_rule(rule)], [get_axiom(axiom)], get_effort(effort)
    with open_pool([*rules, *axioms], workers) as pool:
        return search(rules, axioms, pool, plan, seed, call_limit=call_limit)[0]
