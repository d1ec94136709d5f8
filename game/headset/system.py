"""Finding the OpenXR runtime and its headset."""

import contextlib
from dataclasses import dataclass

import xr

from regrasp.game.quiet import silenced_stderr
from regrasp.signals.errors import FaultError

STEREO = xr.ViewConfigurationType.PRIMARY_STEREO
_OPENGL, _PRESENCE = "XR_KHR_opengl_enable", "XR_EXT_user_presence"
_NO_RUNTIME = (
    "No OpenXR runtime was found. Install and start the headset's software, and make it the "
    "active OpenXR runtime."
)
_NO_HEADSET = "The OpenXR runtime has no headset. Connect one and switch it on."
_NO_OPENGL = "The active OpenXR runtime does not take OpenGL. Choose another, such as SteamVR."


class NoHeadsetError(FaultError):
    """There is no runtime, or it has no headset."""


@dataclass(frozen=True)
class System:
    instance: xr.Instance
    id: xr.SystemId
    name: str
    eye_size: tuple[int, int]  # in pixels, as the runtime recommends

    def close(self) -> None:
        _destroy(self.instance)


def find_system() -> System:
    """It may take seconds, if the runtime has to start. It touches no graphics."""
    try:
        with silenced_stderr():
            instance = _create_instance()
    except xr.RuntimeUnavailableError as error:
        raise NoHeadsetError(_NO_RUNTIME) from error
    except xr.XrException as error:
        raise refusal(error) from error
    try:
        system = xr.get_system(instance, xr.SystemGetInfo(xr.FormFactor.HEAD_MOUNTED_DISPLAY))
        name = xr.get_system_properties(instance, system).system_name.decode(errors="replace")
        eye = xr.enumerate_view_configuration_views(instance, system, STEREO)[0]
    except xr.XrException as error:
        _destroy(instance)
        is_absent = isinstance(error, xr.FormFactorUnavailableError)
        raise (NoHeadsetError(_NO_HEADSET) if is_absent else refusal(error)) from error
    size = eye.recommended_image_rect_width, eye.recommended_image_rect_height
    return System(instance, system, name, size)


def refusal(error: xr.XrException) -> FaultError:
    return FaultError(
        f"The OpenXR runtime refused the game ({type(error).__name__}: {error}) "
        "Start the headset's software again."
    )


def _create_instance() -> xr.Instance:
    offered = {e.extension_name.decode() for e in xr.enumerate_instance_extension_properties()}
    if _OPENGL not in offered:
        raise FaultError(_NO_OPENGL)
    return xr.create_instance(
        xr.InstanceCreateInfo(
            # Nothing here needs 1.1, which many runtimes refuse.
            application_info=xr.ApplicationInfo("Regrasp", api_version=xr.Version(1, 0, 0)),
            enabled_extension_names=sorted(offered & {_OPENGL, _PRESENCE}),
        )
    )


def _destroy(instance: xr.Instance) -> None:
    with contextlib.suppress(xr.XrException):
        xr.destroy_instance(instance)
