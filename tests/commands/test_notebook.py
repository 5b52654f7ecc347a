import pytest
from jupyter_client.manager import start_new_kernel
from support import small_paper


@pytest.fixture(scope="module")
def kernel():
    manager, client = start_new_kernel(startup_timeout=120)
    yield client
    client.stop_channels()
    manager.shutdown_kernel(now=True)


@pytest.mark.parametrize(
    "call",
    [
        "check('1/x + 1 = (x + 1)/x', timeout=120)",
        "derive('M/M/1', 'wait.mean', timeout=120)",
        "compare('M/D/1', 'M/M/1', 'wait.mean', timeout=120)",
        f"verify({small_paper.__file__!r})",
    ],
    ids=lambda call: call.split("(")[0],
)
def test_results_are_typeset_in_a_real_kernel(kernel, call):
    shown = {}
    reply = kernel.execute_interactive(
        f"import symqueue\nsymqueue.{call}",
        output_hook=lambda message: shown.update(message["content"].get("data", {})),
        timeout=300,
    )
    assert reply["content"]["status"] == "ok"
    assert r"\frac" in (shown.get("text/latex") or shown["text/markdown"])
