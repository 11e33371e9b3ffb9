"""A run stopped while CBC is at work. A stand-in for CBC makes sure that it is."""

import json
import os
import signal
import subprocess
import sys
import time

import pytest

from cvarsub.solvers import cbc

pytestmark = pytest.mark.skipif(os.name != "posix", reason="uses signals and a shell script")

STAND_IN = """#!/bin/sh
echo >> "{folder}/calls"
if [ "$(wc -l < "{folder}/calls")" -le 3 ]; then exec "{real}" "$@"; fi
echo $$ > "{folder}/pid.new"; mv "{folder}/pid.new" "{folder}/pid"
exec sleep 600
"""
PROGRAM = """import signal, sys
from cvarsub import cli
from cvarsub.solvers import cbc
signal.signal(signal.SIGINT, signal.default_int_handler)
cbc.executable = lambda: sys.argv[1]
sys.exit(cli.main(sys.argv[2:]))
"""


@pytest.mark.parametrize(
    ("stop", "status", "code"),
    [
        (signal.SIGINT, "interrupted", 130),
        (signal.SIGTERM, "interrupted", 130),
        (None, "time_limit", 0),
    ],
)
def test_a_stopped_run_tells_the_truth_and_leaves_no_solver(tmp_path, stop, status, code):
    solver = tmp_path / "cbc"
    solver.write_text(STAND_IN.format(folder=tmp_path, real=cbc.executable()))
    solver.chmod(0o755)
    limit = "600" if stop else "5"
    command = [sys.executable, "-c", PROGRAM, solver, "trace", "--json", "--time-limit", limit]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        while not (tmp_path / "pid").exists() and process.poll() is None:
            time.sleep(0.02)
        if stop:
            time.sleep(0.2)
            process.send_signal(stop)
        out, err = process.communicate()
    record = json.loads(out)
    assert (process.returncode, err, record["status"]) == (code, b"", status)
    assert record["selection"] == ["Mill", "Peak"]
    assert record["lower_bound"] < 9 / 4 < record["upper_bound"] == record["steps"][2]["psi"]
    with pytest.raises(ProcessLookupError):
        os.kill(int((tmp_path / "pid").read_text()), 0)
