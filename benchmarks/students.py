"""Twenty visitors who each set N: in Chromium, or as bare connections that draw nothing."""

import re
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from typing import NamedTuple

from playwright.sync_api import Browser
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import connect

from benchmarks.browser import CURVE, FIND_ALL, settle
from benchmarks.simulated_records import randomly_visited

STUDENTS = 20
_PATIENCE_SECONDS = 600
_N_BOX = re.compile(r"\(N\)$")
# The page keeps its own times, as one script cannot watch twenty pages at once.
_WATCH = """(box, [count, curve]) => {
    const all = FIND_ALL;
    const drawn = () => all(curve).map(line => line.getAttribute('points')).join('');
    const before = drawn(), caption = new RegExp(`(?<![0-9])${count} mothers`);
    const times = window.times = {};
    box.addEventListener('keydown', () => times.asked = Date.now(), {once: true});
    const timer = setInterval(() => {
        if (!all('[data-testid=stCaptionContainer]').some(c => caption.test(c.textContent))) return;
        if (!times.curve && drawn() && drawn() != before) times.curve = Date.now();
        const busy = all('[data-testid=stProgress], [data-testid=stSkeleton], [data-stale=true]');
        if (times.curve && !busy.length && all('[data-test-script-state=notRunning]').length) {
            times.answer = Date.now();
            clearInterval(timer);
        }
    }, 200);
}""".replace("FIND_ALL", FIND_ALL)


class Times(NamedTuple):
    """In seconds since the epoch."""

    asked: float
    curve: float
    answer: float


class Browsers:
    def __init__(self, browser: Browser, url: str) -> None:
        self._url = url
        self.errors: list[object] = []
        self.strays: list[bool] = []  # for each view, whether it showed what was another's
        self._pages = [
            browser.new_context(reduced_motion="reduce").new_page() for _ in range(STUDENTS)
        ]
        for page in self._pages:
            page.set_default_timeout(1000 * _PATIENCE_SECONDS)
            page.on("pageerror", lambda error: self.errors.append(error))
            page.goto(url)
        for page in self._pages:
            settle(page)

    def set(self, mothers: Sequence[int]) -> list[Times]:
        for page, count in zip(self._pages, mothers, strict=True):
            box = page.get_by_role("spinbutton", name=_N_BOX)
            box.fill(str(count))
            box.evaluate(_WATCH, [count, CURVE])
            box.press("Enter")
        for page in self._pages:
            page.wait_for_function("window.times.answer", polling=500)
        for page, count in zip(self._pages, mothers, strict=True):
            captions = " ".join(page.get_by_test_id("stCaptionContainer").all_inner_texts())
            named = set(map(int, re.findall(r"(\d+) mothers", captions)))
            self.strays.append(named & set(mothers) != {count})
        stamps = [page.evaluate("window.times") for page in self._pages]
        return [Times(*(each[name] / 1000 for name in Times._fields)) for each in stamps]

    def upload(self) -> None:
        for at, page in enumerate(self._pages):
            page.goto(f"{self._url}/Your_data")
            settle(page)
            records = randomly_visited(20 + at, 5).replace(b"id,", f"student {at} id,".encode())
            page.locator("input[type=file]").first.set_input_files(
                {"name": f"student {at}.csv", "mimeType": "text/csv", "buffer": records}
            )
        for at, page in enumerate(self._pages):
            page.get_by_text(re.compile(r"student \d+")).first.wait_for(state="attached")
            settle(page)
            self.strays.append(set(re.findall(r"student (\d+)", page.content())) != {str(at)})


class Connections:
    """What the server does for a class whose browsers are on their own computers."""

    def __init__(self, stack: ExitStack, url: str) -> None:
        address = f"{url.replace('http', 'ws', 1)}/_stcore/stream"
        self._sockets = [
            stack.enter_context(connect(address, proxy=None, max_size=None, ping_interval=None))
            for _ in range(STUDENTS)
        ]
        self._boxes = [""] * STUDENTS
        for student in range(STUDENTS):
            self._run(student, None)

    def set(self, mothers: Sequence[int]) -> list[Times]:
        with ThreadPoolExecutor(STUDENTS) as threads:
            return list(threads.map(self._run, range(STUDENTS), mothers))

    def _run(self, student: int, count: int | None) -> Times:
        request, socket = BackMsg(), self._sockets[student]
        request.rerun_script.SetInParent()
        if count:
            box = request.rerun_script.widget_states.widgets.add()
            box.id, box.double_value = self._boxes[student], count
        asked, curves, heeded = time.time(), [], not count
        socket.send(request.SerializeToString())
        while True:
            reply = ForwardMsg.FromString(socket.recv(_PATIENCE_SECONDS, decode=False))
            element = reply.delta.new_element
            if _N_BOX.search(element.number_input.label):
                self._boxes[student] = element.number_input.id
            heeded = heeded or f"{count} mothers" in element.markdown.body
            if '"mean"' in element.bidi_component.json:
                curves.append(time.time())
            ended = reply.HasField("script_finished")
            if ended and reply.script_finished == ForwardMsg.FINISHED_SUCCESSFULLY:
                assert heeded and curves, "The page did not show the scenario that was set."
                return Times(asked, curves[0], time.time())
