"""Run the checks under plain pytest. `exercise start` writes the file that calls this."""

from collections.abc import Callable
from pathlib import Path

from cvarsub.course import folder, runner
from cvarsub.course.catalog import Exercise
from cvarsub.course.progress import Progress


def checks_beside(file: str) -> Callable[..., None]:
    """Return a test function with one case for each exercise in the folder of `file`."""
    import pytest

    here = Path(file).resolve().parent

    @pytest.mark.parametrize("exercise", folder.present(here), ids=lambda exercise: exercise.name)
    def test_exercise(exercise: Exercise) -> None:
        if not exercise.graded:
            pytest.skip("a proof is not graded by machine")
        own_seed = Progress(here).seed
        # One exercise gives one verdict, which the brackets and the comma unpack.
        (verdict,) = runner.check(here, [exercise], runner.Conditions(), fallback=own_seed)
        if not verdict.passed:
            pytest.fail(verdict.text(), pytrace=False)

    return test_exercise
