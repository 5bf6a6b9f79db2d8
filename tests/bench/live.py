"""The section on the live view."""

import statistics
import time
from pathlib import Path

from browser import chromium, drawn, served, slide
from timing import FIXTURES, heading, row, unwatched

MOVES = 20


def view(burin: Path, scratch: Path) -> None:
    enclosure = FIXTURES / "examples" / "enclosure.burin"
    build = 1000 * unwatched([burin, "build", enclosure, "-o", scratch / "out.stl"]).seconds
    with chromium() as browser:
        page = browser.new_page()
        with served(burin, enclosure) as address:
            page.goto(address)
            heading("Slider", "Median", "Slowest", f"Ratio to the {build:.0f} ms of `burin build`")
            for name, first, step in [("length", 71, 1), ("clearance", 0.21, 0.01)]:
                times = []
                for move in range(MOVES):
                    page.wait_for_timeout(300)
                    times.append(slide(page, name, first + move * step))
                median = statistics.median(times)
                row(name, f"{median:.0f} ms", f"{max(times):.0f} ms", f"{median / build:.1f}")
        with served(burin, FIXTURES / "bench" / "lattice.burin") as address:
            start = time.perf_counter()
            page.goto(address)
            page.wait_for_selector("#facts dd")
            drawn(page)
            seconds = time.perf_counter() - start
            print(f"\nThe lattice is drawn {seconds:.1f} s after its page is asked for.")
