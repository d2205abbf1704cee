import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def corpora():
    """The folder of real corpora; tests that need it are skipped without it."""
    folder = os.environ.get("PGSOLVER_CORPORA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("PGSOLVER_CORPORA is not set")
    return Path(folder)
