"""What the game is told before play: the level's place, the patient's needs and the display."""

from collections.abc import Iterator
from typing import TypeVar, cast, get_args

from regrasp.game.messages import Setup
from regrasp.levels.schema import Level
from regrasp.session.options import PlayOptions
from regrasp.session.player import as_side
from regrasp.session.profile import BodyTable, NeedsTable, Profile
from regrasp.session.screen import has_display
from regrasp.session.station import PhotodiodeTable, load_station
from regrasp.signals.errors import InputError
from regrasp.signals.movement import Movement
from regrasp.signals.preferences import Body, Corner, Language, Needs, Quality, Viewing, ViewMode

Choice = TypeVar("Choice", bound=str)


def game_setup(options: PlayOptions, level: Level, profile: Profile | None) -> Setup:
    body, needs = (profile.body, profile.needs) if profile else (BodyTable(), NeedsTable())
    language: Language = _chosen("--language", options.language, get_args(Language), needs.language)
    return Setup(
        level.title,
        cast(Movement, level.task.movement),
        window=not options.headless,
        realtime=not options.fast,
        bar=level.scene.bar,
        side=as_side(level.task.hands),
        place=level.scene.place,
        body=Body(**body.model_dump()),
        needs=Needs(language, needs.neglect, needs.wordless, needs.spoken, needs.voice_folder),
        viewing=viewing_of(options),
    )


def doubts_about(setup: Setup, *, has_devices: bool = False) -> Iterator[str]:
    affected = setup.body.affected
    if affected is None or setup.side in (None, affected):
        return
    if not setup.body.mirror:
        yield (
            f"The level plays the {setup.side} arm, and the patient's affected arm is the "
            f"{affected}. To play that one, add --hands {affected}."
        )
    elif has_devices:
        yield (
            f"Only the picture is mirrored: the devices act on the sound {setup.side} arm, and "
            f"the {affected} gets nothing. Leave them out, or add --hands {affected}."
        )


def viewing_of(options: PlayOptions) -> Viewing:
    mode: ViewMode = _chosen("--view", options.view, get_args(ViewMode), "screen")
    quality: Quality = _chosen("--quality", options.quality, get_args(Quality), "auto")
    if not (options.headless or has_display()):
        remedy = "Connect it." if options.display else "Add --headless."
        raise InputError(f"There is no display for the game's window. {remedy}")
    if options.display is not None and options.display < 1:
        raise InputError(f"--display cannot be {options.display}. Displays are counted from 1.")
    if options.display and options.headless:
        raise InputError("--display fills a display, and --headless opens no window. Keep one.")
    return Viewing(mode, options.display, quality, _patch(options, mode))


def _patch(options: PlayOptions, mode: ViewMode) -> Corner | None:
    table = load_station(options.station).photodiode
    if mode == "headset":
        if options.photodiode:
            raise InputError(
                "The photodiode's patch is drawn on a screen, and not in a headset. "
                "Choose another --view."
            )
        return None
    is_wanted = bool(table and table.patch) if options.photodiode is None else options.photodiode
    return (table or PhotodiodeTable()).corner if is_wanted else None


def _chosen(option: str, given: str | None, choices: tuple[Choice, ...], usual: Choice) -> Choice:
    if given is None:
        return usual
    for choice in choices:
        if choice == given.strip().lower():
            return choice
    raise InputError(f"{option} cannot be {given!r}. It must be one of {', '.join(choices)}.")
