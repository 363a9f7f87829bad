"""Right answers in other countries' notations, and the words that people put beside a number."""

import pytest
from support import names_of

from ratestd_helpers.marking import Number, Rate, Ratio, Status
from ratestd_helpers.marking.plain import working

# Each question, with its right answers parted by bars.
RIGHT = [
    (
        Rate(7.7725, 1),
        "7'77 | ۷/۷۷ | 7,77 ‰ | ‰7,77 | 7,77 pour mille | 777 por 100 mil | "
        "777 por cada 100.000 habitantes | 777 je 100 000 Einwohner | "
        "7,77 pro 1.000 | 7,77 Todesfälle pro Tausend | "
        "7,77 décès pour 1 000 habitants | 777 pour cent mille | "
        "777 на 100 тыс. населения | 7.77×10^-3 | 7,77·10⁻³ | 7.77 x 10-3 | ７．７７ | "
        "≈ 7,8 | ca. 7,8 | 約7.77 | 人口10万対777 | 10万人あたり777人 | 777/10万 | "
        "777 per 10^5 | 7.77（人口千対） | 千分之7.77 | binde 7,77 | ७.७७ प्रति हज़ार | "
        "777 per 1,00,000 | 777 per lakh population | 7.77 (2 d.p.) | "
        "7.77 per 1000 (0.777%) | 7.77 (777 per 100,000) | 7.77 per mil | "
        "7.77 deaths per 1,000 people per year | 0,777 % | 7.77 p. 1000",
    ),
    (
        Number(481_867.25),
        "4,81,867 | 4.81867 lakh | 48万1867 | 48.1867万人 | 481'867 | 481 867 | "
        "٤٨١٬٨٦٧ | 481,867 more deaths | 4 lakh 81 thousand 867 | +481,867",
    ),
    (
        Number(2_901_745.7),
        "2.901.746 | 0.2901746 crore | 2,901746 Mio.",
    ),
    (
        Number(-31.8),
        "(32) | 32- | ▲32 | ‒32 | －３２ | minus 32 | 32 fewer deaths than expected | "
        "-32 (32 fewer deaths) | -32 (fewer) | 285-316.8 = 31.8 fewer | "
        "a deficit of 32 | 32 weniger | 32 de moins",
    ),
    (
        Rate(-1.57496, 2, per=100, unit="in per cent"),
        "fell by 1.57% a year | -%1,57 | %-1,57 | (1.57%) | (1.57)% | 1,57 %- | "
        "−1.57% p.a. | down 1.57 per cent | 1.57%減 | ↓1.57%",
    ),
    (
        Ratio(0.8996),
        "0,90 (−10 %) | 0.9 (i.e. 10% fewer deaths than expected) | "
        "90 (10% lower) | 10% lower | 0.9, i.e. 10% lower | "
        "0.9 (lower than the US) | SMR 0.90 | 0.90 (90%) | 90% | 0.9 or 90% | "
        "0.90 (285/316.8) | 0.9 times as high",
    ),
    (
        Ratio(1.0319),
        "1,032 | 1.03:1 | 1.03 to 1 | 1.03x | 1,03-fach | 1.03倍 | 3% higher | "
        "1.03 times higher | 6,924 : 6,710 | 6.924/6.71 times",
    ),
    (
        Number(9),
        "€ 9,00 | R$ 9,00 | Rs. 9/- | CHF 9.– | 9 zł | zł 9 | 8·1,00+2·0,50",
    ),
    (
        Number(0.145, 3),
        "14.5% | ,145",
    ),
    (
        Rate(20.02, per=100, unit="in per cent"),
        "yüzde 20 | ٢٠٪ | 20 pour cent | 20 Prozent",
    ),
]
ASKED = [
    (Number(-31.8), "-32 more", "word and sign differ"),
    (Number(-31.8), "less than 32", "a range"),
    (Number(-31.8), "32 vähemmän", "word not known"),
    (Number(31.8), "32 fewer", "word may be a sign"),
    (Number(31.8), "32 or more", "a range"),
    (Number(4791), "4.791", "two readings"),
    (Rate(30), "30 per 1000, halved", "unknown word"),
    (Rate(30), "30 per 1000 per month", "word not known"),
    (Ratio(0.9), "0.90 (10% higher)", "remark differs"),
    (Ratio(1.03), "1.03 lower", "word and ratio differ"),
    (Ratio(1.03), "1.03%", "ratio with a base"),
]


@pytest.mark.parametrize(
    ("kind", "text"), [(kind, text) for kind, texts in RIGHT for text in texts.split(" | ")]
)
def test_a_right_answer_is_right_in_any_notation(kind, text):
    assert kind.judge(working(text)).status is Status.RIGHT


@pytest.mark.parametrize(("kind", "text", "reason"), ASKED)
def test_a_word_that_may_change_the_number_is_asked_about(kind, text, reason):
    verdict = kind.judge(working(text))
    assert (verdict.status, names_of(verdict)) == (Status.UNREADABLE, {reason})


def test_a_word_that_is_passed_over_is_shown():
    assert Number(9).judge(working("9 zł")).given == "9 (without “zł”)"
    assert Number(9).judge(working("9%")).given == "9%"


def test_a_word_gives_its_sign_in_a_python_string_too():
    assert Number(-31.8).judge("32 fewer").status is Status.RIGHT
    assert Number(31.8).judge("32 fewer").share == 0
