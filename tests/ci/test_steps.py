""".ci/steps, which runs the steps of .ci/run side by side, must never hide a failure."""

import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs a recent bash")
STEPS = Path(__file__).parents[2] / ".ci" / "steps"


def run(script):
    script = f'set -euo pipefail\n. "{STEPS}"\n{script}\nfinish'
    options = {"capture_output": True, "text": True, "timeout": 60, "start_new_session": True}
    return subprocess.run(["bash", "-c", script], **options)


def test_steps_run_side_by_side_and_wait_where_they_are_told_to():
    done = run("""
        first() { until [ -e "$work/sign" ]; do sleep 0.05; done; echo kept >"$work/note"; }
        second() { touch "$work/sign"; }
        third() { cat "$work/note"; }
        step first; step second; step third first
    """)
    assert (done.returncode, done.stderr) == (0, "")
    assert "\nkept\n" in done.stdout


@pytest.mark.parametrize("fault", ["false", "false | cat", "exit 3", "kill -9 0"])
def test_a_fault_in_the_middle_of_a_step_fails_the_run(fault):
    done = run(f"""
        bad() {{ echo the reason; {fault}; echo went on; }}
        later() {{ echo went on; }}
        other() {{ echo independent; }}
        step bad; step later bad; step other
    """)
    assert done.returncode == 1
    assert "went on" not in done.stdout
    for words in ("the reason", "independent", "not run, because bad"):
        assert words in done.stdout


def test_waiting_for_an_unknown_step_is_an_error():
    assert run("only() { true; }; step only misspelt").returncode == 2


def test_a_step_can_be_sent_ctrl_c():
    done = run("""
        interrupt() { bash -c 'trap "echo heard" INT; kill -INT $$'; }
        step interrupt
    """)
    assert "\nheard\n" in done.stdout
