"""`ratestd paper`, from a roster to the text of its PDFs and on to the marks."""

import re
import shutil
import subprocess
from pathlib import Path

import nbformat
import pytest
from authoring.page import LESSON, TEST, UNIT, follow
from openpyxl import load_workbook
from support import save, typed_key
from term import Term

from ratestd_helpers import keys
from ratestd_helpers.authoring.versions import Retake
from ratestd_helpers.classroom.exams import contents
from ratestd_helpers.classroom.exams.printing import answers, typeset
from ratestd_helpers.classroom.publishing.publication import Publication
from ratestd_helpers.marking import Number, Status
from ratestd_helpers.materials import UNITS

POST_TEST = "05-post-test"
NAMES = {
    "ada": "Ada Lovelace",
    "zoe": '#panic("x") *Zoë* $x$ <b> @a \\ _O\'Fiel_ // `x`',
    "oli": "Ольга Ψ. Nguyễn",
}
NO_FONT = "\U00016ad0\U0001e4d0"  # Bassa Vah and Nag Mundari
OF_A_SCREEN = (
    r"(?i)python|slider|notebook|\bclick|\b(a|the) checks?\b|\btype\b|your prediction|Next:"
)
needs_poppler = pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs pdftotext")


class Folder(Term):
    """A folder to run commands in, with a roster."""

    def __init__(self, root, names=NAMES):
        self.root = root
        self.table("class.csv", [["login", "name"], *map(list, names.items())])

    def print(self, unit, *options):
        return self.run("paper", unit, "--roster", "class.csv", *options)

    def pages(self, file="papers/papers.pdf"):
        command = ["pdftotext", "-layout", "-enc", "UTF-8", self.root / file, "-"]
        return subprocess.check_output(command).decode().split("\f")[:-1]

    def versions(self, folder="papers"):
        rows = list(load_workbook(self.root / folder / "answers.xlsx")["Answers"].values)[1:]
        return {login or name: version for login, name, version, *_ in rows}

    def type_in(self, typed):
        book = load_workbook(path := self.root / "papers" / "answers.xlsx")
        for heading, first, *_ in book["Answers"].iter_cols():
            first.value = typed.get(heading.value.rpartition("[")[2][:-1], first.value)
        book.save(path)
        return path


def _right(version):
    return {name: text.strip('"') for name, text in typed_key(POST_TEST, version).items()}


@pytest.fixture(scope="module")
def printed(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("papers"))
    folder.print("05", "--spares", "1", "--large-print", "ZOE", "--title", "#Exam *1*")
    return folder


@pytest.mark.parametrize("unit", UNITS)
def test_a_unit_keeps_all_its_points_and_says_nothing_of_a_screen(unit):
    made = contents.Exam(Publication.of(Path(), [unit]), unit).on()
    worth = [each for each in keys.paper(unit).questions if each.points]
    assert [each.question.id for each in made.questions] == [each.id for each in worth]
    assert [each.written for each in made.writing] == list(keys.paper(unit).written)
    assert all(each.wording for each in [*made.questions, *made.writing])
    words = [getattr(each, "markdown", getattr(each, "wording", "")) for each in made.blocks]
    assert not re.findall(OF_A_SCREEN, "\n".join(words))


@needs_poppler
def test_each_paper_has_whole_sheets_and_each_page_says_whose_it_is(printed):
    pages = iter(printed.pages())
    for login, version in printed.versions().items():
        first = next(pages)
        count = int(re.search(r"page 1 of (\d+)", first)[1])
        own = [first, *(next(pages) for _ in range(count - 1))]
        assert count % 2 == 0 and (count > 16) == (login == "zoe") and "#Exam *1*" in first
        assert "UMAP Unit 330" in " ".join(first.split()) and "Question 6c" in "".join(own[-2:])
        for number, page in enumerate(own, 1):
            assert f"page {number} of {count}" in page
            assert NAMES.get(login, "Name:") in page and login in page and version in page
        (worksheet,) = (page for page in own if "Question 5b" in page)
        assert len(re.findall(r"Birth order \d", worksheet)) == 10
        counts = keys.tables(POST_TEST, version)["state"]["at_risk"]
        assert all(f"{each:,.0f}" in "".join(own) for each in counts)
    assert next(pages, None) is None
    assert len(set(printed.versions().values())) == 4


@needs_poppler
def test_a_key_has_the_working_and_the_mistakes_of_its_own_version(printed):
    for version in printed.versions().values():
        pages = [page for page in printed.pages("papers/keys.pdf") if f"version {version}" in page]
        rate = keys.paper(POST_TEST, version).kinds["a_adjusted"]
        (crude,) = (each.values[0] for each in rate.mistakes if each.name == "crude rate")
        assert len(pages) <= 2 and rate.sums[-1] in "".join(pages)
        assert f"crude rate {round(crude, 2):g}" in "".join(pages)


@pytest.mark.parametrize("unit", [POST_TEST, "08-small-numbers", "10-rates-over-time"])
def test_what_a_key_accepts_is_judged_right(unit):
    paper = keys.paper(unit, "ada")
    for name, kind in paper.kinds.items():
        if isinstance(kind, Number):
            for number in re.split(", or | to ", answers.accepted(kind)):
                assert paper.judge(name, {name: number}).status is Status.RIGHT, (name, number)


@needs_poppler
def test_a_lesson_is_printed_on_letter_and_a_name_without_a_font_is_reported(tmp_path):
    if not typeset.without_a_font([NO_FONT]):
        pytest.skip("this computer has a font for those letters")
    folder = Folder(tmp_path, {"007": "Ada", "li": NO_FONT, "cy": "Cy"})
    options = ["--size", "Letter", "--spares", "0", "--only", "007", "li"]
    assert "the name of li." in folder.print("02", *options)
    text = "".join(folder.pages())
    assert text.count("Write your name:") == 1 and text.count("∑") == 4
    assert b"/MediaBox[0 0 612 792]" in (tmp_path / "papers/papers.pdf").read_bytes()


def test_the_font_for_formulas_does_not_count_as_one_for_a_name(monkeypatch):
    typst = pytest.importorskip("typst")
    monkeypatch.setattr(typeset, "_fonts", lambda _: typst.Fonts(include_system_fonts=False))
    monkeypatch.setattr(typeset, "_can_show", typeset._can_show.__wrapped__)
    assert typeset.without_a_font(["Zoë", "प्रिया शर्मा", "∑"]) == {"प्रिया शर्मा"}


def test_typing_is_never_overwritten(tmp_path):
    folder = Folder(tmp_path, {"ada": "Ada"})
    folder.print("05", "--spares", "0")
    assert folder.versions() == {"ada": Retake.of_student("ada", 1).version}
    folder.print("05", "--spares", "0", "--resit")  # a blank sheet may go
    assert folder.versions() == {"ada": Retake.of_student("ada", 2).version}
    folder.type_in({"a_young": "36"})
    before = {path: path.read_bytes() for path in (tmp_path / "papers").iterdir()}
    assert "typed into" in folder.refused("paper", "05", "--roster", "class.csv")
    assert {path: path.read_bytes() for path in before} == before
    assert "left as it is" in folder.print("05", "--spares", "0", "--resit")
    assert {path: path.read_bytes() for path in before} == before


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ([], "--roster FILE"),
        (["--roster", "class.csv", "--only", "adda"], "no student called 'adda'"),
        (["--roster", "class.csv", "--number", "1000"], "1 to 999"),
        (["--roster", "class.csv", "--failed"], "in your course folder"),
        (["--roster", "class.csv", "-o", "class.csv"], "is a file"),
    ],
)
def test_a_mistake_in_the_command_is_named(tmp_path, options, said):
    assert said in Folder(tmp_path).refused("paper", "05", *options)


@needs_poppler
@pytest.mark.slow
def test_an_instructors_own_questions_are_printed_and_marked_and_resat(new_course, tmp_path):
    course = Folder(shutil.copytree(new_course, tmp_path / "course"), {"ada": "Ada", "bo": "Bo"})
    for title in (LESSON, TEST, UNIT):
        path, release = follow(title, course.root)
        if title == UNIT:
            book = nbformat.read(path, as_version=4)
            table = 'import pandas as pd\npd.DataFrame({"Invited": [4321]})'
            book.cells.insert(1, nbformat.v4.new_code_cell(table))
            save(book, path)
        course.run(*release)
    course.print("screening", "-o", "own")
    assert re.search(r"(?s)4321.*What is age.*A confounder", course.pages("own/papers.pdf")[0])

    course.print("05", "--spares", "1")
    first = course.versions()
    assert "".join(course.pages()).count("7200 ") == 3
    assert "unweighted mean 22.08" in " ".join("".join(course.pages("papers/keys.pdf")).split())
    right = _right(first["ada"])
    course.run("collect", "05", course.type_in(right | {"ward_rate": "54/8"}))
    course.run("grade", "05")
    course.run("export", "05", "-o", "marks.csv")
    assert ",ada,Ada,,graded,103,103," in (course.root / "marks.csv").read_text("utf-8-sig")

    assert "Nobody on the roster" in course.print("05", "--failed", "-o", "resit")
    for _ in range(2):
        course.print("05", "--resit", "--only", "ada", "--spares", "1", "-o", "resit")
        again = course.versions("resit")
        assert again["ada"] == Retake.of_student("ada", 2).version
        assert len(again) == 2 and not {*again.values()} & {*first.values()}


@pytest.mark.slow
def test_a_resit_is_printed_for_those_who_failed_or_were_absent(new_course, tmp_path):
    names = {"ada": "Ada", "bo": "Bo", "cy": "Cy"}
    course = Folder(shutil.copytree(new_course, tmp_path / "course"), names)
    course.print("05", "--spares", "0")
    book = load_workbook(sheet := course.type_in(_right(course.versions()["ada"])))
    book["Answers"]["D3"] = "-"  # Bo's script is empty, and Cy did not come
    book.save(sheet)
    course.run("collect", "05", sheet)
    assert "ratestd grade" in course.refused("paper", "05", "--roster", "class.csv", "--failed")
    course.run("grade", "05")
    for options, logins in [
        (["--failed"], ["bo"]),
        (["--absent"], ["cy"]),
        (["--failed", "--absent"], ["bo", "cy"]),
    ]:
        assert "--resit" in course.print("05", *options, "--spares", "0", "-o", "resit")
        assert course.versions("resit") == {s: Retake.of_student(s, 2).version for s in logins}
