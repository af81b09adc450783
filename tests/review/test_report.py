import json
import math
import re
from dataclasses import replace
from xml.etree import ElementTree

import pytest

from matchtree.geometry import Pose
from matchtree.log.recorder import Recorder
from matchtree.match.match import Match
from matchtree.project.options import Options
from matchtree.review.live import Feed, page_json
from matchtree.review.reporter import Reporter

WALLS = '.row[data-node$="locate/walls"]'


def slide(page, time):
    page.eval_on_selector(
        "#time", "(e, t) => { e.value = t; e.dispatchEvent(new Event('input')) }", time
    )


def numbers(text):
    return [float(word) for word in re.findall(r"-?[\d.]+(?:e-?\d+)?", text)]


def test_it_opens_on_the_account_and_on_why_plan_b_ran(visit, report, plan_b):
    page = visit(report)
    now = " ".join(page.locator("#account .now.plan").inner_text().split())
    assert re.fullmatch(
        rf"{plan_b.swapped:.1f} s: locate: gave up on plan 'walls' because .*range_front.*'assume'",
        now,
    )
    assert page.locator(WALLS).is_visible()
    assert "ranging is RED: not good enough (needs GREEN)" in page.locator(WALLS).inner_text()
    assert page.locator(f"{WALLS} .icon title").text_content() == "failed"
    assert page.locator(".figures dd").last.inner_text() == str(plan_b.result.score)


def test_one_slider_drives_the_field_the_tree_health_and_the_plots(visit, report, plan_b):
    page = visit(report)
    page.select_option('select[aria-label="Plot a signal"]', "reading/battery")
    planning = [frame for frame in plan_b.frames if frame.path and frame.time > 0]
    for frame in (plan_b.frames[-1], planning[len(planning) // 2], planning[0]):  # backwards too
        slide(page, frame.time)
        for kind, (x, y, heading) in {"true": frame.truth.pose, "estimated": frame.pose}.items():
            drawn = numbers(page.get_attribute(f".robot.{kind}", "transform"))
            assert drawn == pytest.approx([x, y, math.degrees(heading)], abs=0.004)
        path = numbers(page.get_attribute(".line.planned", "points"))
        assert path == pytest.approx([value for point in frame.path for value in point])
        pieces = page.eval_on_selector_all(
            "g:has(> .piece)", "all => all.map(e => e.getAttribute('transform'))"
        )
        assert [numbers(piece)[:2] for piece in pieces] == [
            pytest.approx(t.pose.point, abs=1e-4) for t in frame.truth.things
        ]

        states = {c.node: c.state for f in plan_b.frames if f.time <= frame.time for c in f.changes}
        running = page.eval_on_selector_all(
            '[data-state="running"].row:visible', "all => all.map(e => e.dataset.node)"
        )
        assert set(running) == {node for node, state in states.items() if state == "running"}
        assert f"is {frame.health['ranging'][0]}:" in page.text_content(f"{WALLS} .guard")
        volts = page.inner_text('.plot:has([title="reading/battery"]) output')
        assert volts == f"{frame.readings.samples['battery'].value:.4g} V"


def test_health_turns_red_under_the_cursor_at_the_time_it_did(visit, report, plan_b):
    page = visit(report)
    turned = next(frame.time for frame in plan_b.frames if frame.health["ranging"][0] == "RED")
    red = page.locator('.span[data-level="RED"]').first
    assert "RED: range_front" in red.inner_text()
    red.click(position={"x": 2, "y": 8})
    assert numbers(page.inner_text("#clock"))[0] == pytest.approx(turned, abs=0.1)
    assert page.inner_text('.plot:has([title="reading/range_front"]) output') == "no reading"


def test_clicking_a_node_shows_its_yaml_and_its_history(visit, report, plan_b):
    page = visit(report)
    page.click(f"{WALLS} .label")
    assert "needs: {ranging: green}" in page.inner_text(".inspector pre")
    assert "localize.yaml:" in page.inner_text(".inspector")
    slide(page, 0)
    page.click(".inspector li:has-text('failed: ranging is RED') button")
    assert page.inner_text("#clock") == f"{plan_b.swapped:.2f} s"


def test_keys_step_by_one_tick_and_play_runs_to_the_end(visit, report, plan_b):
    page = visit(report)
    slide(page, 1)
    page.keyboard.press("ArrowRight")
    assert page.inner_text("#clock") == "1.02 s"
    page.keyboard.press("Shift+ArrowLeft")
    assert page.inner_text("#clock") == "0.02 s"
    slide(page, plan_b.frames[-5].time)
    page.click(".play")
    page.wait_for_selector(f"#clock:text-is('{plan_b.frames[-1].time:.2f} s')")
    page.wait_for_selector('.play[aria-label="Play"]')


def test_it_fits_a_phone(visit, report):
    page = visit(report)
    page.set_viewport_size({"width": 390, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    assert page.locator("#time").bounding_box()["y"] < 800


@pytest.mark.parametrize("command", [["report"], ["render", "--log"]])
def test_hostile_names_stay_text_in_a_page(visit, cli, team, hostile, command):
    cli(*command, hostile.log, "-o", "page.html")
    page = visit(team.folder / "page.html")
    page.click('.row[data-kind="plans"] .label')
    assert page.inner_text(".inspector h3") == hostile.text
    assert page.evaluate("[window.hit, document.images.length, document.scripts.length]") == [
        None,
        0,
        2,
    ]
    page.click('.row[data-kind="plans"] .fold')
    assert not page.locator(".plan.chip").first.is_visible()


def test_a_match_with_no_truth_shows_the_estimate_and_the_maps_pieces(visit, cli, team, moe):
    devices = Match(moe, Options()).simulator
    match = Match(moe, Options(backend="real"), [Recorder(team.folder / "a.mcap")], backend=devices)
    match.watchers[0].begin(match)
    for _ in range(200):
        match.step()
    match.watchers[0].end(None)
    cli("report", "a.mcap", "-o", "a.html", "-o", "a.png")
    page = visit(team.folder / "a.html")
    assert page.locator(".robot.estimated").is_visible()
    assert not page.locator(".robot.true").is_visible()
    assert page.locator(".piece").count() == len(moe.field().pieces)
    assert "the log ends at" in page.inner_text("#account")


def test_run_writes_reports_and_keeps_no_log_unless_asked(cli, team):
    team.tree("{fallback: [{fail: no luck, name: first}, {wait: 0.1 s, name: second}]}")
    printed = cli(
        "run", "moe", "--routine", "trial", "--json", "--report", "out/a.html", "--report", "a.txt"
    )
    assert json.loads(printed)["status"] == "success"
    assert sorted(path.name for path in team.folder.rglob("a.*")) == ["a.html", "a.txt"]
    assert (team.folder / "a.txt").read_text("utf-8").splitlines()[3:] == [
        "0.0 s: began first",
        "0.0 s: first failed: no luck",
        "0.0 s: began second",
        "0.1 s: the routine finished; score 0",
    ]


def test_a_report_that_cannot_be_written_is_refused_before_the_match(cli, team):
    for name in ("a.pdf", team.write("file", "") / "a.html"):
        assert cli("run", "moe", "--log", "a.mcap", "--report", name, status=2).startswith(
            str(name)
        )
    assert not (team.folder / "a.mcap").exists()


def test_the_field_picture_draws_the_path_to_scale_and_the_right_way_up(cli, team, plan_b, moe):
    cli("report", plan_b.log, "-o", "field.svg")
    shapes = ElementTree.parse("field.svg").getroot()
    corners = numbers(next(s for s in shapes if s.tag.endswith("polygon")).get("points"))
    trail = max((numbers(s.get("points")) for s in shapes if s.get("stroke") == "#5fd4ff"), key=len)
    left, _, right, top = moe.field().bounds
    scale = (max(corners[::2]) - min(corners[::2])) / (right - left)
    for (x, y), frame in ((trail[:2], plan_b.frames[0]), (trail[-2:], plan_b.frames[-1])):
        metres = left + (x - min(corners[::2])) / scale, top - (y - min(corners[1::2])) / scale
        assert metres == pytest.approx(frame.truth.pose.point, abs=0.015)


def test_a_live_feed_that_skips_ticks_misses_no_change(plan_b):
    feed, batches = Feed(), []
    for count, frame in enumerate(plan_b.frames):
        feed.add(frame)
        if count % 7 == 0 or frame is plan_b.frames[-1]:
            batches.append(json.loads(page_json(feed.take())))
    sent = [tuple(change) for batch in batches for change in batch["changes"]]
    assert sent == [change for frame in plan_b.frames for change in frame.changes]
    assert [b["health"] for b in batches if "health" in b][-1]["ranging"][0] == "RED"


@pytest.mark.parametrize("lost", [math.nan, math.inf, 1e12])
def test_an_estimate_that_ran_wild_can_still_be_reviewed(visit, cli, team, plan_b, moe, lost):
    recorder = Recorder(team.folder / "a.mcap")
    recorder.begin(Match(moe, Options()))
    for count, frame in enumerate(plan_b.frames[:100]):
        recorder.tick(frame._replace(pose=Pose(lost, -lost, lost)) if count > 80 else frame)
    recorder.end(None)
    cli("export", "a.mcap")
    cli("report", "a.mcap", "-o", "a.html", "-o", "a.png")
    assert visit(team.folder / "a.html").locator(".robot.true").is_visible()


def test_a_real_robot_stopped_before_its_start_leaves_a_log_and_a_report(visit, cli, team):
    reporter = Reporter(None, [team.folder / "a.html"], keep=True)
    match = team.match("{wait: 1 s}", watchers=[reporter])
    read = match.backend.read
    match.backend.read = lambda: replace(now := read(), started=False, stopped=now.time > 0.2)
    match.play()
    (log,) = team.folder.glob("logs/*.mcap")
    assert reporter.written == [log, team.folder / "a.html"]
    assert "stopped by hand" in visit(team.folder / "a.html").inner_text("#account")
    assert "Identical" in cli("replay", log)
