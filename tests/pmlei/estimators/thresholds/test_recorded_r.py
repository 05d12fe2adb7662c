"""The values that exdex and evd gave on the real series."""

import pytest

import pmlei
from tests.support.shared import r_cases, shared_series, shared_table


@pytest.mark.parametrize(
    "case", r_cases("thresholds"), ids=lambda case: case and f"{case['data']}-{case['threshold']}"
)
def test_every_recorded_value(case):
    name, recorded = case["data"], {k: v for k, v in case.items() if isinstance(v, dict)}
    groups = shared_table(name)["year"] if name == "cheeseboro" else None
    assert recorded
    for key, expected in recorded.items():
        method, _, tuning = key.partition("_")
        option = {"kgaps": "k", "dgaps": "d", "runs": "run_length"}.get(method)
        fit = getattr(pmlei, method)(
            shared_series(name),
            threshold=case["threshold"],
            groups=groups,
            **({option: int(tuning)} if option else {}),
        )
        # exdex finds the D-gaps estimate with an optimiser.
        tolerance = 1e-6 if method == "dgaps" else 1e-10
        found = {attribute: getattr(fit, attribute) for attribute in expected}
        assert found == pytest.approx(expected, abs=tolerance), key
