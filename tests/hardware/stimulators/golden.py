"""Known-good ScienceMode2 frames, from the frame builder of the pyScienceMode library and the
command list of pyRehaStim. Each is a packet number, a command, its data and its bytes."""

from hypothesis import settings
from hypothesis import strategies as st

_ROWS = {
    "init": (0, 1, "01", "F0 81 47 81 56 00 01 01 0F"),
    "init ack": (0, 2, "00", "F0 81 7F 81 56 00 02 00 0F"),
    "get mode": (1, 10, "", "F0 81 76 81 57 01 0A 0F"),
    "init list": (1, 30, "00 03 00 0D 00 30 00", "F0 81 95 81 5C 01 1E 00 03 00 0D 00 30 00 0F"),
    "start": (2, 32, "00 01 2C 14 00 00 FA 10", "F0 81 DC 81 5F 02 20 00 01 2C 14 00 00 FA 10 0F"),
    "start ack": (2, 33, "00", "F0 81 38 81 56 02 21 00 0F"),
    "start, stuffed": (
        3,
        32,
        "00 00 F0 0F 00 00 FA 00",
        "F0 81 02 81 59 03 20 00 00 81 A5 81 5A 00 00 FA 00 0F",
    ),
    "watchdog": (4, 4, "", "F0 81 1D 81 57 04 04 0F"),
    "stop": (5, 34, "", "F0 81 FA 81 57 05 22 0F"),
    "electrode error": (1, 38, "FE", "F0 81 1A 81 56 01 26 FE 0F"),
    "checksum like a start": (196, 4, "", "F0 81 F0 81 57 C4 04 0F"),
    "checksum like a stop": (220, 4, "", "F0 81 0F 81 57 DC 04 0F"),
}
PACKETS = {name: (row[0], row[1], bytes.fromhex(row[2])) for name, row in _ROWS.items()}
BYTES = {name: bytes.fromhex(row[3]) for name, row in _ROWS.items()}

seeded = settings(derandomize=True, max_examples=100, deadline=None, database=None)
awkward_bytes = st.sampled_from([0xF0, 0x0F, 0x81, 0x55]) | st.integers(0, 255)
packets = st.tuples(awkward_bytes, awkward_bytes, st.lists(awkward_bytes, max_size=60).map(bytes))
