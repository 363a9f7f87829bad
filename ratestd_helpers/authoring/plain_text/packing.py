"""A question as one word of base64, so that nothing its author typed stands in a cell's code.

Released notebooks call `unpack`, so it keeps its name and its place. The paper inside has a format.
"""

import base64

from ...marking import Paper, Question


def pack(question: Question) -> str:
    return base64.b64encode(Paper("", [question]).to_json().encode()).decode()


def unpack(packed: str) -> Question:
    return Paper.from_json(base64.b64decode(packed).decode()).questions[0]
