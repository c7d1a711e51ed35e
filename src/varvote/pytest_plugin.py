"""The hooks behind `varvote.testing`. pytest loads this for every run, so it imports nothing of varvote."""

from collections.abc import Generator

import pytest


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.getgroup("varvote").addoption(
        "--varvote-effort",
        choices=["quick", "standard", "deep"],
        help="how far the axiom tests search; overrides their own setting",
    )


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line("markers", "varvote: a test of one voting rule against one axiom")


@pytest.hookimpl(wrapper=True)
def pytest_pyfunc_call(pyfuncitem: pytest.Function) -> Generator[None, object, object]:
    marker = pyfuncitem.get_closest_marker("varvote")
    case = marker.kwargs.get("case") if marker else None
    if case is None:
        return (yield)
    case._start(pyfuncitem.config.getoption("--varvote-effort"))
    result = yield
    if not case._checked:
        pytest.fail("This test checked nothing. Its body must call case.check().", pytrace=False)
    return result
