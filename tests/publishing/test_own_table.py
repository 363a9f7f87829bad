"""The page "Your own table" on the built site, where Python is in the browser."""

import io

import openpyxl
import pandas as pd
import pytest
from browser import expect
from own_table import pointing
from own_table.pointing import ODD, download, file, give, row
from publishing.visiting import PLACE, visiting

pytestmark = pytest.mark.slow


def test_a_workbook_gives_rates_and_reports_and_no_request_carries_it(site, tmp_path):
    book = io.BytesIO()
    pd.read_csv(io.StringIO(ODD)).to_excel(book, index=False)
    requests = []
    with visiting(site) as visit:
        page = visit.page
        page.goto(visit.address)
        assert not visit.fetched("table.")
        page.context.on("request", lambda request: requests.append(request))
        page.get_by_role("main").get_by_role("link", name="Your own table").click()
        expect(page.get_by_text("Your file never leaves your browser")).to_be_visible()
        give(page, file("private.xlsx", book.getvalue()))
        pointing.with_own_standard(page)
        pointing.point_at_odd(page)
        expect(row(page, "North")).to_contain_text("575.0")
        report = download(page, "Download the report", tmp_path).read_text(encoding="utf-8")
        assert "575" in report and "<figure>" in report
        assert openpyxl.load_workbook(download(page, "Download the workbook", tmp_path)).sheetnames

        # Every request, the worker's too, is for one of the site's own files and says nothing else.
        build = (site / PLACE / "ratestd" / "build.txt").read_text(encoding="utf-8")
        assert any("table.zip" in request.url for request in requests)
        for request in requests:
            path, _, query = request.url.partition("/course/")[2].partition("?")
            assert (request.method, request.post_data) == ("GET", None)
            assert (site / PLACE / path).is_file() and query in ("", build), request.url
