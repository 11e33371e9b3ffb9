import doctest
import time
from fractions import Fraction as F

import pytest

import cvarsub
from cvarsub import InputError, Instance, Oracle, ScenarioTable


class Capped(Oracle):
    """A certain reward, with no distribution on offer."""

    def cvar(self, selection, alpha):
        return float(min(sum(j + 1 for j in selection), 6))


def test_the_packages_docstring_runs():
    assert doctest.testmod(cvarsub) == (0, 2)


def test_every_exported_name_exists():
    assert all(getattr(cvarsub, name).__name__ == name for name in cvarsub.__all__)


def test_an_oracle_needs_only_cvar():
    result = cvarsub.solve(Instance(Capped(3), names=("a", "b", "c")), 2)
    assert (result.selection, result.cvar, result.var) == (("b", "c"), 5, None)


def test_exact_work_refuses_an_oracle_of_floats():
    with pytest.raises(InputError, match="fractions"):
        cvarsub.solve(Capped(3), 2, exact=True)


def test_strings_are_names_and_integers_are_positions():
    a = [[1, 0], [1, 1]]
    assert cvarsub.evaluate(a, ["1"]).cvar == cvarsub.evaluate(a, [0]).cvar == 1
    assert cvarsub.evaluate(a, [1]).selection == ("2",)


def test_a_scenario_table_by_hand():
    # Two scenarios; the first has two items. {0} earns (3 − 5, 1), and {0, 1} earns (3 + 2, 4).
    table = ScenarioTable([[3, -9, 1], [1, 2, 4]], [0.25, 0.75], [0, -5, 0], [0, 0, 1])
    assert cvarsub.evaluate(table, [0], 0.5, exact=True).cvar == F(-1, 2)
    assert cvarsub.evaluate(table, [0, 1], 1, exact=True).cvar == F(17, 4)
    assert cvarsub.evaluate(table, [], 0.25).cvar == -5


def test_ctrl_c_returns_the_best_seen():
    def stop_at_third(step):
        if step.number == 3:
            raise KeyboardInterrupt

    result = cvarsub.trace(exact=True, on_step=stop_at_third)
    assert result.steps[-1].cvar < result.steps[-2].cvar
    assert (result.status, result.selection) == ("interrupted", ("Mill", "Peak"))
    assert result.lower_bound < F(9, 4) < result.upper_bound


def test_a_time_limit_inside_a_cut_keeps_the_iteration():
    def slow(oracle, incumbent, alpha):
        time.sleep(1.1)
        return oracle.cvar(incumbent, alpha)

    result = cvarsub.trace(exact=True, cuts=slow, time_limit=1)
    assert (result.status, result.selection, result.iterations) == ("time_limit", (), 1)


def test_no_time_at_all_claims_nothing():
    record = cvarsub.trace(time_limit=0).to_dict()
    assert record["status"] == "time_limit"
    assert record["selection"] is record["lower_bound"] is record["upper_bound"] is None
