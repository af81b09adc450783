"""Which tags a simulated camera reads, and which of its photos a detector gets."""

import random
from math import dist, pi

from matchtree.files.map_file import Unmapped
from matchtree.files.model import validate
from matchtree.geometry import Pose
from matchtree.sim.camera import FURTHEST_TAG, Camera


def test_the_shortlist_of_tags_leaves_out_none_that_could_be_read(team):
    world = team.match("idle", robot="ftcbot").simulator.world
    (name,) = world.robot.named("camera")
    camera = Camera(name, world.robot.devices[name], world, {})
    chance, lens, readable, listed = random.Random(0), Pose(0, 0), 0, 0
    for _ in range(2000):
        x, y = (min(4.0, max(-4.0, part + chance.uniform(-0.4, 0.4))) for part in lens.point)
        lens = Pose(x, y, chance.uniform(-pi, pi))
        shortlist = camera._worth_testing(lens)
        listed += len(shortlist)
        for tag, at in world.arena.all_tags:
            if camera._can_read(tag, *lens.to_local(at.x, at.y), at.heading - lens.heading):
                is_near = dist(lens.point, at.point) <= FURTHEST_TAG
                readable += is_near
                assert (tag, at) in shortlist or not is_near
    assert readable > 100 and listed < 0.7 * 2000 * len(world.arena.all_tags)


def test_a_standing_camera_looks_again_once_something_can_come_between(team):
    world = team.match("idle", robot="frcbot").simulator.world
    camera = Camera("camera", world.robot.devices["camera"], world, {})
    world.pose = Pose(2.0, 4.0, 0.0)
    seen = camera.true_tags()
    assert seen and camera.true_tags() is seen
    screen = validate(Unmapped, {"box": [3, 4], "size": [0.2, 3], "height": 2})
    world.arena.add_unmapped("screen", screen)
    assert camera.true_tags() == []


def test_a_photo_goes_to_the_detector_only_if_that_is_still_asked_for_when_it_arrives(team):
    camera = team.match("idle", robot="moe").simulator.cameras["camera"]
    arrived = []
    for tick in range(30):
        camera.asked = "gold" if 5 <= tick < 15 else ""
        if photo := camera.sample(tick / 50):
            arrived.append((tick, round(50 * photo.time), photo.value.detector))
    detected = [(tick, taken) for tick, taken, detector in arrived if detector]
    assert detected == [(tick, taken) for tick, taken, _ in arrived if taken >= 5 and tick < 15]
    assert 0 < len(detected) < len(arrived)
