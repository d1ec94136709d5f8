"""Buttons that show which is next, and on which a double click does one thing once."""

from collections.abc import Awaitable, Callable

from nicegui import ui


def make_main(button: ui.button, is_main: bool) -> None:
    on, off = ("rg-primary", "rg-plain") if is_main else ("rg-plain", "rg-primary")
    button.classes(on, remove=off)


def one_at_a_time(handler: Callable[[], Awaitable[None]]) -> Callable[[], Awaitable[None]]:
    """A call that comes while the last is still at work is dropped."""
    is_busy = False

    async def guarded() -> None:
        nonlocal is_busy
        if is_busy:
            return
        is_busy = True
        try:
            await handler()
        finally:
            is_busy = False

    return guarded


def ignore_double_clicks() -> None:
    """The first click moves the page's parts, so the second would press something else."""
    drop = "(event) => { if (event.detail > 1) event.stopPropagation(), event.preventDefault(); }"
    ui.context.client.content.on("click.capture", js_handler=drop)
