"""A game piece: a rigid body that slides on the floor."""

from __future__ import annotations

import pymunk

from matchtree.files.dimensions import GRAVITY
from matchtree.files.field import Field
from matchtree.files.map_file import PieceKind
from matchtree.files.shapes import RGB
from matchtree.geometry import Point, Pose, Shape
from matchtree.sim.bodies import (
    PIECE_TYPE,
    UNTOUCHED_TYPE,
    Body,
    GearJoint,
    PivotJoint,
    pose_of,
    solid,
)


class Piece:
    """`home` is where it began. `alliance` is whose it is, and empty for one that is anybody's."""

    def __init__(
        self,
        space: pymunk.Space,
        kind: str,
        spec: PieceKind,
        colour: RGB,
        home: Pose | None,
        group: str,
        alliance: str,
    ) -> None:
        self.kind, self.spec, self.colour = kind, spec, colour
        self.home, self.group, self.alliance = home or Pose(0, 0), group, alliance
        self.reach = spec.reach
        self.body = Body(spec.mass, spec.mass * self.reach**2 / 2)
        self.body_id = self.body.id
        self.solid = solid(self.body, spec.shape)
        self._space = space
        self._friction: tuple[pymunk.Constraint, ...] = ()
        self.on_floor = False  # in the physics, even if it is held or rests on another piece
        self.holds = 0  # how many of the robot's grippers and hooks have it
        self.underside = 0.0  # how high a gripper holds it above the floor
        self.resting_on: Piece | None = None
        self._placed = Pose(0, 0), spec.shape
        self._is_untouched = home is not None
        if home:
            self.solid.collision_type = UNTOUCHED_TYPE
            self._lay(home)

    def is_own(self, field: Field) -> bool:
        """Whether it is that alliance's, or anybody's."""
        return self.alliance in ("", field.alliance)

    @property
    def is_lying(self) -> bool:
        """Whether it is on the field, and not held up in the air."""
        return self.on_floor and not self.underside

    @property
    def top(self) -> float:
        """How high its upper side is above the floor."""
        return self.spec.height + (self.resting_on.top if self.resting_on else self.underside)

    @property
    def pose(self) -> Pose:
        return self.home if self._is_untouched else pose_of(self.body)

    @property
    def point(self) -> Point:
        return self.home.point if self._is_untouched else self.body.position

    @property
    def shape(self) -> Shape:
        if (pose := self.pose) != self._placed[0]:  # most lie still for most of a match
            self._placed = pose, self.spec.shape.placed(pose)
        return self._placed[1]

    def touch(self) -> None:
        """Call it before moving one. Most of a pile never move, and so never need friction."""
        if self._is_untouched:
            self.rest_on(None)

    def pick_up(self) -> None:
        """Take it out of the physics, for instance into the robot."""
        self.raise_up()
        if self.on_floor:
            self._space.remove(self.body, self.solid)
        self.on_floor = False

    def put_down(self, pose: Pose) -> None:
        self.body.velocity, self.body.angular_velocity = (0, 0), 0.0
        self._lay(pose)
        self.rest_on(None)

    def _lay(self, pose: Pose) -> None:
        self.body.position, self.body.angle = pose.point, pose.heading
        if not self.on_floor:
            self._space.add(self.body, self.solid)
        self.on_floor = True

    def raise_up(self) -> None:
        """Take its weight, so that it no longer rubs on anything below."""
        if self._friction:
            self._space.remove(*self._friction)
        if self._is_untouched:
            self._is_untouched, self.solid.collision_type = False, PIECE_TYPE
        self._friction, self.resting_on = (), None

    def rest_on(self, other: Piece | None) -> None:
        """Put its weight on another piece, which then carries it about, or on the floor."""
        self.raise_up()
        base = other.body if other else self._space.static_body
        # Seen from above, friction with what is below is a pair of joints that give way at a force.
        sliding = PivotJoint(base, self.body, self.body.position)
        spinning = GearJoint(base, self.body, 0.0, 1.0)
        sliding.max_force = force = self.spec.friction * self.spec.mass * GRAVITY
        spinning.max_force = force * self.reach * 0.6
        sliding.max_bias = spinning.max_bias = 0.0
        if other:
            sliding.collide_bodies = False
        self._friction, self.resting_on = (sliding, spinning), other
        self._space.add(*self._friction)
