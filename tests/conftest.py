import matplotlib
import pytest
from hypothesis import HealthCheck, settings

from pmlei._kernels.compile import collect_rarely

matplotlib.use("Agg")

# No deadline: an example may have to wait for a kernel to compile.
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=100,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


def pytest_collection_finish():
    collect_rarely()


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    import matplotlib.pyplot as plt

    plt.close("all")
