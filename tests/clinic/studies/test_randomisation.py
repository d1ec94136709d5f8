from collections import Counter
from hashlib import sha256
from itertools import islice

import pytest
from scipy.stats import chisquare

from regrasp.clinic.records.randomisation import Design
from regrasp.signals.errors import InputError


def test_every_block_is_balanced_and_each_size_and_order_is_equally_likely():
    blocks = list(islice(Design(seed="a", block_sizes=(4, 6)).blocks(), 4000))
    assert all(block.count("real") == block.count("sham") for block in blocks)
    sizes = Counter(map(len, blocks))
    assert sizes.keys() == {4, 6} and chisquare(list(sizes.values())).pvalue > 0.001
    for size, n_orders in (4, 6), (6, 20):
        orders = Counter(tuple(block) for block in blocks if len(block) == size)
        assert len(orders) == n_orders and chisquare(list(orders.values())).pvalue > 0.001


def test_the_list_follows_from_the_seed_by_the_documented_rule():
    arms = []
    for block in range(1, 11):
        size = (2, 4, 8)[int(sha256(f"é 7/{block}".encode()).hexdigest(), 16) % 3]
        hashes = [sha256(f"é 7/{block}/{n + 1}".encode()).hexdigest() for n in range(size)]
        arms += ["real" if sorted(hashes).index(each) < size / 2 else "sham" for each in hashes]
    design = Design(seed="é 7", block_sizes=(8, 2, 4))
    assert [design.arm_of(n + 1) for n in range(len(arms))] == arms
    assert [design.but(seed="é 8").arm_of(n + 1) for n in range(len(arms))] != arms


def test_a_seed_that_is_not_given_is_fresh_and_stays_out_of_logs():
    one, other = Design(), Design()
    assert one.seed != other.seed and one.seed not in repr(one)


@pytest.mark.parametrize("sizes", [(), (3,), (0, 4), (-2,), (4, 102)])
def test_blocks_that_cannot_be_balanced_are_refused(sizes):
    with pytest.raises(InputError, match="even numbers from 2 to 100"):
        Design.of(block_sizes=sizes)
