"""Run a student's file, and turn whatever goes wrong in it into a `Failure`.

The package holds the answer to most exercises, and to call that answer is to *borrow* it. So while
the student's code runs, Python tells us of every call that begins (see `sys.settrace`), and we note
the calls that they make to parts of the package which the exercise does not lend them.
"""

import copy
import io
import sys
import traceback
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from pathlib import Path
from types import CodeType, FrameType, GeneratorType, ModuleType
from typing import Any, TypeAlias

from cvarsub.clock import TimeUp
from cvarsub.course import materials
from cvarsub.course.verdict import Detail, Exhausted, Failure, Unanswered, clipped, written
from cvarsub.errors import InputError

Inputs: TypeAlias = Mapping[str, Any]
"""The arguments of one call, in order, by the names that the task gives them."""

PLUMBING = (
    "cvarsub.clock.",
    "cvarsub.course.given.Covering.__repr__",
    "cvarsub.course.given.Covering.cvar",
    "cvarsub.course.given.Parts.",
    "cvarsub.course.given.Piece.",
    "cvarsub.course.given.Table.",
    "cvarsub.course.own_solve.",
    "cvarsub.errors.",
    "cvarsub.inputs.numerals.",
    "cvarsub.paper.arithmetic.",
    "cvarsub.paper.cuts.Cut.",
    "cvarsub.paper.problem.",
    "cvarsub.solvers.",
)
"""The parts of the package that every answer may call, as they solve no exercise."""


def _unchanged(result: Any) -> Any:
    return result


class Work:
    """One file of a student's. `lent` names further parts of the package that it may call."""

    def __init__(self, path: Path, lent: tuple[str, ...] = ()) -> None:
        self.path = path
        self.printed = _LastLines()
        self.calls = _CallWatcher(path.parent, PLUMBING + lent)
        self.module = ModuleType(f"work_{path.stem}")
        self.module.__file__ = str(path)
        sys.modules[self.module.__name__] = self.module  # Dataclasses look themselves up here.
        with self.running({}):
            exec(_compiled(path), vars(self.module))

    def value(self, name: str) -> Any:
        """Return what the file calls by this name."""
        if name not in vars(self.module):
            raise Failure(f"The file no longer defines {name}. Keep the starter's names.")
        return vars(self.module)[name]

    def call(self, name: str, inputs: Inputs, then: Callable[[Any], Any] = _unchanged) -> Any:
        """Call a function of the file. `then` reads the result, and may run more of their code."""
        function = self.value(name)
        arguments = []
        for argument in inputs.values():
            if isinstance(argument, list):  # They get a copy, which they are free to change.
                argument = copy.deepcopy(argument)
            arguments.append(argument)
        with self.running(inputs, f"{name} failed. "):
            return then(_enter(function, arguments))

    def failure(self, message: str, inputs: Inputs, *details: Detail) -> Failure:
        """Make a failure of the latest call, which shows its input and what it printed."""
        given = [f"{name} = {written(value)}" for name, value in inputs.items()]
        printed = [clipped(line) for line in self.printed.lines()]
        return Failure(message, *labelled("input", given), *details, *labelled("printed", printed))

    @contextmanager
    def running(self, inputs: Inputs, opening: str = "") -> Iterator[None]:
        """Watch the student's code while it runs in this block. A failure begins with `opening`."""
        self.printed = _LastLines()
        earlier_tracer = sys.gettrace()
        try:
            with redirect_stdout(self.printed), redirect_stderr(self.printed):
                sys.settrace(self.calls.see)
                try:
                    yield
                finally:
                    sys.settrace(earlier_tracer)
        except NotImplementedError as error:
            raise Unanswered(f"Not written yet: {place(error, self.path.parent)}.") from None
        except Failure as failure:
            raise self.failure(opening + failure.message, inputs, *failure.details) from None
        except BaseException as error:
            where = labelled("at", [place(error, self.path.parent)])
            found = self.failure(opening + mishap(error), inputs, *where)
            if isinstance(error, TimeUp | MemoryError):
                raise Exhausted(found.message, *found.details) from None
            raise found from None
        if self.calls.borrowed:
            raise Failure(
                f"Your answer calls {self.calls.borrowed[0]}, which does the exercise for you. "
                "From cvarsub, use only what the starter imports or names."
            )


class _CallWatcher:
    """Notes what the code in `folder` calls. It may call any name that begins as one `allowed`."""

    def __init__(self, folder: Path, allowed: tuple[str, ...]) -> None:
        self.folder = folder
        self.allowed = allowed
        self.libraries: set[str] = set()
        """The top-level packages whose code has run."""
        self.borrowed: list[str] = []
        """The full names of the functions that were borrowed."""
        # Harmless code is judged only once. It is kept by id, as hashing a code object is slow.
        self._harmless: dict[int, CodeType] = {}

    def see(self, frame: FrameType, *_: object) -> None:
        """Look at a call as it begins. Returning None tells Python not to trace its lines."""
        code = frame.f_code
        if id(code) in self._harmless:
            return
        module = _module_of(frame)
        name = f"{module}.{code.co_qualname}"
        self.libraries.add(module.partition(".")[0])
        # Neither an import nor a method that `dataclass` wrote does any work.
        is_idle = code.co_name == "<module>" or code.co_filename.startswith("<")
        is_checking = module == __name__ or module.startswith("cvarsub.course.checks")
        if not _is_ours(frame) or is_idle or is_checking or name.startswith(self.allowed):
            self._harmless[id(code)] = code
        elif self._student_made(frame):
            self.borrowed.append(name)

    def _student_made(self, call: FrameType) -> bool:
        """Say whether the student made this call, and not the package on their behalf.

        We go up through the callers, past any other library, until we meet them or the package.
        """
        caller = call.f_back
        while caller is not None:
            if _is_ours(caller):
                return caller.f_code in _DOORS
            if Path(caller.f_code.co_filename).parent == self.folder:
                return True
            caller = caller.f_back
        return False


def _module_of(frame: FrameType) -> str:
    return str(frame.f_globals.get("__name__"))


def _is_ours(frame: FrameType) -> bool:
    return _module_of(frame).startswith("cvarsub.")


def _enter(function: Callable[..., Any], arguments: list[Any]) -> Any:
    """Call the student's function."""
    result = function(*arguments)
    if isinstance(result, GeneratorType):
        return _relay(result)
    return result


def _relay(generator: Iterator[Any]) -> Iterator[Any]:
    """Run the student's generator, whose code starts only when it is asked for a value."""
    yield from generator


_DOORS = (_enter.__code__, _relay.__code__)
"""We enter the student's code through these two. If what they call is the package's own function,
then the student has imported it in place of writing theirs."""


def _compiled(path: Path) -> CodeType:
    """Compile the file. If it was saved in the wrong form, say so instead of blaming its syntax."""
    data = path.read_bytes()
    try:
        return compile(data, path, "exec", dont_inherit=True)
    except (SyntaxError, ValueError) as error:
        if materials.utf16(data):
            saved = "is saved as UTF-16, which Python cannot read"
        elif data.startswith(b"{\\rtf"):
            saved = "is saved as rich text"
        elif "codec can't decode" in str(error):
            saved = "is not saved as UTF-8"
        else:
            raise
    raise Failure(f"The file {saved}. Save it again as plain text, with the encoding UTF-8.")


def labelled(label: str, lines: list[str]) -> list[Detail]:
    """Turn the lines that are not empty into details, with the label on the first alone."""
    details = []
    for line in lines:
        if line:
            details.append((label, line))
            label = ""
    return details


def mishap(error: BaseException) -> str:
    """Say in a sentence what an exception out of a student's code means."""
    if isinstance(error, SyntaxError):
        return f"Python cannot read the file: {error.msg}."
    if isinstance(error, TimeUp):
        return "Your code ran out of time. Does a loop never end, or list every outcome?"
    if isinstance(error, MemoryError):
        return "Your code ran out of memory."
    if isinstance(error, SystemExit):
        return "Your code called exit. It should return its answer."
    raised = clipped(f"Your code raised {type(error).__name__}: {error}")
    if isinstance(error, TypeError) and "Fraction" in str(error) and _inside_pulp(error):
        return f"{raised}. A Fraction reached PuLP; wrap each number in float()."
    if isinstance(error, InputError) and "must sum to 1" in str(error):
        return (
            f"{raised}. If two outcomes have the same value, merge them by adding their "
            "probabilities: a dict keeps only the last."
        )
    return raised


def _inside_pulp(error: BaseException) -> bool:
    """Say whether an exception passed through PuLP."""
    for frame, _ in traceback.walk_tb(error.__traceback__):
        if _module_of(frame).partition(".")[0] == "pulp":
            return True
    return False


def place(error: BaseException, folder: Path) -> str:
    """Name the last line of the student's own code that an exception passed through."""
    if isinstance(error, SyntaxError) and error.filename and error.lineno:
        return f"{Path(error.filename).name}, line {error.lineno}"
    for frame in reversed(traceback.extract_tb(error.__traceback__)):
        file = Path(frame.filename)
        if file.parent == folder:
            return line_of(file.name, frame.lineno, frame.name)
    return ""


def line_of(file: str, line: object, function: str) -> str:
    """Name a place in the student's code."""
    if function.startswith("<"):  # Python's own names, such as <module>, would only confuse.
        return f"{file}, line {line}"
    return f"{file}, line {line}, in {function}"


class _LastLines(io.TextIOBase):
    """Keeps the end of what is printed, so that a loop that prints cannot fill the memory."""

    CHARACTERS_KEPT = 4000
    LINES_SHOWN = 12

    kept = ""

    def write(self, text: str) -> int:
        self.kept = (self.kept + text)[-self.CHARACTERS_KEPT :]
        return len(text)

    def lines(self) -> list[str]:
        return self.kept.splitlines()[-self.LINES_SHOWN :]
