"""What the page's Python answers."""

import gzip
import json
import uuid
from base64 import b64encode

import pytest
from jupyter_server.serverapp import ServerApp

from ratestd_helpers.commands.own_table import opened, server
from ratestd_helpers.commands.own_table.replies import respond
from ratestd_helpers.commands.own_table.wording import in_words

TABLE = b"age,deaths,population\n0-44,-,1000\nelders,5,1000\n"


def described(content, name="table.csv", layout=None):
    file = {"role": "table", "id": uuid.uuid4().hex, "name": name}
    if content:
        file["content"] = b64encode(content).decode()
    request = {"action": "describe", "files": [file], "tables": {"table": {"layout": layout}}}
    return json.loads(respond(json.dumps(request)))


def test_a_file_is_asked_for_and_its_unread_labels_are_listed():
    assert described(None) == {"result": {"lacksFiles": True}}
    table = described(TABLE)["result"]["tables"]["table"]
    assert (table["rows"], table["unread"], table["marks"]) == (3, ["elders"], ["-"])


def test_a_files_name_is_never_a_path(tmp_path):
    assert described(TABLE, str(tmp_path / "table.csv"))["result"]["tables"]
    assert not list(tmp_path.iterdir())


def test_a_small_file_that_unpacks_to_too_many_rows_is_refused():
    packed = gzip.compress(b"0,1,2\n" * (opened.MOST_ROWS + 2))
    assert "`ratestd adjust`" in described(packed, "long.csv.gz")["problem"]


def test_a_mistyped_number_is_refused_beside_its_file():
    refusal = described(TABLE, layout={"columns": [], "years": "five"})["result"]["refusal"]
    assert refusal == {"text": "“Years of events” has to be a number above 0.", "place": "table"}


@pytest.mark.parametrize(
    ("message", "words"),
    [
        ("Name it in --by, not '--by'.", "Name it in “A rate for each”, not '--by'."),
        ("Name each with --sheet (sheet= in Python).", "Name each with “Sheet”."),
        ('Make the others "aside".', "Make the others “Not used”."),
        ("Say how many (years= in Python).", "Say how many, with “Years of events”"),
    ],
)
def test_a_message_names_controls_and_leaves_labels_alone(message, words):
    assert in_words(message).startswith(words)


def test_jupyter_takes_the_pages_handlers_without_a_warning(tmp_path):
    strict = ServerApp(
        root_dir=str(tmp_path),
        cookie_secret=b"secret",
        extra_services=[server.__name__],
        allow_unauthenticated_access=False,  # which makes the warning an error
    )
    strict.init_configurables()
    strict.init_event_logger()
    strict.init_webapp()
    assert server.__name__ in repr(strict.web_app.wildcard_router.rules)
