"""Drives the page of `burin view`. BURIN names the command."""

import io
import os
import re
import shlex
import subprocess
import sys
from contextlib import ExitStack
from itertools import pairwise
from pathlib import Path

import pytest
from PIL import Image, ImageChops
from playwright.sync_api import expect

TESTS = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(TESTS / "bench"))

from browser import chromium, drawn, served, slide

BURIN = os.environ["BURIN"]
expect.set_options(timeout=30_000)

PLATE = """/* [Size] */
// Along X
param length := 40.0 in 20.0..=80.0;
param label := "it's";
param pocket := true;
plate := box(length, 30, 10).color("teal");
cutter := box(10, 10, 8).translate(z: 5);
export("plate", if pocket then difference(plate, cutter) else plate);
print(label);
"""


@pytest.fixture(scope="module")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture
def show(browser, tmp_path):
    """Opens a script, and at the end fails on anything in the console or asked of elsewhere."""
    with ExitStack() as stack:
        complaints = []

        def opened(text, **context):
            (tmp_path / "part.burin").write_text(text)
            address = stack.enter_context(served(BURIN, tmp_path / "part.burin"))
            page = browser.new_page(permissions=["clipboard-read", "clipboard-write"], **context)
            stack.callback(page.close)
            page.on("console", lambda line: line.type == "error" and complaints.append(line.text))
            page.on("pageerror", lambda error: complaints.append(str(error)))
            own = (address, "blob:")
            page.on("request", lambda it: it.url.startswith(own) or complaints.append(it.url))
            page.goto(address)
            page.wait_for_selector("#facts dd, #errors pre")
            return page

        yield opened
        assert complaints == []


def picture(page):
    """The canvas, less the buttons and cards over its top and bottom."""
    drawn(page)
    whole = Image.open(io.BytesIO(page.locator("canvas").screenshot())).convert("RGB")
    return whole.crop((5, 60, whole.width - 5, whole.height - 200))


def differ(before, after):
    """In more than its lines, which the software renderer does not always draw alike."""
    changed = count(ImageChops.difference(before, after), lambda *channels: any(channels))
    return changed > before.width * before.height / 100


def count(image, wanted):
    return sum(number for number, colour in image.getcolors(1 << 24) if wanted(*colour))


def is_teal(red, green, blue):
    return red < 40 and green > 70 and blue > 70


def click(page, right=0.0, down=0.0):
    box = page.locator("canvas").bounding_box()
    page.mouse.click(box["width"] / 2 + right, box["height"] / 2 + down)


def test_a_slider_changes_the_model_and_the_camera_stays(show):
    page = show(PLATE)
    expect(page.get_by_role("group", name="Size")).to_contain_text("Along X")
    expect(page.locator("#facts")).to_contain_text("11600 mm³")
    page.get_by_role("button", name="Top").click()
    before = picture(page)
    slide(page, "length", 20)
    expect(page.locator("#facts")).to_contain_text("20 × 30 × 10 mm")
    assert count(picture(page), is_teal) == pytest.approx(count(before, is_teal) / 2, rel=0.03)
    page.get_by_role("button", name="Reset").click()
    expect(page.get_by_role("spinbutton", name="length")).to_have_value("40")
    assert not differ(before, picture(page))


def test_the_model_follows_a_slider_that_is_still_held(show):
    page = show(PLATE)
    box = page.get_by_role("slider", name="length").bounding_box()
    page.mouse.move(box["x"] + box["width"] / 3, box["y"] + box["height"] / 2)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"], box["y"] + box["height"] / 2, steps=12)
    expect(page.locator("#facts")).to_contain_text("80 × 30")


def test_a_save_shows_and_so_does_an_error_over_the_last_model(show, tmp_path):
    page = show(PLATE)
    (tmp_path / "part.burin").write_text(PLATE.replace("30, 10", "30, 12") + "cube(1).move();")
    expect(page.get_by_role("alert")).to_contain_text("10 │ cube(1).move();")
    expect(page.locator("#output")).to_have_text("it's")
    expect(page.locator("#facts")).to_contain_text("40 × 30 × 10")
    expect(page.get_by_role("button", name="STL")).to_be_disabled()
    assert count(picture(page), lambda red, green, _: green > red + 30) > 10_000
    (tmp_path / "part.burin").write_text("cube(2); cube(2).translate(2, 2, 0);")
    expect(page.locator("#facts")).to_contain_text("4 × 4 × 2")
    expect(page.get_by_role("alert")).to_be_hidden()
    expect(page.locator("#warnings")).to_contain_text("touch only along")


def test_a_click_finds_its_line_and_shows_a_cutter(show):
    page = show(PLATE)
    page.keyboard.press("2")
    before = picture(page)
    click(page, right=200)
    expect(page.locator("#origin-place")).to_have_text("part.burin:6:10")
    expect(page.locator("mark")).to_have_text("box(length, 30, 10)")
    assert not differ(before, picture(page))
    page.locator("canvas").press("Enter")
    expect(page.locator("#origin-place")).to_have_text("part.burin:7:11")
    assert differ(before, picture(page))
    page.get_by_label("Show the cutter").uncheck()
    assert not differ(before, picture(page))


def test_downloads_flags_and_presets_are_of_the_present_values(show, tmp_path):
    page = show(PLATE)
    page.get_by_role("spinbutton", name="length").fill("33.25")
    page.get_by_label("label").fill('a "b" it\'s')
    page.get_by_role("button", name="Copy as -D flags").click()
    expect(page.locator("#form-note")).to_contain_text("Copied")
    flags = shlex.split(page.evaluate("navigator.clipboard.readText()"))
    assert flags[:2] == ["-D", "length=33.25"] and len(flags) == 4
    page.get_by_label("Name of a preset").fill("mine")
    page.get_by_role("button", name="Save").click()
    expect(page.locator("#form-note")).to_have_text("Saved in part.json.")
    for button, name in [("STL", "part.stl"), ("3MF", "part.3mf"), ("OpenSCAD", "part.scad")]:
        with page.expect_download() as download:
            page.get_by_role("button", name=button).click()
        assert download.value.suggested_filename == name
        for values in (flags, ["--params", "part.json", "--preset", "mine"]):
            command = [BURIN, "build", "part.burin", "-o", name, *values]
            subprocess.run(command, cwd=tmp_path, check=True)
            assert Path(download.value.path()).read_bytes() == (tmp_path / name).read_bytes()
    page.get_by_role("button", name="Reset").click()
    expect(page.locator("#facts")).to_contain_text("40 × 30")
    page.locator("#presets").select_option("mine")
    expect(page.locator("#facts")).to_contain_text("33.25 × 30")


def test_one_part_can_be_downloaded(show, tmp_path):
    page = show(
        """export("base", box(20, 10, 4).color("teal"));
        export("the lid", box(20, 10, 2).translate(y: 30));
        export("seal", rect(20, 10).translate(y: 60));"""
    )
    expect(page.locator("#parts")).to_contain_text("20 × 10 × 2 mm")
    for part, button, name in [
        ("the lid", "STL", "part-the_lid.stl"),
        ("base", "3MF", "part-base.3mf"),
        ("base", "OpenSCAD", "part-base.scad"),
        ("seal", "SVG", "part-seal.svg"),
    ]:
        page.get_by_label("Part to download").select_option(part)
        with page.expect_download() as download:
            page.get_by_role("button", name=button).click()
        assert download.value.suggested_filename == name
        command = [BURIN, "build", "part.burin", "--part", part, "-o", name]
        subprocess.run(command, cwd=tmp_path, check=True)
        assert Path(download.value.path()).read_bytes() == (tmp_path / name).read_bytes()
    expect(page.get_by_role("button", name="STL")).to_be_hidden()


def test_a_download_shows_its_warnings_until_the_model_changes(show):
    page = show("param r := 1.0 in 0.5..=2.0; union(cube(9), box(20, 5, 5)).chamfer(r / 2);")
    with page.expect_download():
        page.get_by_role("button", name="OpenSCAD").click()
    expect(page.locator("#download-messages")).to_contain_text("`r` is fixed")
    slide(page, "r", 1.5)
    expect(page.locator("#download-messages")).to_be_hidden()


def test_a_value_outlives_a_save_unless_that_changes_its_default(show, tmp_path):
    page = show(PLATE)
    slide(page, "length", 60)
    (tmp_path / "part.burin").write_text(PLATE.replace("30, 10", "35, 10"))
    expect(page.locator("#facts")).to_contain_text("60 × 35")
    (tmp_path / "part.burin").write_text(PLATE.replace("40.0", "45.0"))
    expect(page.locator("#facts")).to_contain_text("45 × 30")
    (tmp_path / "part.burin").write_text(PLATE)
    expect(page.get_by_role("spinbutton", name="length")).to_have_value("40")
    slide(page, "length", 60)
    page.get_by_role("spinbutton", name="length").clear()
    page.keyboard.press("Tab")
    expect(page.locator("#facts")).to_contain_text("40 × 30")


def test_a_slider_reaches_both_ends_and_has_round_values_between(show):
    page = show(
        """param a := 5.0 in 0.25..=9.95; param b := 0.5 in 0.1..1.0; param n := 2 in 1..5;
        print(a, b, n); cube(1);"""
    )
    for name, key, printed in [
        ("a", "Home", "0.25 0.5 2"),
        ("a", "ArrowRight", "0.3 0.5 2"),
        ("a", "End", "9.95 0.5 2"),
        ("b", "End", "9.95 0.99 2"),
        ("n", "End", "9.95 0.99 4"),
    ]:
        page.get_by_role("slider", name=name, exact=True).press(key)
        expect(page.locator("#output")).to_have_text(printed)


def test_measuring_snaps_to_corners(show):
    page = show(PLATE)
    page.keyboard.press("2")
    page.keyboard.press("m")
    pixels = page.locator("canvas").bounding_box()["height"] / 30 / 1.3
    click(page, -20 * pixels + 5, -15 * pixels - 4)
    click(page, 20 * pixels - 6, 15 * pixels - 3)
    expect(page.locator("#measurement")).to_have_text("50 mm (X 40, Y 30, Z 0)")


def test_parts_frames_sections_and_marks(show):
    page = show(
        """cube(5); paint("small"); clear;
        shell := difference(cube(20), cube(19));
        export("shell", shell.color("teal"));
        export("ball", sphere(8).translate(x: 30).color("purple"));
        paint("both");"""
    )
    whole = picture(page)
    page.get_by_label("shell").uncheck()
    assert count(picture(page), is_teal) == 0 < count(whole, is_teal)
    page.get_by_label("shell").check()
    page.locator("#section-axis").select_option("2")
    expect(page.locator("#section-text")).to_have_text("Z = 0 mm")
    assert 0 < count(picture(page), is_teal) < 0.8 * count(whole, is_teal)
    page.locator("#section-axis").select_option("0")
    expect(page.locator("#section-text")).to_have_text(re.compile(r"X = -?0(\.\d)? mm"))
    page.locator("#section-axis").select_option("")
    for tick, words, is_marked in [
        ("#thin", "Walls under 0.8 mm", lambda red, green, blue: red > 2 * max(green, blue)),
        ("#steep", "Overhangs past 45°", lambda red, _, blue: blue > red + 30),
    ]:
        page.locator(tick).check()
        expect(page.locator(f"{tick}-text")).to_have_text(words)
        assert count(picture(page), is_marked) > 500
        page.locator(tick).uncheck()
    page.locator("#frames").select_option("small")
    expect(page.locator("#facts")).to_contain_text("5 × 5 × 5")


def test_the_mouse_and_the_keys_move_the_camera(show):
    page = show(PLATE, color_scheme="dark")
    seen = [picture(page)]
    assert max(seen[0].getpixel((0, 0))) < 60
    for key in ["ArrowLeft", "Shift+ArrowUp", "+"]:
        page.locator("canvas").press(key)
        seen.append(picture(page))
    for button in ["left", "right"]:
        page.mouse.move(300, 300)
        page.mouse.down(button=button)
        page.mouse.move(360, 330, steps=3)
        page.mouse.up(button=button)
        seen.append(picture(page))
    page.mouse.wheel(0, 300)
    seen.append(picture(page))
    assert all(differ(before, after) for before, after in pairwise(seen))
    page.keyboard.press("1")
    assert not differ(seen[0], picture(page))
    page.get_by_role("button", name="Light").click()
    assert min(picture(page).getpixel((0, 0))) > 200


def test_a_scripts_text_stays_text(show, tmp_path):
    markup = "<img src=x onerror=alert(1)><b>"
    script = f"""/* [{markup}] */
        // {markup}
        param choice := "{markup}" in ["{markup}", "b"];
        cube(1); paint(choice); clear;
        print(choice); export(choice, cube(9) /* {markup} */); paint;"""
    page = show(script, viewport={"width": 380, "height": 720})
    click(page)
    expect(page.locator("#origin-source")).to_contain_text(markup)
    (tmp_path / "part.burin").write_text(script + " assert(false, choice);")
    for where in ["#errors", "legend", ".control .note", ".control option", "#parts", "#output"]:
        expect(page.locator(where).first).to_contain_text(markup)
    assert page.locator("img, b").count() == 0
    assert page.evaluate("document.documentElement.scrollWidth") == 380


def test_the_lattice_and_an_outline_can_be_shown(show):
    page = show((TESTS.parent / "fixtures/bench/lattice.burin").read_text())
    assert count(picture(page), lambda red, _, blue: red > blue + 50) > 50_000
    page = show('export("gasket", difference(rect(40, 30), circle(9)));')
    expect(page.locator("#facts")).to_contain_text("40 × 30 mm")
    expect(page.get_by_role("button", name="SVG")).to_be_enabled()
    assert count(picture(page), lambda red, _, blue: blue < red < 160) > 500
