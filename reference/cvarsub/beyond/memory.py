"""Ask the memory allocator to keep freed arrays for reuse. This changes no answer.

Code that works through its data in blocks makes and frees large arrays again and again. On Linux,
the C library, glibc, hands each of them back to the operating system, and then has to fetch the
same memory anew, page by page. That can add up to a third to the time of such code.

glibc adapts, though. Once it has seen a large array freed, it keeps arrays of up to that size for
reuse. The manual page mallopt(3) calls this the dynamic mmap threshold.
"""

from functools import cache

import numpy as np

KEPT_BYTES = 16 * 2**20
"""16 MB is far more than a block needs, and within the 32 MB up to which glibc will adapt."""


# `@cache` runs the function once, and gives every later call the same answer.
@cache
def keep_freed_arrays() -> None:
    """Make one large array and free it. The effect lasts, so later calls do nothing.

    The array is never written to, so this costs next to nothing, with glibc or without.
    """
    np.empty(KEPT_BYTES, np.uint8)
