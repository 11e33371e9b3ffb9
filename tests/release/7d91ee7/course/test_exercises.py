"""Run `pytest` in this folder to check every exercise in it."""

from cvarsub.course.testing import checks_beside

test_exercise = checks_beside(__file__)
