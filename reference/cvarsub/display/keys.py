"""This module waits for a key between the iterations of `trace --step`."""

import sys

from cvarsub.display.terminal import Terminal

_CTRL_C = "\x03"
_CTRL_D = "\x04"
_END_OF_INPUT = ""

_KEYS_THAT_QUIT = ("q", "Q", _CTRL_C)
_KEYS_THAT_RUN_ON = ("r", "R", _CTRL_D, _END_OF_INPUT)

_BYTES_OF_A_KEY = 32
"""One key may send several bytes (an arrow sends three). This is room enough for all of them."""


def wait_for_key(terminal: Terminal) -> bool:
    """Wait for a key, and return whether to wait again next time. `q` acts as Ctrl-C does."""
    # Python has None here if the program was started with no standard input at all.
    if sys.stdin is None:
        key = _END_OF_INPUT
    elif sys.stdin.isatty():
        key = _ask_for_key(terminal)
    else:
        key = sys.stdin.readline()[:1]  # In a pipe, each line stands for one key.
    if key in _KEYS_THAT_QUIT:
        raise KeyboardInterrupt
    return key not in _KEYS_THAT_RUN_ON


def _ask_for_key(terminal: Terminal) -> str:
    """Show the prompt, read one key, and rub the prompt out again."""
    prompt = terminal.text(("any key: next iteration   r: run on   q: quit", "reverse"))
    terminal.console.print(prompt, end="")
    try:
        return _read_key()
    finally:
        blanks = " " * prompt.cell_len
        terminal.console.file.write(f"\r{blanks}\r")


def _read_key() -> str:
    """Read one key from the keyboard, without waiting for Enter."""
    # Each of these modules for the keyboard exists only on some systems, so we import them here.
    if sys.platform == "win32":
        import msvcrt

        return msvcrt.getwch()

    import os
    import termios
    import tty

    keyboard = sys.stdin.fileno()
    usual_settings = termios.tcgetattr(keyboard)
    try:
        # In "cbreak" mode, the terminal hands over each key at once and does not echo it.
        tty.setcbreak(keyboard, termios.TCSANOW)
        typed = os.read(keyboard, _BYTES_OF_A_KEY)
        return typed.decode(errors="replace")[:1]
    finally:
        termios.tcsetattr(keyboard, termios.TCSADRAIN, usual_settings)
