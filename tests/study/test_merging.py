"""Two devices' work is joined box by box and attempt by attempt, and nothing of either is lost."""

import json
import random
import re
from dataclasses import asdict

import pytest
from support import POST_TEST, ROOT

from ratestd_helpers.formats import notebooks
from ratestd_helpers.materials import notebook_in
from ratestd_helpers.study import attempts, merging, saved_work
from ratestd_helpers.study.standing import Attempt
from ratestd_helpers.study.workspace import Workspace

CASES = json.loads((ROOT / "tests" / "values" / "merged_cells.json").read_text(encoding="utf-8"))
LESSON = "02-direct-rate"
BOXES = {
    LESSON: ("arizona_worksheet_answer", ["arizona_under_1", "arizona_1_4", "arizona_total"]),
    POST_TEST: ("test_3a_answer", ["a_young", "a_total"]),
}
MARK = re.compile(r"m\d+m")


@pytest.mark.parametrize("case", CASES, ids=[each["case"] for each in CASES])
def test_two_copies_of_a_cell_are_joined_as_on_the_site(case):
    metadata = {} if case["kind"] == "added" else {"nbgrader": {"grade_id": "q", "solution": True}}
    kind = "markdown" if case["kind"] == "writing" else "code"
    here, opened = (
        {"cells": [{"id": "q", "cell_type": kind, "source": case[side], "metadata": metadata}]}
        for side in ("here", "opened")
    )
    (cell,) = merging.merged(here, opened, True, "given".__eq__)["cells"]
    assert (cell["source"], merging.rivals_in(cell)) == (case["result"], case["rivals"])


class Device:
    def __init__(self, folder):
        self.workspace = Workspace(folder)
        self.workspace.prepare()
        self.kept, self.scores = set(), set()

    def work(self, draw, number):
        """Type a mark somewhere. Whatever it replaces, the learner has taken away."""
        unit, mark = draw.choice([*BOXES]), f"m{number}m"
        path = notebook_in(self.workspace.folder, unit)
        book = notebooks.read(path)
        cells, before = merging.by_key(book), json.dumps(book)
        name, boxes = BOXES[unit]
        what = draw.choice(["box", "box", "cell", "other"])
        if what == "cell":
            own = {"id": f"own-{number}", "cell_type": "code", "metadata": {}}
            book["cells"].insert(5, own | {"source": f"print('{mark}')", "outputs": []})
        elif what == "other" and unit == LESSON:
            cells["explain_method"]["source"] = mark
        else:
            box = draw.choice(boxes)
            typed = f'{box} = rs.typed("{mark}")'
            cells[name]["source"] = re.sub(rf"(?m)^{box} = .*", typed, cells[name]["source"])
        if what == "other" and unit == POST_TEST:
            cells["version"]["source"] = f'version = "{(version := draw.choice("ab"))}"'
            place, free = attempts.next_free(path.parent / "attempts", f"{unit}-attempt")
            # A browser writes a whole score without its point.
            told = {"format": 1, **asdict(Attempt(place, version, number, False, ""))}
            notebooks.write(free, book | {"metadata": {attempts.KEY: told}})
            self.scores.add(number)
        notebooks.write(path, book)
        self.kept -= {*MARK.findall(before)} - {*MARK.findall(json.dumps(book))}
        self.kept.add(mark)

    def open_saved_work(self, other):
        saved_work.unpack(saved_work.pack(other.workspace), self.workspace)
        self.kept |= other.kept
        self.scores |= other.scores


@pytest.mark.parametrize("seed", range(4))
def test_devices_that_work_and_swap_their_files_at_random_lose_nothing(seed, tmp_path):
    draw = random.Random(seed)
    devices = [Device(tmp_path / name) for name in "abc"]
    for number in range(40):
        own, other = draw.choices(devices, k=2)
        if draw.random() < 0.3:
            own.open_saved_work(other)
        else:
            own.work(draw, number)
        folder = own.workspace.folder
        paths = [path for unit in BOXES for path in (folder / unit).glob("*.ipynb")]
        assert own.kept <= {*MARK.findall("".join(path.read_text("utf-8") for path in paths))}
        made = attempts.attempts(folder / POST_TEST, POST_TEST)
        assert sorted(each.score for each in made) == sorted(own.scores)
