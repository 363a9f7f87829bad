"""The layouts of a request's files: stating them, proposing them and saving them."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from ...data.files import headings, layout_file, reading, tables
from ...data.files.layout import Layout
from ...data.files.options import Options
from ...errors import BadOption, RatestdError
from ...materials import at_home
from ...rates import standards
from .request import Request

_THE_PAGE = 'point at them on the page "Your own table"'


def stated(request: Request) -> Layout:
    if isinstance(request.layout, Path):
        return layout_file.load(request.layout)
    return request.layout or {}


def completed(request: Request) -> Request:
    """The request, with the years and the base of rates that its layout gives."""
    layout = stated(request)
    bases = [layout[name].rate_per for name in ("table", "reference") if name in layout]
    years = layout["table"].years if "table" in layout else 0
    return replace(
        request,
        years=request.years or years or None,
        rate_per=next(filter(None, bases), None) if request.rate_per is None else request.rate_per,
    )


def options_of(request: Request) -> Options:
    """The options with which the request's files are read."""
    named = {role: getattr(request, role) for role in ("age", *headings.FIGURES)}
    options = tables.checked_options(
        named,
        sheet=request.sheet,
        encoding=request.encoding,
        decimal=request.decimal,
        where=request.where,
        ages=request.ages,
        years=request.years,
        nil=request.nil,
    )
    return replace(options, has_rates=request.rate_per is not None, layout=stated(request))


def _files(request: Request) -> Iterator[tuple[Path, Options]]:
    """Each of the request's files, with its own options."""
    options = options_of(request)
    groups = [*request.by, *request.strata]
    people = request.population
    own = tables.file_options(options, groups, "table", bool(people))
    yield from zip(filter(None, [request.file, people]), own, strict=True)
    if file := _file_named(request.standard):
        yield file, tables.file_options(options, groups, "standard", is_a_pair=False)[0]
    if file := _file_named(request.reference):
        people = request.reference_population
        second = replace(options, is_second=True, years=None)
        own = tables.file_options(second, groups, "reference", bool(people))
        yield from zip(filter(None, [file, people]), own, strict=True)


def _file_named(typed: str | None) -> Path | None:
    is_a_file = typed and not standards.known_name(typed) and at_home(typed).is_file()
    return at_home(str(typed)) if is_a_file else None


def with_base(layout: Layout, request: Request) -> Layout:
    """The layout, with the base of any rates that the request gives."""
    name = "reference" if request.reference and "reference" in layout else "table"
    if not request.rate_per or name not in layout:
        return layout
    return {**layout, name: replace(layout[name], rate_per=request.rate_per)}


def best(request: Request) -> Layout:
    """The best layout for a request, even a refused one. It omits what cannot be opened."""
    layout = {}
    for file, options in _files(request):
        with suppress(RatestdError):  # the refusal has been kept, and is what the user is told
            made = reading.layout_of(file, options)
            layout[options.table] = made.layout
            if not made.doubts:  # which adds the rows that were chosen
                layout |= reading.applied(made, options).layout
    if "table" in layout and request.years:
        layout["table"] = replace(layout["table"], years=request.years)
    return with_base(layout, request)


def saved(layout: Layout, path: Path) -> str:
    layout_file.save(path, layout)
    return f"Saved the layout as {path}. Give it as --layout for a file like this one."


def after_refusal(request: Request, problem: RatestdError, save_as: Path | None) -> list[str]:
    """What ends a refusal: the way to a layout. The best one is saved, if that was asked for."""
    if save_as:
        try:
            if layout := best(request):
                layout_file.save(save_as, layout)
                return [
                    f"Saved the best guess at the layout as {save_as}. Correct its rows and "
                    f"columns and give it as --layout, or {_THE_PAGE}."
                ]
        except RatestdError as further:
            return [str(further)]
    if isinstance(problem, BadOption) or not request.file.is_file():
        return []
    if request.layout:
        return [f"Correct the rows and columns in the --layout file, or {_THE_PAGE}."]
    return [
        "To say what the rows and columns are, add --save-layout layout.json, correct that file "
        f"and give it as --layout. Or {_THE_PAGE}."
    ]
