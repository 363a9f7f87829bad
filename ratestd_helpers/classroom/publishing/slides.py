"""Each unit's figures as files for slides."""

import re
from dataclasses import dataclass

from .lessons import Lesson

PPI = 200
_ONE_PICTURE = b"""#set page(width: auto, height: auto, margin: 0pt, fill: white)
#image(bytes(sys.inputs.drawing), format: "svg")"""


@dataclass(frozen=True)
class Figure:
    """One figure. `name` is its file's, without the ending."""

    name: str
    alt: str
    svg: bytes

    @property
    def png(self) -> bytes:
        import typst

        png = typst.compile(
            _ONE_PICTURE,
            format="png",
            ppi=PPI,
            sys_inputs={"drawing": self.svg.decode()},
            ignore_system_fonts=True,  # a figure's letters are drawn as shapes
        )
        assert isinstance(png, bytes), "one page is one picture"
        return png


def figures_of(lesson: Lesson) -> list[Figure]:
    """The figures in their order, each named by what it shows."""
    found = []
    for number, (alt, svg) in enumerate(lesson.pictures(), 1):
        caption = alt.partition(". ")[2] or alt  # the first sentence says only what kind it is
        words = re.findall(r"[a-z0-9]+", caption.lower().replace("'", ""))[:6]
        found.append(Figure("-".join([str(number), *words]), alt, svg))
    return found
