import os

from regrasp.signals.link import Link


def test_short_and_long_messages_keep_their_order_and_a_full_pipe_blocks_nobody():
    (there, to_there), (back, to_back) = os.pipe(), os.pipe()
    sender = Link(os.fdopen(back, "rb"), os.fdopen(to_there, "wb"))
    sent = [(n, b"x" * (100_000 if n % 3000 == 2999 else 50)) for n in range(9000)]
    for message in sent:  # far more than the pipe holds, with nobody reading
        sender.send(message)
    receiver = Link(os.fdopen(there, "rb"), os.fdopen(to_back, "wb"))
    assert [receiver.receive(10) for _ in sent] == sent
    sender.close()
    receiver.close()
