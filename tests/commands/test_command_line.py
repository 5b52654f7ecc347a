import os
import subprocess
import sys

import pytest
from support.tools import symqueue

from symqueue.cli import COMMANDS, main


def python(program):
    return subprocess.check_output([sys.executable, "-c", program], text=True).split()


def test_help_loads_nothing_heavy():
    program = (
        "import contextlib, io, sys\n"
        "from symqueue.cli import COMMANDS, main\n"
        "for words in [[], *([name] for name in COMMANDS)]:\n"
        "    with contextlib.suppress(SystemExit), contextlib.redirect_stdout(io.StringIO()):\n"
        "        main([*words, '--help'])\n"
        "print(*{'sympy', 'numpy', 'mpmath', 'flint', 'z3'} & set(sys.modules))"
    )
    assert python(program) == []


def test_importing_and_using_changes_no_global_state():
    program = (
        "import flint, mpmath, sympy\n"
        "from sympy.core.parameters import global_parameters as g\n"
        "state = lambda: (mpmath.mp.prec, mpmath.iv.prec, flint.ctx.prec, flint.ctx.cap,"
        " g.evaluate, g.distribute, dict(sympy.printing.printer.Printer._global_settings))\n"
        "before = state()\n"
        "from symqueue import *\n"
        "str(check('x + x = 2x', timeout=120))\n"
        "str(derive('M/M/1', 'wait.mean', timeout=120))\n"
        "print(state() == before)"
    )
    assert python(program) == ["True"]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["verfy"], "Did you mean verify"),
        (["verify", "--jsn"], "Did you mean --json"),
        (["verify", "--timeout", "soon"], "soon"),
        *(([name, "--nonsense"], "--help") for name in COMMANDS),
    ],
)
def test_a_wrong_command_line_gets_status_2(words, message, capsys):
    assert main(words) == 2
    assert message in capsys.readouterr().err


def test_a_formula_may_start_with_a_minus_sign():
    assert symqueue("check", "-x<=|x|", "--timeout", 120).returncode == 0


def test_output_survives_a_terminal_without_unicode():
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    done = symqueue("check", "λ + 漢 = 1", env=environment)
    assert done.returncode == 2 and "Traceback" not in done.stderr


def test_output_survives_a_closed_pipe():
    command = [sys.executable, "-m", "symqueue", "check", "1 < 2"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert process.stderr.read() == b""
