"""How long a report takes to write, how large it is, and how soon headless Chromium shows each of its views.

Opening is timed by the clock on the wall, so run this on an idle machine.
"""

import statistics
import sys
import tempfile
import time
from pathlib import Path

from measure import corpora, pgsolver, print_table, verdict

sys.path.insert(0, str(Path(__file__).parents[1]))
from tests.browser import Browser, find_chromium

TARGET = 2.0
RUNS = 5
VIEWS = {"overview": "", "grammar": "#category=NP", "sentences": "#view=sentences", "one sentence": "#sentence=1"}


def seconds_to_open(browser, path, fragment):
    """From a blank tab until the view is complete; the median of a few runs."""
    times = []
    for _ in range(RUNS):
        started = time.perf_counter()
        browser.open(path, fragment)
        times.append(time.perf_counter() - started)
    if browser.problems or "not in this file" in browser.each("h1")[0]:
        sys.exit(f"{fragment} did not open: {browser.problems}")
    return statistics.median(times)


def main():
    program = find_chromium() or sys.exit("Install Chromium.")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "report.html")
        run = pgsolver("report", corpora() / "craft/train", "-g", "english-craft", "-o", path)
        with Browser(program) as browser:
            opening = {name: seconds_to_open(browser, path, fragment) for name, fragment in VIEWS.items()}
        rows = [
            ("writing, CPU", f"{run.cpu:.0f} s", "", ""),
            ("writing, memory", f"{run.megabytes:.0f} MB", "", ""),
            ("file", f"{path.stat().st_size / 1e6:.1f} MB", "", ""),
        ]
    rows += [(f"opening: {name}", f"{s:.2f} s", f"{TARGET:.0f} s", verdict(s <= TARGET)) for name, s in opening.items()]
    print_table(("report of craft/train", "measured", "target", ""), rows)


if __name__ == "__main__":
    main()
