"""Late peaks, and the tails of smooth sums."""

from flint import arb

from numeric.balls import working_digits
from numeric.landmarks import landmarks
from numeric.smooth_sums import alternating_tail, excess_over_integral


def test_a_narrow_peak_shows_on_a_coarse_grid():
    with working_digits(50):
        found = landmarks(lambda k: (-(arb(k - 123_456_789) ** 2)).exp(), [16**power for power in range(12)])
        assert list(found) == [123_456_789]


def test_the_tail_of_a_sum_is_its_integral_and_an_excess():
    with working_digits(120):
        head = sum(arb(k) ** -2 for k in range(1, 250))
        total = head + 1 / arb(250) + excess_over_integral(lambda k: arb(250 + k) ** -2)
        assert total.overlaps(arb.pi() ** 2 / 6)
        assert total.rad() < 1e-45


def test_an_alternating_tail_completes_the_series_of_a_logarithm():
    with working_digits(120):
        total = sum(arb((-1) ** k) / k for k in range(1, 250)) + alternating_tail(lambda k: arb((-1) ** k) / (250 + k))
        assert total.overlaps(-arb(2).log())
        assert total.rad() < 1e-45
