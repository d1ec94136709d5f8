import io

from regrasp.signals.readers.spans import SpanReader


def test_spans_read_as_one_file():
    spans = [(0, 2), (4, 4), (5, 8)]
    whole = io.BufferedReader(SpanReader(io.BytesIO(b"0123456789"), spans), buffer_size=2)
    assert whole.read(4) == b"0156"
    assert whole.seek(-3, io.SEEK_CUR) == 1
    assert whole.read() == b"1567"
    assert whole.tell() == whole.seek(0, io.SEEK_END) == 5
