"""Film the first screen's replay for the README: `python -m benchmarks.animation FILE.gif`."""

import io
import sys

from PIL import Image
from playwright.sync_api import ViewportSize

from benchmarks.browser import chromium, serving, settle
from rmab.ui.presets import DEFAULT

_WINDOW = ViewportSize(width=1280, height=720)
_WIDTH, _COLOURS = 960, 96
_FRAME_MS, _LAST_FRAME_MS = 160, 3_000
_WEEKS_A_FRAME = 2


def frames() -> list[Image.Image]:
    shots = []
    with serving() as server, chromium() as browser:
        page = browser.new_page(viewport=_WINDOW)
        page.goto(server.url)
        settle(page)
        for week in range(_WEEKS_A_FRAME, DEFAULT.steps + 1, _WEEKS_A_FRAME):
            page.get_by_role("slider").fill(str(week))
            page.get_by_role("slider").blur()
            shots.append(Image.open(io.BytesIO(page.screenshot())).convert("RGB"))
    size = _WIDTH, _WIDTH * _WINDOW["height"] // _WINDOW["width"]
    return [shot.resize(size, Image.Resampling.LANCZOS) for shot in shots]


def save(shots: list[Image.Image], path: str) -> None:
    """Open on the last week, as some viewers show only the first frame."""
    # With one palette and no dithering, each frame stores only what moved.
    palette = shots[-1].quantize(_COLOURS, Image.Quantize.FASTOCTREE)
    *growing, last = (each.quantize(palette=palette, dither=Image.Dither.NONE) for each in shots)
    durations = [_LAST_FRAME_MS, *[_FRAME_MS] * len(growing)]
    last.save(path, save_all=True, append_images=growing, duration=durations, loop=0)


if __name__ == "__main__":
    save(frames(), sys.argv[1])
