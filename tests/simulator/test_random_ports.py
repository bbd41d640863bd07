"""A seeded sample of the long run, `python -m tests.simulator`."""

import pytest

from tests.simulator.run import check_ports

SEEDS = [4, 8, 12, 19, 21, 36, 47, 97, 134, 151, 205, 246]
"""Between them, these ports show the kinds of fault that the simulator has found."""


@pytest.mark.parametrize("seed", SEEDS)
def test_the_simulator_finds_no_fault(seed):
    assert not [str(fault) for fault in check_ports([seed]).faults]
