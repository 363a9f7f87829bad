"""Work that the libraries would repeat for every traceback and chart, to no effect on either.

These reach into the libraries. One that no longer fits is passed over, which costs only time.
"""

import inspect
import sys
from contextlib import suppress
from functools import cache
from importlib import import_module
from typing import Any

_CELL = "<ipython-input-"


def take() -> None:
    for_charts = [_draw_a_chart_once] * ("matplotlib.pyplot" in sys.modules)
    for shortcut in (_colour_code_once, _no_module_for_a_cell, *for_charts):
        with suppress(ImportError, AttributeError):
            shortcut()


@cache
def _colour_code_once() -> None:
    """Each traceback makes a new lexer, and matches each of its colours to the terminal's."""
    lexer: Any = import_module("pygments.lexer")
    terminal: Any = import_module("pygments.formatters.terminal256")
    tokens, closest = lexer.RegexLexerMeta.process_tokendef, {}
    find = terminal.Terminal256Formatter._closest_color

    def inherited(cls: Any, name: str, definitions: Any = None) -> Any:
        if cls.__name__ != "MyLexer" or "tokens" in vars(cls):
            return tokens(cls, name, definitions)
        return type(cls.__base__())._tokens

    def remembered(self: Any, *colour: int) -> Any:
        if colour not in closest:
            closest[colour] = find(self, *colour)
        return closest[colour]

    lexer.RegexLexerMeta.process_tokendef = inherited
    terminal.Terminal256Formatter._closest_color = remembered


@cache
def _no_module_for_a_cell() -> None:
    """A cell belongs to no module, which `inspect` learns by going through them all."""
    search = inspect.getmodule

    def getmodule(object: Any, _filename: str | None = None) -> Any:
        code = object.f_code if inspect.isframe(object) else object
        is_a_cell = inspect.iscode(code) and code.co_filename.startswith(_CELL)
        return None if is_a_cell else search(object, _filename)

    inspect.getmodule = getmodule


@cache
def _draw_a_chart_once() -> None:
    """A chart is drawn for an absent screen, then to be measured, then for its picture."""
    from matplotlib import _pylab_helpers, axes, figure, pyplot

    draw, screens = figure.Figure.draw, _pylab_helpers.Gcf

    def is_plain(chart: Any) -> bool:
        """Whether it can be measured without being drawn."""
        flat = all(type(each) is axes.Axes and not each.artists for each in chart.axes)
        return flat and not chart.get_layout_engine() and not chart.subfigs

    def draw_all(force: bool = False) -> None:
        for manager in screens.get_all_fig_managers():
            if force or (manager.canvas.figure.stale and not is_plain(manager.canvas.figure)):
                manager.canvas.draw_idle()

    def draw_unless_measuring(chart: Any, renderer: Any) -> None:
        is_measuring = sys._getframe(1).f_code.co_name == "print_figure"
        if not (is_measuring and is_plain(chart)):
            draw(chart, renderer)

    pyplot.draw_all = draw_all
    figure.Figure.draw = draw_unless_measuring  # type: ignore[method-assign,assignment]
