"""Packed products against plain sums of products."""

import random

import pytest
from gmpy2 import mpz

from numeric.packed_rows import running_product, whole_product

COUNT = 40


def drawn(seed, length, growth):
    source = random.Random(seed)
    sizes = [2 ** max(0, 100 + growth * k) for k in range(length)]
    return [mpz(source.choice((size - 1, 1 - size, 0, source.randint(-size, size)))) for size in sizes]


@pytest.mark.parametrize("length", [1, 11, 12, 25, COUNT])
@pytest.mark.parametrize(("known_growth", "growth"), [(0, 0), (-5, -1), (3, 3), (0, 4), (50, 0)])
def test_packed_products_are_exact(length, known_growth, growth):
    for seed in range(5):
        known, other = drawn(seed, length, known_growth), drawn(seed + 5, COUNT, growth)
        expected = [sum(value * other[k - j] for j, value in enumerate(known[: k + 1])) for k in range(COUNT)]
        assert whole_product(known, other, COUNT) == expected
        row = other[:1]
        product = running_product(known, row, COUNT)
        for k in range(COUNT):
            assert product(k) == expected[k]
            row += other[k + 1 : k + 2]


@pytest.mark.parametrize("sign", [1, -1])
def test_the_largest_sums_stay_in_their_slots(sign):
    top = mpz(2**64 - 1)
    assert whole_product([sign * top] * 63, [top] * 63, 63) == [sign * k * top**2 for k in range(1, 64)]
