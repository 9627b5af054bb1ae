import random

import pytest

from aligndesk.core.model.alignment import Alignment


@pytest.fixture(scope="session")
def genome():
    return "".join(random.Random(1).choices("ACGT", k=3000))


@pytest.fixture
def reference(genome):
    return Alignment.from_sequences([genome], ["ref"])
