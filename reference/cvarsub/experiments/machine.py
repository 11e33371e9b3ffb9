"""What a measurement says about the machine. It names no user, host or folder."""

import os
import platform
import sys
from pathlib import Path


def hardware() -> str:
    """The processor, the number of cores and the system."""
    processor = _field("/proc/cpuinfo", "model name") or platform.processor() or "unknown processor"
    return f"{processor}, {os.cpu_count()} cores, {platform.system()} {platform.machine()}"


def peak_megabytes() -> int | None:
    """The most memory that this process, or a solver that it started, has held; None on Windows."""
    if sys.platform == "win32":
        return None
    import resource

    own, solver = (
        resource.getrusage(who).ru_maxrss // (2**20 if sys.platform == "darwin" else 2**10)
        for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)
    )
    # On Linux, ru_maxrss starts from the parent's peak. VmHWM starts from nothing.
    kilobytes = _field("/proc/self/status", "VmHWM").removesuffix(" kB")
    return max(int(kilobytes) // 2**10 if kilobytes else own, solver)


def _field(path: str, name: str) -> str:
    try:
        lines = Path(path).read_text(encoding="utf-8", errors="replace").splitlines()
    except OSError:
        return ""
    return next((line.partition(":")[2].strip() for line in lines if line.startswith(name)), "")
