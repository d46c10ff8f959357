"""The HTML page in headless Chromium, the trace, and `tonebench compare`."""

import base64
import html
import io
import json
import os
import re
import shutil
import unittest
import wave
from typing import Any

from harness import CommandCase, printing

OVERLOAD = ("run", "demo", "--headless", "--for", "400ms", "--press", "SW0@100ms+200ms", "--press",
            "SW7@100ms+200ms", "--press", "SW5@100ms+200ms", "--press", "SW3@100ms+200ms")

SYMBOL = "\"'></title><script>document.title='ran'</script><img src=x onerror=alert(1)>"
SERIAL = "</pre></script><script>document.title='ran'</script><!-- &amp; <b>"
STAND_IN = "f" * len(SYMBOL)  # No assembler takes such a name, so it is put into the image.
HANDLER = f"""
        rcall   {STAND_IN}
        li      r8, ABDAC
        st.w    r8[ABDAC_SDR], r8
        rete
"""
DELAY = f"""
function {STAND_IN}
        mov     r9, 600
4:      sub     r9, 1
        brne    4b
        ret     r12
end_function {STAND_IN}
"""

# Runs at the end of the page, and leaves what it sees in the document.
PROBE = """<script id=probe>
const seen = {
  title: document.title,
  scripts: document.querySelectorAll("script:not(#probe)").length,
  strays: document.querySelectorAll("img, pre *, code *, h1 *, [onerror]").length,
  serial: document.querySelector("#serial pre").textContent,
  boxes: [...document.querySelectorAll("#flame button")].map((box) => [box.textContent, box.title]),
  code: [...document.querySelectorAll("#causes code")].map((code) => code.textContent),
  checks: document.querySelector("#checks").textContent,
  lanes: [...document.querySelectorAll("#timeline svg")].filter((svg) => svg.getBBox().width > 900)
    .map((svg) => svg.ariaLabel),
};
const box = [...document.querySelectorAll("#flame button")].at(-1);
box.click();
seen.zoomed = box.offsetWidth == document.querySelector("#flame").offsetWidth;
function tell() {
  document.documentElement.dataset.seen = JSON.stringify({...seen, seconds: audio.duration});
}
if (audio.readyState > 0) tell(); else audio.addEventListener("loadedmetadata", tell);
</script>"""


class Page(CommandCase):
    def look_at(self, page: str) -> Any:
        chromium = shutil.which("chromium")
        if chromium is None:
            self.skipTest("chromium is not installed")
        path = self.write("probed.html", page.replace("</body>", PROBE + "</body>"))
        result = self.call(
            chromium, "--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
            "--disable-background-networking", "--disable-component-update", "--disable-sync",
            f"--user-data-dir={self.folder}/profile", *["--no-sandbox"][:os.geteuid() == 0],
            "--dump-dom", path.as_uri())
        found = re.search(r'<html[^>]* data-seen="([^"]*)"', result.stdout)
        assert found is not None, result.stderr
        return json.loads(html.unescape(found[1]))

    def test_it_draws_and_plays_in_chromium_and_hostile_names_stay_text(self) -> None:
        self.assemble("a.elf", printing(SERIAL.encode() + b"\xff") + "mov r12, GCCTRL_OSC1\n"
                      "rcall start_sound\n3: rjmp 3b", HANDLER, DELAY)
        self.write("<b>.elf", self.read("a.elf").replace(STAND_IN.encode(), SYMBOL.encode()))
        self.write("a.yaml", json.dumps({"expect": {"serial": {"lacks": SERIAL}}}))
        self.tonebench(1, "run", "<b>.elf", "--headless", "--for", "500ms", "--scenario", "a.yaml",
                       "--html", "a.html")
        page = self.read("a.html").decode()
        self.assertEqual(re.findall(r'(?:src|href)="?(?!"|data:|#|x onerror)\S*', page), [])

        seen = self.look_at(page)
        self.assertEqual(seen["title"], "<b>.elf · Tonebench")
        self.assertEqual((seen["scripts"], seen["strays"]), (1, 0))
        self.assertEqual(seen["serial"], SERIAL + r"\xff")
        self.assertIn(SERIAL, seen["checks"])
        self.assertIn(SYMBOL, seen["code"])
        self.assertTrue(dict(seen["boxes"])[SYMBOL].startswith(SYMBOL + ": "))
        self.assertLessEqual({"Sound", "Slack", "underrun", "CPU"}, set(seen["lanes"]))
        self.assertTrue(seen["zoomed"])
        self.assertAlmostEqual(seen["seconds"], 0.5, 3)

    def test_its_sound_is_that_of_the_wav_file(self) -> None:
        self.tonebench(0, "run", "demo", "--headless", "--for", "1.7s", "--press", "SW2@0.1s+2s",
                       "--html", "a.html", "--wav", "a.wav")
        inside = re.findall(rb'data:audio/wav;base64,([^"]*)', self.read("a.html"))[0]
        with (wave.open(io.BytesIO(base64.b64decode(inside))) as page,
              wave.open(str(self.folder / "a.wav")) as file):
            mono = memoryview(page.readframes(10**6)).cast("h")
            left = memoryview(file.readframes(10**6)).cast("h")[::2]
        self.assertEqual(len(mono), len(left))
        self.assertLessEqual(max(abs(one - other) for one, other in zip(mono, left)), 1)


class Trace(CommandCase):
    def tracks(self, *arguments: str) -> dict[str, list[Any]]:
        self.tonebench(0, *arguments, "--trace", "t.json", "--report", "r.json")
        events = json.loads(self.read("t.json"))["traceEvents"]
        names = {event["tid"]: event["args"]["name"] for event in events
                 if event["name"] == "thread_name"}
        tracks: dict[str, list[Any]] = {}
        for event in events:
            if event["ph"] != "M":
                tracks.setdefault(names.get(event.get("tid"), event["name"]), []).append(event)
        for name, track in tracks.items():
            self.assert_nested(name, [event for event in track if event["ph"] == "X"])
        return tracks

    def assert_nested(self, name: str, slices: list[Any]) -> None:
        """Perfetto drops a slice that overlaps another of its track in part."""
        ends: list[int] = []
        for start, length in sorted((round(1000 * each["ts"]), -round(1000 * each["dur"]))
                                    for each in slices):
            while ends and ends[-1] <= start:
                ends.pop()
            self.assertLessEqual(start - length, ends[-1] if ends else start - length, name)
            ends.append(start - length)

    def test_it_has_every_interrupt_loss_and_press(self) -> None:
        tracks = self.tracks(*OVERLOAD)
        report = json.loads(self.read("r.json"))
        self.assertEqual(len(tracks["Handlers"]), report["interrupts"][0]["count"])
        self.assertGreater(report["audio"]["underruns"], 1000)
        self.assertEqual(sum(each["args"]["samples"] for each in tracks["Lost: underrun"]),
                         report["audio"]["underruns"])
        self.assertEqual(min(each["args"]["value"] for each in tracks["Slack in cycles"]),
                         report["audio"]["min_slack_cycles"])
        self.assertEqual([(each["ts"], each["dur"]) for each in tracks["SW7"]], [(100000, 200000)])

    def test_it_has_tasks_and_text(self) -> None:
        tracks = self.tracks("run", "polysynth", "--headless", "--for", "400ms")
        self.assertIn("display", {each["name"] for each in tracks["Tasks"]})
        self.assemble("a.elf", printing(b'"\\\x01\xff\r\n') + "3: rjmp 3b")
        tracks = self.tracks("run", "a.elf", "--headless", "--for", "5ms")
        self.assertEqual([each["name"] for each in tracks["Serial"]], ['"\\\\x01\\xff'])


class Compare(CommandCase):
    BEFORE = json.dumps({
        "format": 1, "board": "stk1000", "stop": {"reason": "time", "code": 0}, "seconds": 2.0,
        "host_seconds": 0.08, "cpu": {"load": 0.5},
        "audio": {"sample_rate": 46875.0, "samples": 93000, "underruns": 10,
                  "min_slack_cycles": 190},
        "interrupts": [{"name": "ABDAC", "run_cycles": {"max": 400}}], "warnings": []})

    def test_each_kind_of_regression_exits_with_1(self) -> None:
        self.write("a.json", self.BEFORE)
        for old, new, status, line in (
                ("0.08", "9", 0, "^$"),
                ('"max": 400', '"max": 408', 0, "^$"),
                ('"max": 400', '"max": 440', 1, r"WORSE +interrupts.ABDAC.run_cycles.max +400 -> "
                                                r"440 +\+10.0%"),
                ('"max": 400', '"max": 300', 0, "better"),
                ('"underruns": 10', '"underruns": 11', 1, "WORSE +audio.underruns"),
                ('"seconds": 2.0', '"seconds": 1.0', 1, r"WORSE +audio.underruns.*\+100.0%"),
                ("190", "100", 1, "WORSE +audio.min_slack_cycles"),
                ("0.5", "0.6", 1, "WORSE +cpu.load"),
                ("46875.0", "23437.5", 1, "WORSE +audio.sample_rate"),
                ("93000", "0", 1, "WORSE +sound"),
                ('"time", "code": 0', '"fault", "code": 1', 1, "WORSE +stop +time -> fault"),
                ("[]", '["unclocked"]', 1, "WORSE +warnings"),
                ('[{"name', '[{"name": "TC", "count": 1}, {"name', 0, "^changed .*TC.*\n$")):
            self.write("b.json", self.BEFORE.replace(old, new))
            self.assertRegex(self.tonebench(status, "compare", "a.json", "b.json").stdout, line)
        self.write("b.json", self.BEFORE.replace("400", "440").encode("utf-16"))
        self.tonebench(0, "compare", "a.json", "b.json", "--tolerance", "10%")

    def test_what_an_older_report_lacks_is_no_change(self) -> None:
        self.write("a.json", self.BEFORE)
        newer = json.loads(self.BEFORE)
        newer["audio"]["clipped"] = 500
        newer.update(tasks=[{"name": "main", "stack_bytes": 64}], causes=[{"cause": "masked"}],
                     energy={"asleep_seconds": 1})
        self.write("b.json", json.dumps(newer))
        for pair in (("a.json", "b.json"), ("b.json", "a.json")):
            result = self.tonebench(0, "compare", *pair)
            self.assertEqual(result.stdout, "")
            self.assertIn("a.json is from an older version", result.stderr)

    def test_what_is_no_report_exits_with_2(self) -> None:
        self.write("a.json", self.BEFORE)
        for text in ("", "{}", "[1]", "3", self.BEFORE[:-9], "[" * 100000,
                     self.BEFORE.replace("stk1000", "psoc4"), self.BEFORE.replace("400", '"400"'),
                     self.BEFORE.replace('"format": 1', '"format": 2')):
            self.write("b.json", text)
            self.assertRegex(self.tonebench(2, "compare", "a.json", "b.json").stderr,
                             r"^tonebench: .*b\.json.*; .*\n$")

    def test_real_reports(self) -> None:
        self.tonebench(0, *OVERLOAD[:-2], "--report", "a.json")
        self.tonebench(0, *OVERLOAD, "--report", "b.json")
        self.assertEqual(self.tonebench(0, "compare", "a.json", "a.json").stdout, "")
        self.assertRegex(self.tonebench(1, "compare", "a.json", "b.json").stdout,
                         "WORSE +audio.underruns +0 -> ")
        self.tonebench(0, "compare", "b.json", "a.json")


if __name__ == "__main__":
    unittest.main()
