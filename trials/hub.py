"""Follow docs/jupyterhub.md, and take a student from fetch to feedback: python trials/hub.py

It adds accounts, a database and files under /opt, /srv and /etc, and leaves them there. Run it as
root, on a machine that can be thrown away. It then measures the memory of 20 learners at once.
"""

import contextlib
import os
import re
import secrets
import shutil
import signal
import subprocess
import time
from pathlib import Path
from urllib.request import urlopen

import psutil
from playwright.sync_api import Browser, Page, expect, sync_playwright

from ratestd_helpers.materials import ROOT

UNIT, HUB, LEARNERS = "02-direct-rate", "http://127.0.0.1:8000", 20
PASSWORD = secrets.token_hex(12)
GUIDE = (ROOT / "docs" / "jupyterhub.md").read_text(encoding="utf-8")
INSTALL, TEACHER, STUDENT, START, RELEASE, GRADE = re.findall(r"```sh\n(.*?)```", GUIDE, re.DOTALL)


def as_root(commands: str) -> None:
    subprocess.run(["bash", "-ec", commands], cwd=ROOT, check=True, stdout=subprocess.DEVNULL)


def as_user(login: str, commands: str, check: bool = True) -> subprocess.CompletedProcess[str]:
    commands = f"set -e; PATH=/opt/ratestd/bin:$PATH\n{commands}"
    command = ["runuser", "-l", login, "-s", "/bin/bash", "-c", commands]
    done = subprocess.run(command, capture_output=True, encoding="utf-8")
    assert not (check and done.returncode), done.stderr
    return done


def enrol(login: str) -> None:
    as_root(STUDENT.replace("ada", login))
    subprocess.run(["chpasswd"], input=f"{login}:{PASSWORD}", encoding="ascii", check=True)


def sign_in(browser: Browser, login: str) -> Page:
    page = browser.new_page()
    page.set_default_timeout(60_000)
    page.goto(f"{HUB}/hub/login")
    page.locator("[name=username]").fill(login)
    page.locator("[name=password]").fill(PASSWORD)
    page.keyboard.press("Enter")
    page.wait_for_url(f"**/user/{login}/lab*")
    return page


def assignment_list(page: Page, button: str) -> None:
    page.get_by_role("menuitem", name="Nbgrader").click()
    page.locator(".lm-Menu").get_by_text("Assignment List").click()
    page.get_by_role("button", name=button, exact=True).click()


def answer(page: Page, login: str) -> None:
    page.goto(f"{HUB}/user/{login}/lab/tree/{UNIT}/{UNIT}.ipynb")
    form = page.locator('form[data-question="arizona_55_64"]')
    form.locator("input").fill("92,650 × 0.0175")
    page.keyboard.press("Enter")
    expect(form).to_have_attribute("data-verdict", "right")
    expect(page.get_by_text("Saved", exact=True)).to_be_visible()


def from_fetch_to_feedback(browser: Browser) -> None:
    page = sign_in(browser, "ada")
    assignment_list(page, "Fetch")
    expect(page.get_by_role("button", name="Submit", exact=True)).to_be_visible()
    answer(page, "ada")
    page.get_by_role("button", name="Notebook view").click()
    assignment_list(page, "Submit")
    expect(page.get_by_role("button", name="Fetch Feedback")).to_be_visible()
    as_user("teacher", f"cd course\n{GRADE}")
    stored = as_user("teacher", "psql gradebook -Atc 'select sum(auto_score) from grade'").stdout
    assert float(stored) == 1, stored
    page.get_by_role("button", name="Fetch Feedback").click()
    expect(page.get_by_text("view feedback")).to_be_visible()
    (feedback,) = Path("/home/ada", UNIT, "feedback").glob("*/*.html")
    assert "92,650 × 0.0175" in feedback.read_text(encoding="utf-8")
    page.close()
    print("A student went from fetch to feedback, and the point is in PostgreSQL.")


def nothing_else_can_be_read() -> None:
    bundled = "/opt/ratestd/lib/python3*/site-packages/ratestd_helpers/bundled"
    as_user("s01", f"ls {bundled}/release")
    for command in (
        f"ls {bundled}/source",
        "ls /home/teacher/course/source",
        "ls /home/ada",
        "ls /srv/exchange/ratestd/inbound",
        "ls /srv/exchange/ratestd/feedback",
        "psql gradebook -c 'select * from grade'",
    ):
        assert as_user("s01", command, check=False).returncode, command
    print("A student cannot read the masters, the gradebook or another's work.")


def memory(browser: Browser, logins: list[str]) -> None:
    for login in logins:
        as_user(login, f"nbgrader fetch_assignment {UNIT}")
        answer(page := sign_in(browser, login), login)
        page.close()
    own = [p for p in psutil.process_iter(["username"]) if p.info["username"] in logins]
    used = [process.memory_full_info() for process in own]
    pss, rss = (sum(getattr(each, kind) for each in used) / len(logins) for kind in ("pss", "rss"))
    print(f"With {len(logins)} at once, a learner's {len(own) / len(logins):g} processes hold")
    print(f"{pss / 1e6:.0f} MB with libraries shared, and {rss / 1e6:.0f} MB without.")


def main() -> None:
    as_root(INSTALL)
    as_root(TEACHER)
    logins = [f"s{number + 1:02}" for number in range(LEARNERS)]
    for login in ["ada", *logins]:
        enrol(login)
    as_user("teacher", f"cd course\n{RELEASE}")
    expect.set_options(timeout=60_000)
    log = Path("/srv/jupyterhub/log").open("wb")  # noqa: SIM115
    hub = subprocess.Popen(["bash", "-c", START], stdout=log, stderr=log, start_new_session=True)
    try:
        for _ in range(120):
            with contextlib.suppress(OSError), urlopen(f"{HUB}/hub/api"):
                break
            time.sleep(0.5)
        with sync_playwright() as playwright:
            browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
            from_fetch_to_feedback(browser)
            nothing_else_can_be_read()
            memory(browser, logins)
    finally:
        os.killpg(hub.pid, signal.SIGTERM)
        hub.wait()


if __name__ == "__main__":
    main()
