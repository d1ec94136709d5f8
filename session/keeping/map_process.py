"""The process that draws scalp maps. It answers each with its file's name and any failure."""

from contextlib import suppress

from regrasp.game.priority import give_way_to_the_engine
from regrasp.signals.link import LinkClosedError, connect_to_parent


def main() -> None:
    give_way_to_the_engine()
    link = connect_to_parent()
    from threadpoolctl import threadpool_limits

    from regrasp.session.keeping.scalp_map import scalp_map_png

    with suppress(LinkClosedError), threadpool_limits(1):
        while True:
            if not isinstance(request := link.receive(60.0), tuple):
                continue
            calibration, title, path = request
            try:
                if picture := scalp_map_png(calibration, title):
                    path.write_bytes(picture)
            except Exception as error:  # one failed picture must not cost the others
                link.send((path.name, f"{type(error).__name__}: {error}"))
            else:
                link.send((path.name, ""))
    link.close()


if __name__ == "__main__":
    main()
