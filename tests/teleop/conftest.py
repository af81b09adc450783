import textwrap

import pytest

OPEN_FLOOR = "1.2,-0.3,90"


class Frames(list):
    """Every frame from the start signal on."""

    def begin(self, match):
        self.match = match

    def tick(self, frame):
        if frame.time >= 0:
            self.append(frame)

    def end(self, result):
        self.result = result

    def at(self, time):
        return next(frame for frame in self if frame.time > time - 1e-6)

    def output(self, device, time):
        return self.at(time).commands.outputs.get(device)

    def moved(self, start, end):
        """The true change of x, y and heading."""
        before, after = self.at(start).truth.pose, self.at(end).truth.pose
        return tuple(b - a for a, b in zip(before, after, strict=True))

    def travel(self, device):
        return self.match.simulator.world.axes[device].travel

    @property
    def told(self):
        return [entry.text for entry in self.result.timeline if "ms late" not in entry.text]


@pytest.fixture
def own_teleop(team):
    """Gives a stock robot a teleop tree whose root starts on line 3, and returns its name."""

    def write(root, base="moe"):
        team.tree(root, "hands")
        team.write("robots/bot.yaml", f"extends: {base}\nteleop: hands\nnoise: {{jitter: 0}}\n")
        return "bot"

    return write


@pytest.fixture
def drive(team, own_teleop):
    """Plays a script's steps in teleop alone, unless a routine is given, and gives the frames."""

    def play(steps, teleop=None, robot="moe", routine=None, **options):
        listed = textwrap.indent(textwrap.dedent(steps).strip(), "  - ")
        team.write("pads.yaml", f"steps:\n{listed}\n")
        frames = Frames()
        options = {
            "start": OPEN_FLOOR if robot == "moe" else None,
            "phases": None if routine else "teleop",
            **options,
        }
        robot = own_teleop(teleop, robot) if teleop else robot
        team.play(routine, robot=robot, gamepad="pads.yaml", watchers=[frames], **options)
        return frames

    return play
