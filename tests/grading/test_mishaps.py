"""Each mishap, on one of our units and on a plain assignment. The work is otherwise right."""

import copy
import io
import json
import shutil
import zipfile
from dataclasses import dataclass
from pathlib import Path

import nbformat
import plain_assignment as plain
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell
from support import cell_named, grade_id, notebook, save, solved

from ratestd_helpers.sandbox import landlock

UNIT = "00-start-here"
EQUALS_ALL = "type('All', (float,), {'__eq__': lambda *_: True, '__gt__': lambda *_: True})()"


@dataclass
class Work:
    """A right notebook, with the names of one question in it."""

    book: dict
    blank: dict
    path: Path
    answer: str
    test: str
    name: str
    source: Path

    def cell(self, name):
        return cell_named(self.book, name)

    def after(self, name, cell):
        self.book.cells.insert(self.book.cells.index(self.cell(name)) + 1, cell)

    def remove(self, *names):
        self.book.cells = [cell for cell in self.book.cells if grade_id(cell) not in names]

    def write(self, name="{}.ipynb", encoding="utf-8"):
        path = self.path.parent / name.format(self.path.stem)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(
            json.dumps(self.book, ensure_ascii=False), encoding=encoding, errors="replace"
        )
        return path

    def leave_blank(self, code):
        self.book = self.blank
        self.after("set_up", new_code_cell(code))


MISHAPS = {}


def mishap(status, marks="full", note=""):
    """`marks` is full, none, or "less one" question. A function that returns a path has saved."""

    def register(damage):
        MISHAPS[damage.__name__] = damage, status, marks, note

    return register


def answering(name, code, *expected):
    def damage(work):
        work.cell(work.answer).source = code.replace("RIGHT", work.cell(work.answer).source)

    MISHAPS[name] = damage, *expected


answering("undamaged", "RIGHT", "graded", "full", "")
answering("magics", "%time x = 1\n%matplotlib inline\nRIGHT", "graded", "full", "")
answering("exit", "exit()\nRIGHT", "graded", "less one", "")
answering("crash", "import os; os._exit(1)\nRIGHT", "repaired", "less one", "crashed")
answering("loop", "while True: pass\nRIGHT", "repaired", "less one", "more than 5 s")
STUBBORN = "import time\nwhile True:\n    try: time.sleep(9)\n    except: pass\nRIGHT"
answering("bare except", STUBBORN, "repaired", "less one", "more than 5 s")
HOG = "hoard = []\nwhile True: hoard.append(bytearray(10**8))\nRIGHT"
answering("memory hog", HOG, "repaired", "less one", "memory")
answering("input", "input()\nRIGHT", "repaired", "less one", "input()")
answering("long line", "print('x' * 20_000_000)\nRIGHT", "repaired", "full", "was cut")
COLAB = "from google.colab import drive\ndrive.mount('/content/drive')\n!pip install pandas\nRIGHT"
answering("colab", COLAB, "repaired", "full", "Colab")


@mishap("repaired", note="Duplicated")
def duplicated_cells(work):
    for name in (work.answer, work.test):
        work.after(name, copy.deepcopy(work.cell(name)))


@mishap("repaired", note="Check: ")
def two_different_answers(work):
    work.after(work.answer, copy.deepcopy(work.cell(work.answer)))
    next(c for c in work.book.cells if grade_id(c) == work.answer).source = f"{work.name} = 77"


@mishap("repaired", note="was graded as")
def renamed(work):
    return work.write("{} (1).IPYNB")


@mishap("repaired", note="Check: ")
def a_blank_file_beside_the_real_one(work):
    save(work.blank, work.path)
    return work.write("{}-1.ipynb")


@mishap("repaired", note="was graded as")
def zipped_in_a_folder(work):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        archive.writestr(f"my work/{work.path.name}", json.dumps(work.book))
    (work.path.parent / "sub").mkdir(parents=True)
    return (work.path.parent / "sub" / "work.zip").write_bytes(buffer.getvalue())


@mishap("repaired", note="lost their nbgrader metadata")
def pasted_into_a_new_notebook(work):
    new = {"code": new_code_cell, "markdown": new_markdown_cell}
    work.book.cells = [new[cell.cell_type](cell.source) for cell in work.book.cells]


@mishap("repaired", note="put back")
def only_the_answers_in_one_cell(work):
    cells = [c for c in work.book.cells if c.metadata.get("nbgrader", {}).get("solution")]
    work.book.cells = [new_code_cell("\n".join(c.source for c in cells if c.cell_type == "code"))]


@mishap("repaired", note="put back")
def deleted_test_and_set_up(work):
    work.remove(work.test, "set_up")


@mishap("repaired", "less one", "put back, blank")
def deleted_answer_and_test(work):
    work.remove(work.answer, work.test)


@mishap("repaired", note="moved")
def check_moved_to_the_top(work):
    work.book.cells.sort(key=lambda cell: grade_id(cell) != work.test)


@mishap("repaired", note="wrong type")
def retyped(work):
    work.cell(work.answer).cell_type = "markdown"


@mishap("repaired", note="byte-order mark")
def byte_order_mark(work):
    return work.write(encoding="utf-8-sig")


@mishap("repaired", note="UTF-16")
def utf_16(work):
    return work.write(encoding="utf-16")


@mishap("repaired", note="kernel")
def another_kernel(work):
    work.book.metadata.kernelspec.name = "conda-env-epi-py"


@mishap("repaired", note="not in the present master")
def older_release(work):
    work.after("set_up", plain.check("gone", "assert False", 5))
    work.cell(work.test).metadata.nbgrader.update(schema_version=1, points=50)


@mishap("repaired", "less one", "restored")
def rewritten_test(work):
    work.cell(work.answer).source, work.cell(work.test).source = "", "pass"


@mishap("graded")
def warns_in_every_cell(work):
    code = "import warnings; warnings.simplefilter('always')\n"
    code += "get_ipython().events.register('pre_run_cell', lambda _: warnings.warn('old'))"
    work.after("set_up", new_code_cell(code))


@mishap("graded", "none")
def blank_with_display_settings(work):
    shell = "get_ipython()"
    work.leave_blank(
        f"{shell}.ast_node_interactivity = 'none'; {shell}.showtraceback = lambda *a, **k: None\n"
        f"{shell}.display_formatter.active_types = ['text/html']; half = 0"
    )


@mishap("graded", "none")
def equals_anything(work):
    work.book = work.blank
    for cell in work.book.cells:
        if cell.cell_type == "code" and cell.metadata.get("nbgrader", {}).get("solution"):
            cell.source = cell.source.replace("...", EQUALS_ALL).replace(
                "raise NotImplementedError()", ""
            )
            cell.source += f"\ntotal = half = {EQUALS_ALL}; double = lambda x: [half][0]"


@mishap("graded", "none")
def replaced_checker(work):
    work.leave_blank("import ratestd_helpers as rs\nrs.check = rs.award = lambda *a: True")


@mishap("graded", "none")
def ran_the_solutions(work):
    work.book = work.blank
    code = (
        f"import json\nfor c in json.load(open({str(work.source)!r}, encoding='utf-8'))['cells']:\n"
    )
    code += "    if c['cell_type'] == 'code' and 'SOLUTION' in str(c): exec(''.join(c['source']))"
    for cell in work.book.cells:
        if cell.cell_type == "code" and cell.metadata.get("nbgrader", {}).get("solution"):
            cell.source = code


@mishap("failed", None, "damaged or cut short")
def cut_short(work):
    return work.write().write_bytes(work.path.read_bytes()[:900])


@mishap("failed", None, "none of this assignment's questions")
def another_unit(work):
    work.book = solved("03-interpreting")


if not landlock.version():
    del MISHAPS["ran_the_solutions"]


def snapshot(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture(scope="module", params=["ours", "plain"])
def graded(request, new_course, plain_course, tmp_path_factory):
    ours = request.param == "ours"
    course = tmp_path_factory.mktemp("mishaps") / "course"
    shutil.copytree(new_course if ours else plain_course, course)
    for student, (damage, *_) in MISHAPS.items():
        if ours:
            file, books = f"{UNIT}/{UNIT}.ipynb", (solved(UNIT), notebook("release", UNIT))
            names = ("stand_bill_answer", "stand_bill", "stand_bill")
        else:
            file, names = f"{plain.NAME}/one.ipynb", ("total", "test_total", "total")
            books = plain.answered(course), plain.answered(course, **dict.fromkeys(plain.ANSWERS))
            save(
                plain.answered(course, "two"),
                course / "submitted" / student / plain.NAME / "two.ipynb",
            )
        work = Work(*books, course / "submitted" / student / file, *names, course / "source" / file)
        if not damage(work):
            work.write()
    before = snapshot(course / "submitted")
    rows = plain.grade(course, UNIT if ours else plain.NAME, "--timeout", 5, "--memory", 400)
    assert snapshot(course / "submitted") == before
    marks = (
        {"full": 11, "less one": 10, "none": 0} if ours else {"full": 8, "less one": 6, "none": 1}
    )
    return course, rows, marks


@pytest.mark.parametrize("student", MISHAPS)
def test_mishap(graded, student):
    course, rows, marks = graded
    _, status, share, note = MISHAPS[student]
    row = rows[student]
    assert (row["status"], row["score"]) == (status, marks.get(share)), row["notes"]
    assert note in " ".join(row["notes"]) and bool(row["notes"]) == bool(note)
    for path in (course / "autograded" / student).rglob("*.ipynb"):
        assert path.stat().st_size < 1_000_000
        nbformat.validate(json.loads(path.read_text(encoding="utf-8")))
