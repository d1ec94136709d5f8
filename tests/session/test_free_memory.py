import platform

import psutil
import pytest

from regrasp.session.free_memory import give_back_free_memory


@pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="only glibc needs to be asked")
def test_memory_freed_between_blocks_that_are_kept_goes_back():
    blocks = [b"x" * (50_000 + size) for size in range(1000)]
    del blocks[::2]
    before = psutil.Process().memory_info().rss
    give_back_free_memory()
    assert psutil.Process().memory_info().rss < before - 10e6
