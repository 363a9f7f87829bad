"""A figure that shows itself in a notebook, with its alt text."""

import html
import io
from base64 import b64encode
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..errors import RatestdError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

DPI = 150
SCREEN_DPI = 96


@dataclass(frozen=True, repr=False)
class Picture:
    """A matplotlib figure with alt text. Its background is white, in a dark theme too."""

    figure: "Figure"
    alt: str

    def save(self, path: str | Path) -> None:
        """Write the figure to a file, replacing any file of that name.

        Parameters
        ----------
        path : str or pathlib.Path
            The file, in a folder that exists. Its ending chooses the format, such as ".png" (at 150
            dots an inch), ".svg" or ".pdf".

        Returns
        -------
        None

        Examples
        --------
        >>> import ratestd_helpers as rs
        >>> from pathlib import Path
        >>> from tempfile import TemporaryDirectory
        >>> figure = rs.figures.structures(rs.load("arizona_alaska_1960"), "Alaska was younger")
        >>> with TemporaryDirectory() as folder:
        ...     figure.save(Path(folder, "ages.svg"))
        ...     print([file.name for file in Path(folder).iterdir()])
        ['ages.svg']
        """
        from matplotlib import rc_context

        with rc_context({"svg.fonttype": "none"}):  # text stays text, so any alphabet shows
            try:
                self.figure.savefig(path, dpi=DPI)
            except ValueError:
                raise RatestdError(f"End the name {path} with .png, .svg or .pdf.") from None
            except OSError as problem:
                raise RatestdError(
                    f"Could not save {path}: {problem.strerror}. Choose a folder that exists, "
                    "and that you may write to."
                ) from None

    @cached_property
    def png(self) -> bytes:
        buffer = io.BytesIO()
        self.figure.savefig(buffer, format="png", dpi=DPI)
        return buffer.getvalue()

    def __repr__(self) -> str:
        return self.alt

    def _repr_mimebundle_(self, **_: Any) -> dict[str, str]:
        # JupyterLab gives alt text only to an image that comes as HTML.
        image = b64encode(self.png).decode("ascii")
        width = round(self.figure.get_figwidth() * SCREEN_DPI)
        tag = (
            f'<img src="data:image/png;base64,{image}" alt="{html.escape(self.alt)}" '
            f'width="{width}" style="max-width:100%;height:auto">'
        )
        return {"text/html": tag, "image/png": image, "text/plain": self.alt}
