"""The workbench's flows in headless Chromium, on a new team's workspace."""

import re

import pytest

pytestmark = pytest.mark.sweep

DELIVER = "trees/deliver.yaml"
PHONE = {"viewport": {"width": 390, "height": 780}, "has_touch": True, "is_mobile": True}


def outcome(page, words):
    page.wait_for_selector(f"#scrubber:not(.stale) #outcome:has-text('{words}')")


def pick(page, search, **values):
    """Find a kind in the palette, and fill in its form."""
    page.fill("#form input[type=search]", search)
    page.keyboard.press("Enter")
    for name, value in values.items():
        page.fill(f"#form [name={name}]", value)
    page.click("#form button:text-is('Add')")


def node(route):
    return f'#diagram [data-route="root/sequence/{route}"]'


def centre(page, selector):
    box = page.locator(selector).bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def drag(page, selector, right, down):
    x, y = centre(page, selector)
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + right, y + down, steps=2)
    page.mouse.up()


def test_the_tutorial_a_fault_costs_all_and_a_plan_b_wins_it_back(station, visit, files):
    running = station("mybot")
    page, before = visit(running, tab="edit"), files(DELIVER)
    outcome(page, "15 points")
    page.select_option("#scrubber select", "range_front:dead")
    outcome(page, "0 points\u221215")
    page.click(node("1/plans/by_sensor"))
    page.click("#form button:text-is('Plan B')")
    pick(page, "drive to", name="by_map", goal="at_bay", speed="0.2 m/s")
    outcome(page, "15 points+15")
    added = "        by_map:\n          drive_to: {goal: at_bay, speed: 0.2 m/s}\n"
    assert files(DELIVER) == before.replace("timeout: 4 s\n", f"timeout: 4 s\n{added}")

    page.eval_on_selector("#scrub", "e => { e.value = e.max; e.dispatchEvent(new Event('input')) }")
    for branch, state in (("by_sensor", "failure"), ("by_map", "success")):
        page.wait_for_selector(f'.node[data-state="{state}"] > .head:has-text("{branch}")')
    assert "range_front:dead@2" in running.ask("preview")[1]

    page.click("#tabs >> text=Event")
    page.click('[aria-label="Try by_map sooner"]')
    page.uncheck('#event [data-branch="by_sensor"] input')
    page.fill("#event [name=speed]", "0.5 m/s")
    page.fill("#event [name=name]", "dusty")
    page.click("#save-event")
    page.wait_for_selector("#event progress")
    assert files("events/dusty.yaml").endswith("approach: [by_map]\nparams:\n  speed: 0.5 m/s\n")
    assert page.input_value("#choosing [name=event]") == "dusty"
    page.click("#tabs >> text=Edit")
    page.wait_for_selector("#undo")  # the tab changes a moment after the click
    for _ in range(2):
        page.keyboard.press("Control+z")
    running.eventually(lambda: files(DELIVER) == before)
    page.wait_for_selector("#undo:disabled")
    assert page.input_value("#choosing [name=event]") == ""


def test_points_are_dragged_turned_and_added_on_the_field(station, visit, files, team):
    team.tree("sequence: [wait: 0.1]", "deliver")
    running = station("mybot")
    page = visit(running, tab="edit")
    outcome(page, "points")
    floor = page.locator("#edit .floor").bounding_box()
    metre = floor["width"] / 3

    def place(name):
        found = re.search(rf"{name}: \[(.*)\]", files("maps/garage.yaml"))
        return found and [float(number) for number in found[1].split(",")]

    drag(page, '[data-name="before_bay"] .dot', -0.2 * metre, -0.5 * metre)
    page.wait_for_selector('.handle.selected[data-name="before_bay"]')
    assert place("before_bay") == pytest.approx([2.0, 1.5, 0], abs=0.02)
    drag(page, '[data-name="before_bay"] .turn', -26, -40)
    running.eventually(lambda: place("before_bay")[2] == pytest.approx(90, abs=2))

    page.click("text=Add a place")
    page.mouse.click(floor["x"] + metre, floor["y"] + 1.5 * metre)
    page.fill("#form [name=name]", "rest")
    page.keyboard.press("Enter")
    page.wait_for_selector('[data-name="rest"]')
    assert place("rest") == pytest.approx([1.0, 0.5], abs=0.02)

    page.click("text=Add a waypoint")
    page.mouse.click(floor["x"] + 0.5 * metre, floor["y"] + 0.5 * metre)
    page.wait_for_selector("#scrubber:not(.stale) .chip.bad:has-text('+')")  # it takes longer now
    x, y = re.search(r"\[wait: 0.1, \{drive_to: \[(.*), (.*)\]\}\]", files(DELIVER)).groups()
    assert [float(x), float(y)] == pytest.approx([0.5, 1.5], abs=0.02)
    assert "x (m)" in page.text_content(".axes")


def test_nodes_move_and_go_and_the_yaml_shows_problems_and_keeps_typing(
    station, visit, files, team
):
    team.tree("sequence:\n  - wait: 0.1  # first\n  - say: a\n  - fail: b", "deliver")
    running = station("mybot")
    page = visit(running, tab="edit")
    outcome(page, "failed at")
    page.drag_and_drop(node(0), '[data-gap="root/sequence/2"]')
    page.wait_for_selector(f"{node(1)}:has-text('wait')")
    page.click(node(2))
    page.click("#form button:text-is('Remove')")
    outcome(page, "finished at")
    assert files(DELIVER).endswith("    - say: a\n    - wait: 0.1  # first\n")

    page.click(node(1))
    page.locator("#form input").first.select_text()
    page.keyboard.type("2 kg\n")  # the space must be typed, and stop nothing
    page.wait_for_selector("#yaml .lines > .bad:nth-child(5):has-text('wrong unit')")
    assert "wrong unit" in page.inner_text(node(1))

    page.fill("#yaml textarea", "root: {say: typed}\n")
    team.tree("drive_to: [9, 9]", "deliver")  # in the user's own editor
    page.wait_for_selector("#problems:has-text('changed on the disk')")
    page.click("#save")
    page.wait_for_selector("#notice:has-text('Not saved')")
    assert (page.input_value("#yaml textarea"), "9, 9" in files(DELIVER)) == (
        "root: {say: typed}\n",
        True,
    )
    page.click("text=Discard")
    page.wait_for_selector("#yaml .lines > .warn:nth-child(3)")
    page.fill("#yaml textarea", "root: {say: <b>typed}\n")
    page.keyboard.press("Control+s")
    page.wait_for_selector("#diagram .detail:text-is('<b>typed')")
    assert files(DELIVER) == "root: {say: <b>typed}\n"


def test_a_phone_edits_a_stock_tree_in_a_copy_and_an_event_is_rehearsed(station, visit, team):
    team.tree("{name: how, plans: {a: {wait: 3}, b: {use: recover}}}", "back")
    page = visit(station("pibot", "--routine=back"), tab="edit", **PHONE)
    outcome(page, "points")
    page.tap('.node[data-kind="use"] .fold')
    page.locator('[data-kind="use"] .group .label').last.tap()
    page.tap("#form summary")
    page.fill("#form [name=say]", "Backing off")
    page.keyboard.press("Enter")
    page.wait_for_selector("#notice.offer")
    assert not (team.folder / "trees/recover.yaml").exists()
    page.tap("text=Copy and change")
    page.wait_for_selector("#diagram .file:text-is('trees/recover.yaml')")
    assert "say: Backing off" in (team.folder / "trees/recover.yaml").read_text()
    assert page.evaluate("document.documentElement.scrollWidth") == 390

    page.tap("#tabs >> text=Event")
    page.tap('[aria-label="Try b sooner"]')
    page.fill("#event [name=name]", "gym")
    page.tap("#save-event")
    base, changed = (
        float(cell.split()[0])
        for cell in page.wait_for_selector("#event tr:has-text('Median')")
        .inner_text()
        .split("\t")[1:3]
    )
    assert changed < 2.5 < base < 3.2
    assert page.evaluate("document.documentElement.scrollWidth") == 390


def test_a_match_is_watched_in_numbers_and_pictures_and_leads_to_its_report(station, visit, team):
    team.tree("sequence: [look: gold, {drive_by: 10 cm}, idle]")
    running = station("moe", "--routine=trial", "--start=0.43,-0.43,-45")
    page = visit(running, tab="signals")
    page.click("#init")
    page.click('[data-signal="reading/battery"]')
    page.click("#start")
    page.wait_for_selector('figure[data-detector="gold"] rect')
    assert re.search(r"gold: (left|center|right)", page.inner_text("#cameras"))
    page.wait_for_selector(
        '.plot:has([title="wanted/drive/forward"]) path[data-style="1"][d^=M]', state="attached"
    )
    assert re.match(
        r"1\d(\.\d+)? V", page.inner_text('.plot:has([title="reading/battery"]) output')
    )
    assert re.search(r"Pose .*°\s+Battery .* V\s+Loop .* ms", page.inner_text("#plots .readout"))

    page.click("#tabs >> text=Drive")
    page.click('[data-device="range_front"]')
    field = page.locator("#field .floor").bounding_box()
    news = page.wait_for_selector("#news:has-text('RED')").bounding_box()
    assert field["width"] > 420
    assert news["y"] > field["y"] + field["height"] - 2
    assert page.is_hidden("#controls")
    page.click("#stop")
    with page.context.expect_page() as opened:
        page.click("#report")
    assert "fault range_front:dead at " in opened.value.inner_text(".page-header")
