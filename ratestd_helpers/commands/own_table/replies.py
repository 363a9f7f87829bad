"""The page's one way into Python, on the site and in an installed copy. Both ways it is JSON."""

import json
from base64 import b64encode
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path

from ...data import STANDARDS, datasets, example_file
from ...data.files import layout_file, reading
from ...data.files.layout import Layout
from ...errors import BadOption, RatestdError
from ...formats.notebooks import Json
from . import grids, opened
from .wording import in_words, is_about_choices

Paths = Mapping[str, Path]  # by each file's role, which is its name in a layout
EXAMPLE = "denmark_deaths.csv"


def respond(text: str) -> str:
    """Carry out one request."""
    request = json.loads(text)
    try:
        with opened.on_disk(request["files"]) as paths:
            return json.dumps({"result": _ACTIONS[request["action"]](request, paths)})
    except opened.NotHeld:
        return json.dumps({"result": {"lacksFiles": True}})
    except RatestdError as problem:
        return json.dumps({"problem": in_words(str(problem))})


def _layout_in(tables: Mapping[str, Json]) -> Layout:
    stated = {role: each["layout"] for role, each in tables.items() if each.get("layout")}
    return layout_file.from_dict({"format": layout_file.FORMAT, "tables": stated}, "the layout")


def _refusal(problem: RatestdError, place: str) -> Json:
    return {"text": in_words(str(problem)), "place": place}


def _describe(request: Json, paths: Paths) -> Json:
    """Each file's layout and labels, and the first thing that stops one from being read."""
    names = datasets().set_index("name")["content"]
    reply: Json = {"tables": {}, "standards": [[name, names[name]] for name in STANDARDS]}
    for file in request["files"]:
        role = file["role"]
        told = request["tables"][role]
        try:
            own = grids.options_by_role(paths, _layout_in({role: told}))[role]
            if not told.get("layout"):
                own = replace(own, sheets=told.get("sheets", ()), encoding=told.get("encoding"))
            made = reading.layout_of(paths[role], own)
            described = grids.description(made, grids.cells(paths[role], file["id"], made.layout))
            reply["tables"][role] = described
            described |= grids.labels(made, own)
        except RatestdError as problem:
            reply.setdefault("refusal", _refusal(problem, role))
        else:
            if role == "table":
                reply["groups"] = grids.groups(described["labels"], made.layout)
    return reply


def _cells(request: Json, paths: Paths) -> Json:
    (file,) = request["files"]
    told = request["layout"]
    how = {key: told[key] for key in ("sheets", "encoding", "separator") if key in told}
    layout = _layout_in({"table": {"layout": how | {"columns": []}}})["table"]
    sheet = grids.cells(paths[file["role"]], file["id"], layout)
    rows = range(request["top"], request["top"] + request["rows"])
    columns = range(request["left"], request["left"] + request["columns"])
    return {"cells": grids.window(sheet, rows, columns)}


def _order(request: Json, paths: Paths) -> Json:
    """Whether the first of two files is the likelier to hold the people."""
    first, second = map(grids.holds_people, paths.values())
    return {"isSwapped": first > second}


def _rates(request: Json, paths: Paths) -> Json:
    from . import results

    try:
        adjusted = results.adjusted(paths, _layout_in(request["tables"]), request["choices"])
        return {"blocks": results.blocks(adjusted)}
    except RatestdError as problem:
        return {"refusal": _refusal(problem, _place_of(problem, paths))}


def _place_of(problem: RatestdError, paths: Paths) -> str:
    """Where on the page a refusal is to be corrected: at the file that it names first."""
    said = str(problem)
    if isinstance(problem, BadOption) or is_about_choices(said):
        return "choices"
    named = [role for role, path in paths.items() if path.name in said]
    return min(named, key=lambda role: said.index(paths[role].name), default="table")


def _download(request: Json, paths: Paths) -> Json:
    layout = _layout_in(request["tables"])
    stem = paths["table"].stem
    if request["kind"] == "layout":
        return _file(f"{stem}-layout.json", layout_file.as_json(layout).encode("utf-8"))
    from ..analysis import web_page, workbook
    from . import results

    adjusted = results.adjusted(paths, layout, request["choices"])
    if request["kind"] == "workbook":
        return _file(f"{stem}-rates.xlsx", workbook.as_bytes(adjusted))
    return _file(f"{stem}-rates.html", web_page.as_bytes(adjusted))


def _file(name: str, content: bytes) -> Json:
    return {"name": name, "content": b64encode(content).decode("ascii")}


def _saved_layout(request: Json, paths: Paths) -> Json:
    tables: Json = layout_file.as_dict(layout_file.load(paths["layout"]))["tables"]
    return tables


def _example(request: Json, paths: Paths) -> Json:
    choices = {"basis": "esp2013", "by": ["Year", "Sex"], "strata": [], "against": ""}
    return _file(EXAMPLE, example_file(EXAMPLE).read_bytes()) | {"choices": choices}


_ACTIONS: dict[str, Callable[[Json, Paths], Json]] = {
    "order": _order,
    "describe": _describe,
    "cells": _cells,
    "rates": _rates,
    "download": _download,
    "layout": _saved_layout,
    "example": _example,
}
