import numpy as np
import pytest


@pytest.fixture
def gene():
    return "".join(np.random.default_rng(5).choice(list("ACGT"), 900))
