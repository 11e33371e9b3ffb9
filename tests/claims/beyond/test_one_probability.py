"""A fault in the mathematics of one probability turns its claim red."""

import pytest

from cvarsub import claims
from cvarsub.methods.programs import packed


@pytest.mark.parametrize(
    ("owner", "name", "spoil", "claim"),
    [
        (packed.Cells, "margins", lambda margins: margins - 1e-6, "ceiling"),
        (packed.Cells, "price_for", lambda price: 1.01 * price, "ceiling"),
        (packed, "tallies", lambda tallies: tallies[:1], "tallies"),
    ],
)
def test_a_fault_is_caught(monkeypatch, owner, name, spoil, claim):
    real = getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *arguments: spoil(real(*arguments)))
    assert claims.claim(f"one-probability-{claim}").run([]).verdict == "refuted"
