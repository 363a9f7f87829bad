"""Moodle XML, read and marked by Moodle's rules, with none of the code that wrote it."""

import html
import re
import xml.etree.ElementTree as ET
from dataclasses import dataclass

_BLANK = re.compile(r"\{(\d+):(NUMERICAL|MULTICHOICE_V|MULTIRESPONSE):(.*?)(?<!\\)\}", re.DOTALL)
_ALTERNATIVE = re.compile(r"(?:=|%(-?[\d.]+)%)(.+?)(?:(?<!\\)(?<!&)(?<!&amp;)#(.*))?", re.DOTALL)


def words(marked):
    return " ".join(html.unescape(re.sub(r"<[^>]*>", "", marked.replace("<br>", " "))).split())


class Blank:
    def __init__(self, weight, form, alternatives):
        self.weight, self.form = int(weight), form
        found = [_ALTERNATIVE.fullmatch(each).groups() for each in alternatives.split("~")]
        self.shares = [float(share or 100) / 100 for share, _, _ in found]
        self.answers = [html.unescape(answer) for _, answer, _ in found]
        self.feedback = [words(html.unescape(said or "")) for _, _, said in found]

    def typed(self, text):
        """The share and the feedback of the first range that holds the number."""
        for answer, share, said in zip(self.answers, self.shares, self.feedback, strict=True):
            middle, tolerance = map(float, re.fullmatch(r"(-?[\d.]+):([\d.]+)", answer).groups())
            if abs(float(text) - middle) <= tolerance + 1e-14 * abs(middle):
                return share, said
        return 0, ""

    def ticked(self, places):
        return max(0, sum(self.shares[place] for place in places))


@dataclass
class Question:
    category: str
    element: ET.Element

    def __getitem__(self, tag):
        return self.element.findtext(f"{tag}/text")

    @property
    def version(self):
        return self["name"].rpartition(" version ")[2]

    @property
    def blanks(self):
        return [Blank(*found) for found in _BLANK.findall(self["questiontext"])]

    @property
    def weight(self):
        if self.element.get("type") == "essay":
            return float(self.element.findtext("defaultgrade"))
        return sum(blank.weight for blank in self.blanks)


def read(xml):
    questions = []
    for element in ET.fromstring(xml):
        if element.get("type") == "category":
            category = element.findtext("category/text")
        else:
            questions.append(Question(category, element))
    return questions
