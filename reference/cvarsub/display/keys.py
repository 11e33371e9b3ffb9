"""Wait for a key between the iterations of `trace --step`."""

import sys

from cvarsub.display.terminal import Terminal


def wait_for_key(terminal: Terminal) -> bool:
    """Return whether to wait again next time. `q` stops the run as Ctrl-C does."""
    prompt = terminal.text(("any key: next iteration   r: run on   q: quit", "reverse"))
    if sys.stdin is None or not sys.stdin.isatty():
        key = (sys.stdin.readline() if sys.stdin else "")[:1]  # at the end of the input, run on
    else:
        terminal.console.print(prompt, end="")
        try:
            key = _read_key()
        finally:
            terminal.console.file.write("\r" + " " * prompt.cell_len + "\r")
    if key in ("q", "Q", "\x03"):
        raise KeyboardInterrupt
    return key not in ("r", "R", "", "\x04")


def _read_key() -> str:
    if sys.platform == "win32":
        import msvcrt

        return msvcrt.getwch()
    import os
    import termios
    import tty

    descriptor = sys.stdin.fileno()
    before = termios.tcgetattr(descriptor)
    try:
        tty.setcbreak(descriptor, termios.TCSANOW)
        return os.read(descriptor, 32).decode(errors="replace")[:1]  # an arrow key is three bytes
    finally:
        termios.tcsetattr(descriptor, termios.TCSADRAIN, before)
