"""Using the page "Your own table", on small tables whose rates can be worked out by hand."""

from browser import expect
from lesson.view import press

STANDARD = "age,people\n0-44,3\n45+,1\n"
# On that standard, North's rate is 0.75 × 100 + 0.25 × 2,000 = 575, and South's 150 + 750 = 900.
# The headings and the first age mean nothing to the reader, so they have to be pointed at.
ODD = """Ortsteil,Gruppe,x1,x2
North,young,10,10000
North,45+,100,5000
South,young,8,4000
South,45+,60,2000
<img src=x onerror=alert(1)>,young,1,1000
<img src=x onerror=alert(1)>,45+,1,1000
"""


def file(name, text):
    content = text if isinstance(text, bytes) else text.encode()
    return {"name": name, "mimeType": "text/plain", "buffer": content}


def give(page, *files, to="Choose one file or two"):
    page.get_by_label(to).set_input_files(list(files))
    settled(page)


def settled(page):
    expect(page.locator(".rs-result")).to_have_attribute("aria-busy", "false")


def choose(place, name, words):
    place.get_by_role("combobox", name=name, exact=True).select_option(label=words)


def enter(place, name, text):
    place.get_by_role("textbox", name=name).fill(text)
    place.get_by_role("textbox", name=name).press("Enter")


def sheet(page, name="Table"):
    return page.get_by_role("region", name=name, exact=True)


def rates(page):
    return page.get_by_role("group", name="The rates")


def row(page, name):
    return rates(page).get_by_role("row", name=name)


def with_own_standard(page):
    choose(page, "Standard", "A standard in a file of mine")
    give(page, file("weights.csv", STANDARD), to="Choose the standard’s file")


def point_at_odd(page):
    table = sheet(page)
    kinds = ["Group", "Age", "Events", "People"]
    choose(table, "Row 1", "Headings")
    for number, kind in enumerate(kinds, 1):
        choose(table, f"Column {number}", kind)
    enter(table, "The age “young” means", "0-44")
    page.get_by_role("checkbox", name="Ortsteil").check()


def download(page, button, folder):
    with page.expect_download() as started:
        press(page, button)
    path = folder / started.value.suggested_filename
    started.value.save_as(path)
    return path
