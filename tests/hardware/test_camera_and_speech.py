import shutil
import wave

import cv2
import numpy as np
import pytest

from matchtree.devices.signals import Commands, Sight
from matchtree.rig.driver_set import DriverSet
from matchtree.rig.ports import RealPorts

SPEAKER = "voice: {kind: speaker, driver: {kind: espeak}}"


def test_camera_finds_a_tag_and_runs_the_detector_on_red_green_blue(wiring, tmp_path):
    picture = np.full((480, 640, 3), (255, 255, 200), np.uint8)
    tags = cv2.aruco.getPredefinedDictionary(cv2.aruco.DICT_APRILTAG_36h11)
    picture[200:280, 280:360] = cv2.aruco.generateImageMarker(tags, 7, 80)[:, :, None]
    film = cv2.VideoWriter(str(tmp_path / "a.avi"), cv2.VideoWriter_fourcc(*"MJPG"), 9, (640, 480))
    film.write(picture)
    film.write(picture)
    film.release()
    driver = f"{{kind: usb_camera, source: '{tmp_path}/a.avi', tag_size: 0.2}}"
    parts = wiring(f"eye: {{kind: camera, fov: 90, driver: {driver}}}").only("camera")
    detectors = {"least": lambda rgb: "rgb"[rgb[0, 0].argmin()]}
    drivers = DriverSet(parts, RealPorts(detectors), threads=False)
    drivers.open()
    drivers.drive({"eye": "least"})
    sight = drivers.sense()[0]["eye"].value
    assert (sight.detector, sight.answer) == ("least", "r")
    assert [(tag.id, round(tag.x, 1)) for tag in sight.tags] == [(7, 0.8)]  # 0.2 m x 320 / 80 px
    assert [drivers.sense()[1] for _ in range(3)][-1] == {"eye": "it gave no picture"}
    drivers.close()


def test_wired_camera_answers_from_the_simulators_picture(table):
    bench = table(
        "eye: {kind: camera, driver: {kind: usb_camera}}",
        detectors={"red": lambda rgb: str(rgb[0, 0, 0])},
        pictures=lambda camera: np.full((4, 4, 3), (9, 0, 0), np.uint8),
    )
    assert bench.run(3, send={"eye": "red"}, eye=Sight()).samples["eye"].value.answer == "9"


def test_words_reach_espeak_as_text_and_never_as_options(table):
    bench = table(SPEAKER)
    bench.run()
    bench.wired.write(Commands(speech=["--version; $(reboot)"], sounds=["-x.wav"]))
    bench.run(2)
    (speak, words), (play, _) = bench.ports.launched
    assert (speak[-1], words) == ("--stdin", "--version; $(reboot)")
    assert play[0] == "aplay"
    assert not play[-1].startswith("-")


def test_speech_waits_its_turn_and_old_news_is_dropped(table):
    bench = table(SPEAKER)
    bench.run()
    bench.wired.write(Commands(speech=list("abcdef")))
    bench.run()
    assert len(bench.ports.launched) == 1
    bench.run(9)
    assert [text for _, text in bench.ports.launched] == list("cdef")


def test_without_espeak_the_words_are_printed(table, caplog, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    bench = table(SPEAKER)
    bench.ports.launch = RealPorts().launch
    bench.run()
    bench.wired.write(Commands(speech=["Landed"]))
    assert not bench.run().errors
    assert caplog.messages == ["(says) Landed"]


@pytest.mark.skipif(not shutil.which("espeak-ng"), reason="espeak-ng is not installed")
def test_the_real_espeak_accepts_the_command(table, tmp_path):
    bench = table(SPEAKER)
    bench.run()
    bench.wired.write(Commands(speech=["Initialization is done"]))
    bench.run()
    [(command, words)] = bench.ports.launched
    assert RealPorts().launch([*command, "-w", str(tmp_path / "a.wav")], words).wait() == 0
    with wave.open(str(tmp_path / "a.wav")) as sound:
        assert sound.getnframes() > sound.getframerate()
