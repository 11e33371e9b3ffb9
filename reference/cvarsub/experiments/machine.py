"""Describe the machine for a measurement's record, without naming any user, host or folder."""

import os
import platform
import sys
from pathlib import Path

KIBI = 1024
"""The bytes in a kilobyte, and the kilobytes in a megabyte, as the system counts memory."""


def hardware() -> str:
    """Name the processor, the number of cores and the system."""
    processor = _field("/proc/cpuinfo", "model name") or platform.processor() or "unknown processor"
    return f"{processor}, {os.cpu_count()} cores, {platform.system()} {platform.machine()}"


def peak_megabytes() -> int | None:
    """Return the most memory that this process, or a solver that it started, has held.

    On Windows we cannot tell, and the answer is None.
    """
    if sys.platform == "win32":
        return None
    import resource

    # macOS reports bytes, and the other systems report kilobytes.
    per_megabyte = KIBI * KIBI if sys.platform == "darwin" else KIBI
    own = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // per_megabyte
    solver = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss // per_megabyte
    # On Linux, ru_maxrss starts from the parent's peak. VmHWM starts from nothing, so we prefer it.
    kilobytes = _field("/proc/self/status", "VmHWM").removesuffix(" kB")
    if kilobytes:
        own = int(kilobytes) // KIBI
    return max(own, solver)


def _field(path: str, name: str) -> str:
    """Return the value on a file's first line of the form `name: value`, or "" if there is none."""
    try:
        lines = Path(path).read_text(encoding="utf-8", errors="replace").splitlines()
    except OSError:
        return ""
    for line in lines:
        if line.startswith(name):
            _, _, value = line.partition(":")
            return value.strip()
    return ""
