import numpy as np

from regrasp.session.history import History


def test_every_stretch_is_the_signals_own_or_nan_wherever_the_ring_is_cut():
    signal, history, rows = np.arange(120.0).reshape(3, 40), History(3, 7), [2, 0]
    for part in np.split(signal, [3, 6, 7, 12, 30, 30, 34], axis=1):
        history.push(part)
        now = history.position
        for start in range(now - 9, now + 2):
            for stop in range(start, now + 3):
                for known_from in (0, max(0, now - 3)):
                    known = range(max(known_from, now - 7), now)
                    wanted = [
                        [signal[row, n] if n in known else np.nan for n in range(start, stop)]
                        for row in rows
                    ]
                    taken = history.take(rows, start, stop, known_from)
                    np.testing.assert_array_equal(taken, wanted)
                    taken[:] = -1  # it is a copy
