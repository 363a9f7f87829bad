"""A test that `ratestd new-unit` made is sat in a browser as the course's own are."""

import json

import pytest
from browser import expect
from lesson.view import answer_everything, answered, box, press
from own_tests import NAME, paper_on
from publishing.learning_platform import packages, playing
from support import ratestd

from ratestd_helpers.authoring.versions import Retake

pytestmark = pytest.mark.slow


def test_a_package_sends_its_mark_and_offers_a_retake_on_new_numbers(
    course_with_own_test, tmp_path
):
    course = course_with_own_test
    assert ratestd("init", ".", "--self-marking", cwd=course).returncode == 0
    (package,) = packages(tmp_path, NAME, cwd=course)
    with playing(package) as platform:
        frame = platform.launch("Adal")
        paper = paper_on(course, "adal")
        people = paper.tables[0]["at_risk"]
        expect(frame.get_by_role("cell", name=f"{people[0]:,}").first).to_be_visible()
        for question in paper.questions[:2]:
            answered(frame, question, "read")
        press(frame, "Finish, and show my score")
        expect(frame.locator(".rs-score")).to_contain_text("Not marked yet")
        press(frame, "Finish, and show my score")
        expect(frame.locator(".rs-score")).to_contain_text("20 of 100 points. Mastery is 90")
        assert platform.score("Adal") == 20

        frame.get_by_role("link", name="Take the test again").click()
        expect(box(frame, "version")).to_have_value(version := Retake.of_student("adal", 1).version)
        answer_everything(frame, paper_on(course, version), "read")
        press(frame, "Finish, and show my score")
        expect(frame.locator(".rs-score")).to_contain_text("100 of 100 points. That is mastery")
        platform.wait_for(lambda: platform.score("Adal") == 100)
        report = platform.report(tmp_path / "report.txt")
    assert ratestd("collect", NAME, report, cwd=course).returncode == 0
    (row,) = json.loads(ratestd("grade", NAME, "--json", cwd=course).stdout)
    assert (row["status"], row["score"], row["notes"]) == ("graded", 100, [])
