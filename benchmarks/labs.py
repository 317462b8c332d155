"""The labs' frame rate while a hand moves, with 30 data or as many as the lab holds.

    python benchmarks/labs.py [--frames 120] [--phone] [LAB...]

Each lab gets its costliest gesture, one move a frame, in a headless Chromium with no GPU. The cost
of a frame is the CPU time of all the browser's processes, painting included, which other work on
the machine hardly changes. The rate seen is that of the clock: it needs an idle machine, and
stops at the screen's 60. The exit status is 1 if one core would not reach 30 frames a second.
"""

import argparse
import sys
from pathlib import Path
from typing import Any

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tools"))

from krigeage_lib.teaching._labs.script import NAMES
from notebook_tools.chromium import chromium, middle
from notebook_tools.labs import Bench

TARGET, DATA, WARM_UP = 30, 30, 20
# The moves are made inside the page, so that the driver's own cost is not counted.
MOVE = """async (element, frames) => {
    const lab = element.closest('.kriging-lab'), box = element.getBoundingClientRect();
    const start = performance.now();
    for (let k = 0; k < frames; k++) {
        const before = lab.numbers;
        if (element.type === 'range') {
            element.value = 60 + 5 * (k % 20);
            element.dispatchEvent(new Event('input'));
        } else {
            element.dispatchEvent(new PointerEvent('pointermove', {
                bubbles: true, isPrimary: true,
                clientX: box.x + box.width / 2 + 20 * Math.cos(k / 3),
                clientY: box.y + box.height / 2 + 20 * Math.sin(k / 3)}));
        }
        if (lab.numbers === before) throw new Error('This move drew no frame.');
        await new Promise(requestAnimationFrame);
    }
    return (performance.now() - start) / 1000;
}"""


def prepare(bench: Bench, name: str) -> tuple[Any, int]:
    """Fill a lab with data. Return what to move, and the number of data."""
    page = bench.page
    if name == "weights":
        page.get_by_label("Reveal").check()
        for k in range(10 * DATA):
            if len(bench.numbers("data")) < DATA:
                page.mouse.click(
                    *bench.at(0, 0.04 + 0.92 * (k * 0.755 % 1), 0.04 + 0.92 * (k * 0.57 % 1))
                )
    elif name == "curves":
        page.get_by_label("Shape").select_option("exponential")
        for k in range(DATA):
            page.mouse.click(*bench.at(0, 0.17 + 0.026 * k, 0.2 + 0.15 * (k % 4)))
    elif name == "validation":
        bench.press("Hide each in turn")
        page.get_by_text("of 100 lie inside").wait_for()
        return page.get_by_label("Range"), len(bench.numbers("data"))
    elif name == "design":
        for k in range(10):
            page.mouse.click(*bench.at(0, 0.35 + 0.1 * (k % 4), 0.36 + 0.14 * (k // 4)))
        bench.press("Score")
        page.get_by_label("Show the standard deviation").check()
    labels = {"variogram": "Range", "cloud": "Direction", "curves": "z("}
    spot = bench.spot(labels.get(name, "Gauge"))
    page.mouse.move(*middle(spot))
    page.mouse.down()
    data = bench.numbers("mine")["data"] if name == "design" else bench.numbers("data")
    return spot, len(data)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("labs", nargs="*", default=NAMES, help=", ".join(NAMES))
    parser.add_argument("--frames", type=int, default=120)
    parser.add_argument("--phone", action="store_true", help="375 points wide, 2 pixels to each")
    args = parser.parse_args()
    if unknown := set(args.labs) - set(NAMES):
        parser.error(f"no lab is named {', '.join(unknown)}")
    print("| Lab | Data | CPU a frame (ms) | Frames a second on one core | Seen |")
    print("|---" * 5 + "|")
    rates = []
    with chromium() as browser:
        session = browser.new_browser_cdp_session()

        def cpu() -> float:
            return sum(
                p["cpuTime"] for p in session.send("SystemInfo.getProcessInfo")["processInfo"]
            )

        for name in args.labs:
            size = {"width": 375 if args.phone else 800, "height": 1100}
            page = browser.new_page(viewport=size, device_scale_factor=2 if args.phone else 1)
            handle, count = prepare(Bench.open(page, name), name)
            handle.evaluate(MOVE, WARM_UP)
            before = cpu()
            seconds = handle.evaluate(MOVE, args.frames)
            rates.append(args.frames / (cpu() - before))
            figures = [1000 / rates[-1], rates[-1], args.frames / seconds]
            print(f"| {name} | {count} | {' | '.join(f'{x:.0f}' for x in figures)} |", flush=True)
            page.close()
    return int(min(rates) < TARGET)


if __name__ == "__main__":
    sys.exit(main())
