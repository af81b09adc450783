"""The page in headless Chromium, driving the simulator."""

import json
from math import dist

import pytest

pytestmark = pytest.mark.sweep

# Browsers offer no way to plug in a gamepad, so the page is given one of the same shape.
GAMEPAD = """
    window.pad = {index: 0, connected: true, mapping: "standard", axes: [0, 0, 0, 0],
                  buttons: Array.from({length: 17}, () => ({value: 0}))};
    navigator.getGamepads = () => [window.pad];
"""
WIRETAP = """
    const send = WebSocket.prototype.send;
    WebSocket.prototype.send = function (text) { send.call(this, (window.sent = text)) };
"""


def start_teleop(page):
    page.select_option("[name=phases]", "teleop")
    page.click("#init")
    page.click("#start")
    page.wait_for_selector('body[data-phase="teleop"]')


def insist(viewer, condition, press, release=lambda: None):
    """Hold a control. On a busy machine the link can drop, and a driver then tries again."""

    def attempt():
        release()
        viewer.eventually(lambda: not viewer["now"]["trouble"])
        told = viewer["messages"][-1:]
        press()
        viewer.eventually(lambda: condition() or dropped_since(told))
        return condition()

    def dropped_since(told):
        since = told[0][0] if told else 0
        return any(n > since and entry[2].startswith("stopped:") for n, entry in viewer["messages"])

    viewer.eventually(attempt)


def test_a_driver_drives_runs_an_assist_breaks_a_sensor_and_closes_the_page(station, visit, team):
    running = station("moe", "--start=1.2,-0.3,90", "--record")
    page = visit(running)
    start_teleop(page)
    viewer, keys = running.page(), page.keyboard
    assert page.locator("#controls li", has_text="Go to the lander").count() == 1

    def robot():
        return viewer["now"]["truth"][:2]

    def wheels():
        return [viewer["now"]["outputs"].get(name, 0) for name in ("front_left", "back_right")]

    insist(viewer, lambda: robot()[1] > -0.2, lambda: keys.down("w"), lambda: keys.up("w"))
    keys.up("w")

    def plan():
        return viewer["now"]["plans"].get("approach")

    def go_to_the_lander():
        page.click('[data-binding="Go to the lander"] .control')

    insist(viewer, lambda: plan() == "quickly" and any(wheels()), go_to_the_lander)
    page.dispatch_event("#pause", "click")
    page.click('[data-device="odo_side"]')
    page.click("#pause:text('Resume')")
    page.wait_for_selector('[data-subsystem="odometry"][data-level="YELLOW"]:has-text("odo_side")')
    if plan() != "slowly":  # it arrived first, or the link dropped
        insist(viewer, lambda: plan() == "slowly", go_to_the_lander)
    page.wait_for_selector('[data-plan="approach"] [data-branch="slowly"][aria-pressed="true"]')
    page.wait_for_selector('.row[data-node$="/quickly"][data-state="failure"]', state="attached")
    assert "gave up on plan 'quickly' because odometry is YELLOW" in page.inner_text("#messages")

    insist(
        viewer,
        lambda: wheels()[0] > 0.5,
        lambda: keys.down("ArrowRight"),
        lambda: keys.up("ArrowRight"),
    )
    page.close()
    viewer.eventually(lambda: viewer["now"]["trouble"] and not viewer["seat"]["taken"])
    assert viewer["now"]["outputs"] == {}

    def pose_after(seconds):
        until = viewer["now"]["time"] + seconds
        viewer.eventually(lambda: viewer["now"]["time"] > until)
        return viewer["now"]["truth"]

    assert dist(pose_after(0.8), pose_after(0.3)) < 0.002
    viewer.send("emergency_stop")
    viewer.is_told("Recorded in")
    (log,) = (team.folder / "logs").iterdir()
    assert json.loads(team.cli("replay", log, "--json").stdout)["identical"]


def test_a_gamepad_drives_until_it_is_unplugged_and_space_stops_whatever_has_the_focus(
    station, visit, rover
):
    running = station(rover)
    page = visit(running, GAMEPAD)
    start_teleop(page)
    viewer = running.page()

    def lean(value):
        return lambda: page.evaluate(f"pad.axes[1] = {value}")

    insist(viewer, lambda: viewer["now"]["outputs"].get("left", 0) > 0, lean(-1), lean(0))
    told = viewer["messages"][-1][0]
    page.evaluate("pad.connected = false")
    viewer.eventually(lambda: any(n > told and "no input" in e[2] for n, e in viewer["messages"]))
    assert not viewer.powered

    page.focus("#init:disabled ~ #stop")
    page.keyboard.press("Space")
    page.wait_for_selector("#alert:has-text('Emergency stop')")
    assert not any(entry[2] == "Stopped." for _, entry in viewer["messages"])
    running.process.terminate()
    page.wait_for_selector("#alert:has-text('No link')")


def test_a_phone_drives_by_touch_and_shows_a_teams_words_as_text(station, visit, rover, team):
    words = "<img src=x onerror=alert(1)>"
    team.tree(f"controls: {{'{words}': {{axes: {{forward: left_y}}, do: steer, }}}}", "hands")
    running = station(rover)
    page = visit(running, viewport={"width": 360, "height": 700}, has_touch=True, is_mobile=True)
    start_teleop(page)
    viewer, screen = running.page(), page.context.new_cdp_session(page)
    stick = page.locator("#left-stick").bounding_box()
    finger = {"x": stick["x"] + stick["width"] / 2, "y": stick["y"] + stick["height"] - 10}
    down = []

    def press():
        screen.send("Input.dispatchTouchEvent", {"type": "touchStart", "touchPoints": [finger]})
        down.append(finger)

    def release():
        if down and down.pop():
            screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})

    insist(viewer, lambda: viewer["now"]["outputs"].get("left", 0) < -0.3, press, release)
    release()
    viewer.eventually(lambda: not viewer.powered)
    assert words in page.inner_text("#controls")
    assert page.locator("img").count() == 0
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    page.evaluate("scrollTo(0, 5000)")
    stop = page.locator("#emergency").bounding_box()
    assert 0 <= stop["y"] < 50 < stop["height"]
    page.tap("#emergency")
    viewer.reaches("over")


def test_a_control_that_is_held_while_the_card_is_redrawn_does_not_stick(station, visit, rover):
    running = station(rover)
    page = visit(running, WIRETAP)
    page.hover("#controls .control")
    page.mouse.down()
    page.wait_for_function("() => window.sent?.includes('left_')")
    held = page.query_selector("#controls .control")
    page.select_option("[name=phases]", "teleop")
    page.wait_for_function("control => !control.isConnected", arg=held)
    page.mouse.up()
    page.wait_for_function("() => sent.includes('driver') && !sent.includes('left_')")
