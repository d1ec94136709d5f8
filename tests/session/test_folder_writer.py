from contextlib import closing

from regrasp.session.keeping.folder_writer import FolderWriter

PIECE = bytes(40_000_000)


def test_waiting_for_room_lets_the_disk_catch_up(tmp_path):
    with closing(FolderWriter(tmp_path)) as writer:
        writer.append("signal", PIECE)
        writer.wait_for_room()
        assert (tmp_path / "signal").stat().st_size == len(PIECE)


def test_nobody_waits_for_a_disk_that_has_failed(tmp_path):
    with closing(FolderWriter(tmp_path / "gone")) as writer:
        writer.append("signal", PIECE)
        writer.wait_for_room()
        assert isinstance(writer.failure, FileNotFoundError)
