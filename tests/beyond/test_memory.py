"""The allocator is asked to keep freed arrays by the code that needs it, never by an import."""

import subprocess
import sys

CODE = """
import tracemalloc
import numpy as np

tracemalloc.start()
from cvarsub.beyond import batched, memory

for _ in range(3):
    now, peak = tracemalloc.get_traced_memory()
    print(peak - now > memory.KEPT_BYTES / 2)
    tracemalloc.reset_peak()
    batched.cvar_of_misses(np.full((1, 3), 0.5), 0.5)
"""


def test_the_large_array_is_made_at_the_first_use_and_only_then():
    run = subprocess.run([sys.executable, "-c", CODE], capture_output=True, text=True, check=True)
    assert run.stdout.split() == ["False", "True", "False"]
