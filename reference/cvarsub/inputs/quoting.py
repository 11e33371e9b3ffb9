"""This module writes a command so that it can be pasted into cmd.exe, PowerShell or a POSIX shell.

Double quotes mean the same to all three, so we use them wherever they are enough. Only a word
with a character such as `$` gets the quotes of the shell in use.
"""

import os
import re
import shlex
import shutil
import sys
from pathlib import Path
from typing import Literal, TypeAlias

Shell: TypeAlias = Literal["posix", "cmd", "powershell"]

_PLAIN = re.compile(r"[\w./:=+-]+(,[\w./:=+-]+)*")
"""A word of this form needs no quotes in any of the shells."""

_SPECIAL_IN_DOUBLE_QUOTES = {
    "posix": re.compile(r'["$`!\\]'),
    "cmd": re.compile(r'"|\\$'),
    "powershell": re.compile(r'["$`“”„]|\\$'),
}
"""Each shell acts on these even inside double quotes. On Windows, a last backslash is one."""


def current_shell() -> Shell:
    """Guess which shell the user types in. Of Windows's two, only cmd.exe sets PROMPT."""
    if sys.platform != "win32":
        return "posix"
    return "cmd" if "PROMPT" in os.environ else "powershell"


def quote(word: object, shell: Shell | None = None) -> str:
    """Write one argument as it must be typed in this shell, or else in the user's own."""
    text = str(word)
    if shell is None:
        shell = current_shell()
    if _needs_no_quotes(text, shell):
        return text
    if not _SPECIAL_IN_DOUBLE_QUOTES[shell].search(text):
        return f'"{text}"'
    if shell == "posix":
        return shlex.quote(text)
    if shell == "powershell":
        return _quote_for_powershell(text)
    return _quote_for_cmd(text)


def _needs_no_quotes(text: str, shell: Shell) -> bool:
    if shell != "posix":
        text = text.replace("\\", "/")  # On Windows, a backslash is as harmless as a slash.
    return _PLAIN.fullmatch(text) is not None


def _quote_for_powershell(text: str) -> str:
    """Use single quotes, and double any that are inside. PowerShell counts curly ones too."""
    doubled = re.sub("['‘’‚‛]", r"\g<0>\g<0>", text)
    return f"'{doubled}'"


def _quote_for_cmd(text: str) -> str:
    """Use double quotes, and double any that are inside."""
    # A program on Windows reads backslashes as escapes only where a quote follows them. So we
    # double those before a quote, and those at the end, where our closing quote will follow.
    escaped = re.sub(r'(\\+)(?="|\Z)', r"\1\1", text)
    doubled = escaped.replace('"', '""')
    return f'"{doubled}"'


def join(*words: object) -> str:
    """Write several arguments as they must be typed."""
    return " ".join(quote(word) for word in words)


def command(*arguments: object) -> str:
    """Write the command that runs `cvarsub` with these arguments."""
    return f"{_program()} {join(*arguments)}"


def _program() -> str:
    """Return what to type for `cvarsub`. If it is not on the PATH, name it as it was started."""
    if shutil.which("cvarsub") is not None:
        return "cvarsub"
    started = Path(sys.argv[0])
    if started.stem == "cvarsub":
        return _typed(started, otherwise="cvarsub")
    if started.parts[-2:] == ("cvarsub", "__main__.py"):
        python = _typed(Path(sys.executable), otherwise="python")
        return f"{python} -m cvarsub"
    return "cvarsub"


def _typed(program: Path, otherwise: str) -> str:
    """Return the path of a program as it can be typed, or `otherwise` if it would need quotes.

    PowerShell takes a path in quotes for mere text, and prints it instead of running it.
    """
    path = program.absolute()
    # A program in the current folder itself keeps its full path: a shell would not find it by name.
    if Path.cwd() in path.parent.parents:
        path = path.relative_to(Path.cwd())
    if quote(path) != str(path):
        return otherwise
    return str(path)
