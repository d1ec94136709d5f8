"""The world from the patient's eyes: two arms, two balls and the ghost hand."""

from panda3d import core as p3d

from regrasp.game import shapes
from regrasp.game.avatar import Arm, load_arm
from regrasp.game.lighting import Lighting, Shading
from regrasp.game.motion import BALL_RADIUS, Motion
from regrasp.game.room import build_room
from regrasp.game.shadow import Shadow
from regrasp.game.timeline import Frame, Ghost
from regrasp.signals.movement import SIDES, Side

_EYE, _GAZE = (0.0, -0.25, 0.49), (0.0, 0.145, 0.0)
_HALF_HEIGHT = 0.375  # of the picture, one unit in front of the eye
NARROWEST = 1.5  # below this aspect ratio the picture grows upwards, so both hands stay in it
_BALL = (0.98, 0.56, 0.13)
_GHOST = (0.62, 0.88, 1.0)


class Scene:
    def __init__(self, motion: Motion, shading: Shading, *, coarse: bool) -> None:
        root = p3d.NodePath("world")
        root.set_antialias(p3d.AntialiasAttrib.M_multisample)
        root.set_attrib(p3d.RescaleNormalAttrib.make(p3d.RescaleNormalAttrib.M_normalize))
        self._lens = p3d.PerspectiveLens()
        self.camera = root.attach_new_node(p3d.Camera("eyes", self._lens))
        self.camera.set_pos(_EYE)
        self.camera.look_at(_GAZE)
        build_room(root)
        lighting, model = Lighting(root, shading), load_arm(coarse=coarse)
        self._limbs = {side: _Limb(side, root, model, lighting, motion) for side in SIDES}
        self._ghost = _GhostLimb(root, model, lighting, motion)

    def resize(self, width: int, height: int) -> None:
        aspect = width / height
        half_width = _HALF_HEIGHT * max(aspect, NARROWEST)
        self._lens.set_film_size(2 * half_width, 2 * half_width / aspect)
        self._lens.set_focal_length(1.0)
        self._lens.set_film_offset(0, half_width / aspect - _HALF_HEIGHT)
        self._lens.set_near_far(0.1, 5.0)

    def update(self, frame: Frame) -> None:
        for side, limb in self._limbs.items():
            limb.update(frame.hands[side])
        self._ghost.update(frame.ghost)


def _turn_to(side: Side, node: p3d.NodePath) -> None:
    """All is modelled for the right side; the left is its mirror image."""
    faces = p3d.CullFaceAttrib
    node.set_sx(-1 if side == "left" else 1)
    node.set_attrib(
        faces.make(faces.M_cull_counter_clockwise if side == "left" else faces.M_cull_clockwise)
    )


class _Limb:
    """One of the patient's arms, with its ball and their shadow."""

    def __init__(
        self,
        side: Side,
        parent: p3d.NodePath,
        model: p3d.NodePath,
        lighting: Lighting,
        motion: Motion,
    ) -> None:
        self._motion = motion
        self._seconds: float | None = None
        node = parent.attach_new_node(side)
        _turn_to(side, node)
        self._arm = Arm(model, node)
        self._arm.light(lighting)
        self._ball = shapes.ball(BALL_RADIUS, _BALL)
        self._ball.reparent_to(node)
        lighting.light(self._ball, "ball")
        self._shadow = Shadow(node, mirrored=side == "left")

    def update(self, seconds: float) -> None:
        if seconds == self._seconds:
            return
        self._seconds = seconds
        pose, ball = self._motion.pose(seconds), self._motion.ball(seconds)
        self._arm.pose(pose)
        self._ball.set_pos(*ball)
        in_world = self._ball.get_pos(self._ball.get_top())
        self._arm.node.set_shader_input("ball", (*in_world, BALL_RADIUS))
        self._shadow.cast(pose, ball)


class _GhostLimb:
    def __init__(
        self, parent: p3d.NodePath, model: p3d.NodePath, lighting: Lighting, motion: Motion
    ) -> None:
        self._motion = motion
        self._node = parent.attach_new_node("ghost")
        lighting.make_ghostly(self._node)
        body = p3d.NodePath("body")
        self._arm = Arm(model, body)
        for part in ("nails", "sleeve"):
            self._arm.node.find(f"**/{part}").hide()
        self._ball = shapes.ball(BALL_RADIUS, (1, 1, 1))
        self._ball.reparent_to(body)
        # Depth first, then colour: only the nearest surface shows, not the fingers behind it.
        passes = [p3d.ColorWriteAttrib.C_off, p3d.ColorWriteAttrib.C_all]
        if lighting.shading == "software":  # its depth test lets no equal depth through
            del passes[0]
        for order, channels in enumerate(passes):
            layer = self._node.attach_new_node("layer")
            body.instance_to(layer)
            layer.set_bin("fixed", order)
            layer.set_attrib(p3d.ColorWriteAttrib.make(channels))
            layer.set_attrib(p3d.DepthTestAttrib.make(p3d.DepthTestAttrib.M_less_equal))

    def update(self, ghost: Ghost | None) -> None:
        if ghost is None:
            self._node.hide()
            return
        self._node.show()
        _turn_to(ghost.side, self._node)
        self._node.set_color_scale(*_GHOST, 0.55 * ghost.opacity)
        self._arm.pose(self._motion.pose(ghost.seconds))
        self._ball.set_pos(*self._motion.ball(ghost.seconds))
        (self._ball.show if self._motion.holds_ball(ghost.seconds) else self._ball.hide)()
