import os
from pathlib import Path

import pytest


@pytest.fixture
def real():
    """The folder of real files from crews and devices, which have no license to be copied here."""
    if "FIELDAPP_REAL_DATA" not in os.environ:
        pytest.skip("FIELDAPP_REAL_DATA is not set")
    return Path(os.environ["FIELDAPP_REAL_DATA"])
