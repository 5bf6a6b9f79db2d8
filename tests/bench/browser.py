"""Opens `burin view` in Debian's Chromium.

usage: browser.py BURIN README PICTURE    draws the view of the README's first script
"""

import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Browser, Page, sync_playwright

# It draws in software, and asks nothing of the network.
FLAGS = [
    "--use-angle=swiftshader",
    "--enable-unsafe-swiftshader",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]

# Gives the milliseconds from a slider's move until the page has unpacked the new model.
SLIDE = """async ([slider, value]) => {
  const shown = new Promise((done) =>
    new MutationObserver(done).observe(document.getElementById("facts"), { childList: true }));
  const start = performance.now();
  slider.value = value;
  slider.dispatchEvent(new Event("input", { bubbles: true }));
  await shown;
  return performance.now() - start;
}"""


@contextmanager
def chromium() -> Iterator[Browser]:
    program = shutil.which("chromium") or sys.exit("there is no chromium: run `make peers`")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=FLAGS)


@contextmanager
def served(burin: str | Path, script: Path, *flags: str) -> Iterator[str]:
    """The address of a view of `script`."""
    command = [str(Path(burin).resolve()), "view", script.name, "--no-open", *flags]
    with subprocess.Popen(
        command, cwd=script.parent, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
    ) as server:
        try:
            assert server.stdout is not None
            yield server.stdout.readline().strip()
        finally:
            server.kill()


def drawn(page: Page) -> None:
    """Waits until whatever is due has been drawn."""
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")


def slide(page: Page, name: str, value: float) -> float:
    slider = page.get_by_role("slider", name=name, exact=True).element_handle()
    return float(page.evaluate(SLIDE, [slider, value]))


def main(burin: str, readme: str, picture: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        script = Path(folder, "tray.burin")
        script.write_text(Path(readme).read_text().split("```burin\n")[1].split("```")[0])
        with chromium() as browser, served(burin, script) as address:
            page = browser.new_page(viewport={"width": 960, "height": 600})
            page.goto(address)
            page.wait_for_selector("#facts dd")
            drawn(page)
            page.screenshot(path=picture)


if __name__ == "__main__":
    main(*sys.argv[1:])
