import gc
import sys

from regrasp.session.short_pauses import short_pauses


def test_the_collector_passes_over_what_is_loaded_and_all_is_put_back():
    loaded, usual = [], sys.getswitchinterval()
    with short_pauses():
        assert sys.getswitchinterval() < usual
        assert not any(each is loaded for each in gc.get_objects())
    assert sys.getswitchinterval() == usual
    assert any(each is loaded for each in gc.get_objects())
