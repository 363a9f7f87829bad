"""Students work in a SCORM package, and the platform's report is graded to the same marks."""

import json
import random
import shutil

import pytest
from browser import expect
from lesson.access import serious, too_wide
from lesson.either_host import CODED, IN_CODE
from lesson.view import answer_everything, answered, box, checked, form, press
from publishing.learning_platform import packages, playing, saved
from publishing.visiting import drawn
from support import POST_TEST, cell_named, notebook, ratestd, save, worth

from ratestd_helpers import keys
from ratestd_helpers.authoring.versions import Retake
from ratestd_helpers.materials import UNITS, notebook_in

pytestmark = pytest.mark.slow
LESSON = UNITS[2]
FIRST, SECOND, THIRD, *_ = [each for each in keys.paper(LESSON).questions if each.points]
MOODLE = "/pluginfile.php/7/mod_scorm/content"


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    paths = packages(tmp_path_factory.mktemp("packages"), LESSON, POST_TEST, IN_CODE)
    return {path.stem: path for path in paths}


@pytest.fixture
def course(new_course, tmp_path):
    return shutil.copytree(new_course, tmp_path / "course")


def share(*questions, unit=LESSON):
    return round(100 * sum(each.points for each in questions) / worth(unit), 2)


def graded(platform, unit, course):
    collected = ratestd("collect", unit, platform.report(course.parent / "report.txt"), cwd=course)
    assert collected.returncode == 0, collected.stderr
    rows = json.loads(ratestd("grade", unit, "--json", cwd=course).stdout)
    return {row["student"][:3]: (row["status"], row["score"], row["notes"]) for row in rows}


def prose(words):
    draws = random.Random(1)
    letters = "abcdefghijklmnopqrstuvwxyzé"
    return " ".join("".join(draws.choices(letters, k=6)) for _ in range(words))


@pytest.mark.parametrize("runtime", ["scorm-again", "strict"])
def test_a_lesson_earns_full_marks_that_follow_the_student_and_are_graded_again(
    built, runtime, course
):
    with playing(built[LESSON], runtime) as platform:
        frame = platform.launch("ada")
        saved(frame)
        assert platform.score("ada") is None
        answered(frame, FIRST, "right")
        platform.wait_for(lambda: platform.score("ada") == share(FIRST))
        answer_everything(frame, keys.paper(LESSON), "right")
        frame.locator("textarea").fill('Same <b>weights</b> & "ages" 😀\nfor both.')
        saved(frame, "Saved: 100%")
        assert not too_wide(frame) and not serious(frame, "body")
        with platform.page.context.expect_page() as opened:
            press(frame, "More")
            frame.get_by_role("navigation").get_by_role("link", name="Glossary").click()
        expect(opened.value.get_by_role("heading", level=1)).to_have_text("Glossary")
        press(frame, "Save and close")
        expect(frame.get_by_text("Your work is saved.")).to_be_visible()
        assert platform.held["ada"]["cmi.core.lesson_status"] == "incomplete"

        frame = platform.launch("bob")
        expect(frame.locator("[data-verdict], input:checked")).to_have_count(0)
        expect(frame.locator("textarea")).to_be_empty()
        answered(frame, SECOND, "right")
        saved(frame, "Saved: ")

        frame = platform.launch("ada", platform.other_computer())
        expect(frame.locator("textarea")).to_have_value(
            'Same <b>weights</b> & "ages" 😀\nfor both.'
        )
        expect(form(frame, FIRST.id)).to_have_attribute("data-verdict", "right")
        expect(frame.get_by_text("You checked this earlier")).to_have_count(0)
        saved(frame, "Saved: 100%")
        platform.wait_for(lambda: platform.score("ada") == 100)
        assert graded(platform, LESSON, course) == {
            "ada": ("graded", worth(LESSON), []),
            "bob": ("graded", SECOND.points, []),
        }
    handed_in = notebook("submitted/ada@example.edu", LESSON, course)
    assert "<b>weights</b>" in cell_named(handed_in, "explain_method").source


def test_a_lost_commit_is_sent_again_and_two_computers_lose_nothing(built):
    with playing(built[LESSON], place=MOODLE) as platform:
        platform.loses_commits = True
        frame = platform.launch("ada")
        answered(frame, FIRST, "right")
        saved(frame, "Saved: ")
        frame = platform.launch("ada")  # and the platform has had nothing at all
        expect(frame.get_by_role("button", name="Start afresh")).to_be_visible()
        saved(frame, "Saved: ")
        platform.loses_commits = False
        platform.wait_for(lambda: platform.score("ada") == share(FIRST))

        platform.is_down = True
        answered(frame, SECOND, "right")
        expect(frame.get_by_role("alert")).to_contain_text("has not reached")
        platform.page.goto("about:blank")
        platform.page.wait_for_timeout(500)
        platform.is_down = False
        frame = platform.launch("ada", other := platform.other_computer())
        answered(frame, THIRD, "right")
        platform.wait_for(lambda: platform.score("ada") == share(FIRST, THIRD))
        other.close()

        platform.upload(built[LESSON])  # which gives it another address
        frame = platform.launch("ada")
        platform.wait_for(lambda: platform.score("ada") == share(FIRST, SECOND, THIRD))

        platform.page.goto("about:blank")
        platform.page.wait_for_timeout(500)
        platform.held.clear()  # the instructor deletes the attempt
        frame = platform.launch("ada")
        saved(frame)
        expect(frame.locator("[data-verdict], input:checked")).to_have_count(0)
        assert platform.score("ada") is None


def test_work_survives_an_update_that_removes_a_question_and_one_that_puts_it_back(
    built, course, tmp_path
):
    book = notebook("source", LESSON, course)
    gone = (FIRST.id, f"{FIRST.id}_answer")
    book.cells = [cell for cell in book.cells if cell.id not in gone]
    save(book, notebook_in(course / "source", LESSON))
    assert ratestd("release", LESSON, cwd=course).returncode == 0
    (shorter,) = packages(tmp_path, LESSON, cwd=course)
    with playing(built[LESSON], place=MOODLE) as platform:
        frame = platform.launch("ada")
        answered(frame, FIRST, "right")
        answered(frame, SECOND, "right")
        saved(frame, f"Saved: {share(FIRST, SECOND):.1f}")
        platform.upload(shorter)
        frame = platform.launch("ada")
        expect(form(frame, SECOND.id)).to_have_attribute("data-verdict", "right")
        left = round(100 * SECOND.points / (worth(LESSON) - FIRST.points), 2)
        platform.wait_for(lambda: platform.score("ada") == left)
        platform.page.goto("about:blank")
        platform.upload(built[LESSON])
        platform.launch("ada")
        platform.wait_for(lambda: platform.score("ada") == share(FIRST, SECOND))


def test_what_does_not_fit_is_said_and_costs_no_answer(built, course):
    with playing(built[LESSON]) as platform:
        frame = platform.launch("ada")
        frame.locator("textarea").fill(long := prose(1500))
        expect(frame.get_by_role("alert")).to_contain_text("the end of your writing")
        answer_everything(frame, keys.paper(LESSON), "right")
        saved(frame, "Partly saved: 100%")
        ((status, score, notes),) = graded(platform, LESSON, course).values()
        assert score == worth(LESSON) and "did not fit" in notes[0]
        platform.page.goto("about:blank")

        frame = platform.launch("ada", other := platform.other_computer())
        kept = frame.locator("textarea").input_value()
        assert kept.startswith(long[:1500]) and kept.endswith("into the learning platform.]")
        saved(frame, ".*100%")
        other.close()
        frame = platform.launch("ada")
        assert frame.locator("textarea").input_value().startswith(long)
        frame.locator("textarea").fill("Shorter.")
        saved(frame, "Saved: 100%")
        expect(frame.get_by_role("alert")).to_have_count(0)


def test_a_review_and_a_preview_write_nothing_and_a_lone_page_says_so(built, tmp_path):
    with playing(built[LESSON]) as platform:
        frame = platform.launch("ada")
        answered(frame, FIRST, "right")
        press(frame, "Save and close")
        expect(frame.get_by_text("Your work is saved.")).to_be_visible()
        commits = platform.commits
        frame = platform.launch("ada", mode="review")
        expect(form(frame, FIRST.id)).to_have_attribute("data-verdict", "right")
        expect(frame.locator("form[data-question] input:enabled")).to_have_count(0)
        frame = platform.launch("ada", mode="browse")
        expect(frame.get_by_role("alert")).to_contain_text("This is a preview")
        answered(frame, SECOND, "right")

        (page := platform.page).goto(platform.address + platform.launch_file)
        expect(drawn(page).get_by_role("alert")).to_contain_text("No learning platform was found")
        expect(page.locator("[data-verdict]")).to_have_count(0)
        answered(page, THIRD, "right")
        page.reload()
        expect(form(page, THIRD.id)).to_have_attribute("data-verdict", "right")
        with page.expect_download() as download:
            press(page, "Download to hand in")
        download.value.save_as(file := tmp_path / f"{LESSON}.ipynb")
        assert json.loads(ratestd("score", file, "--json").stdout)[0]["score"] == THIRD.points
        assert platform.commits == commits
        expect(platform.launch("ada").locator("[data-verdict]")).to_have_count(1)


@pytest.mark.parametrize("held, said", [("ratestd:2:eJw", "later"), ("ratestd:1:eJw", "be read")])
def test_a_state_that_cannot_be_read_is_not_written_over(built, held, said):
    with playing(built[LESSON]) as platform:
        platform.held["ada"]["cmi.suspend_data"] = held
        frame = platform.launch("ada")
        expect(frame.get_by_role("alert")).to_contain_text(said)
        press(form(frame, FIRST.id), "Hint")
        expect(frame.get_by_text("Hint 1 of")).to_be_visible()
        platform.launch("bob")
        assert platform.held["ada"]["cmi.suspend_data"] == held


def test_a_test_is_on_the_students_numbers_and_its_retake_follows_them(built, course):
    with playing(built[POST_TEST]) as platform:
        frame = platform.launch("ada", mode="browse")
        expect(frame.get_by_role("button", name="Finish")).to_have_count(0)
        frame = platform.launch("Adal")
        expect(box(frame, "version")).not_to_be_editable()
        press(frame, "Finish, and show my score")
        expect(frame.locator(".rs-score")).to_contain_text("Nothing is answered yet")
        first = keys.paper(POST_TEST, "adal").questions[:8]
        for question in first:
            answered(frame, question, "read")
        saved(frame)
        assert platform.score("Adal") is None
        press(frame, "Finish, and show my score")
        expect(frame.locator(".rs-score")).to_contain_text("Not marked yet")
        press(frame, "Finish, and show my score")
        expect(frame.locator(".rs-score")).to_contain_text("Mastery is 90")
        assert platform.score("Adal") == share(*first, unit=POST_TEST)

        frame.get_by_role("link", name="Take the test again").click()
        expect(box(frame, "version")).to_have_value(version := Retake.of_student("adal", 1).version)
        retake = keys.paper(POST_TEST, version)
        answered(frame, retake.questions[0], "read")
        press(frame, "Save and close")
        expect(frame.get_by_text("Your work is saved.")).to_be_visible()
        assert platform.held["Adal"]["cmi.core.lesson_status"] == "incomplete"

        frame = platform.launch("Adal", platform.other_computer())
        reworded = next(each for each in retake.questions if each.wording)
        expect(frame.locator("main")).to_contain_text(reworded.wording[:40])
        expect(form(frame, retake.questions[0].id)).to_have_attribute("data-verdict", "read")
        answer_everything(frame, retake, "read")
        press(frame, "Finish, and show my score")
        expect(frame.locator(".rs-score")).to_contain_text("100 of 100 points. That is mastery")
        frame.get_by_role("link", name="Attempt 1").click()
        expect(frame.locator(".rs-score")).to_contain_text("Mastery is 90")
        assert platform.held["Adal"]["cmi.core.lesson_status"] == "passed"
        assert graded(platform, POST_TEST, course) == {"Ada": ("graded", 100, [])}


def test_a_class_test_is_handed_in_once_and_shows_no_marks(course, tmp_path):
    assert ratestd("init", ".", "--login-versions", cwd=course).returncode == 0
    (package,) = packages(tmp_path, POST_TEST, cwd=course)
    with playing(package, place=MOODLE) as platform:
        frame = platform.launch("alovelace")
        second_tab = platform.launch("alovelace", platform.page.context.new_page())
        answer_everything(frame, keys.paper(POST_TEST, "alovelace"), "read")
        frame.get_by_role("button", name="Finish, and hand in").dblclick()
        platform.wait_for(lambda: platform.score("alovelace") == 100)
        for each in (frame, second_tab, platform.launch("alovelace", platform.other_computer())):
            expect(each.get_by_text("You handed this test in on")).to_be_visible()
            expect(each.locator("form[data-question] input:enabled")).to_have_count(0)
            assert "100%" not in (text := each.locator("body").inner_text())
            assert "of 100 points" not in text and "Take the test again" not in text
        assert platform.held["alovelace"]["cmi.core.lesson_status"] == "incomplete"
        assert graded(platform, POST_TEST, course) == {"alo": ("graded", 100, [])}


def test_an_answer_in_python_is_scored_and_keeps_its_points_elsewhere(built, course):
    question = keys.paper(IN_CODE).find(CODED)
    with playing(built[IN_CODE]) as platform:
        frame = platform.launch("ada")
        press(form(frame, CODED), "Answer in Python")
        frame.locator(".cm-content:visible", has_text=CODED).first.click()
        platform.page.keyboard.press("ControlOrMeta+a")
        platform.page.keyboard.insert_text(f"{CODED} = abs({question.answers[CODED].key})")
        checked(frame, CODED, "right")
        platform.wait_for(lambda: platform.score("ada") == share(question, unit=IN_CODE))
        platform.page.goto("about:blank")
        frame = platform.launch("ada", platform.other_computer())
        expect(form(frame, CODED)).to_have_attribute("data-verdict", "right")
        saved(frame, "Saved: ")
        assert graded(platform, IN_CODE, course) == {"ada": ("graded", question.points, [])}
