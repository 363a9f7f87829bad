"""A retake asks parallel choice questions, so what is remembered of the last ones earns nothing."""

import hashlib
import os
from collections import Counter, defaultdict
from itertools import pairwise
from statistics import fmean

import pytest
from support import POST_TEST, notebook

from ratestd_helpers import keys
from ratestd_helpers.authoring.versions import Retake
from ratestd_helpers.keys.retakes import capstone, post_test
from ratestd_helpers.keys.retakes.parallel import in_parallel
from ratestd_helpers.marking import Choice, Choices, TrueFalse
from ratestd_helpers.materials import CORE

CAPSTONE = "09-capstone"
BANKS = {POST_TEST: post_test, CAPSTONE: capstone}
LEARNERS, RETAKES = int(os.environ.get("RATESTD_LEARNERS", "25")), 4


@pytest.fixture(scope="module", params=BANKS)
def sittings(request):
    """Each learner's papers, from the published one on."""
    unit = request.param
    first = keys.paper(unit)

    def paper(retake):
        if unit == POST_TEST:
            return keys.paper(unit, retake.version)
        # The capstone's numbers are slow to work out, and play no part in its retakes' choices.
        return in_parallel(first, first, capstone.situations(first), retake)

    return [
        [first, *(paper(Retake(number + 1, f"{learner:06x}")) for number in range(RETAKES))]
        for learner in range(LEARNERS)
    ]


def of_kind(paper, kinds):
    return [question for question in paper.questions if isinstance(question.asks, kinds)]


def right_words(question):
    return {option.text for option in question.asks.options if option.right}


def by_memory(then, now, kinds=Choice | Choices):
    """The share of the points that the right answers of one paper earn on another."""
    asked = of_kind(now, kinds)
    earned = [q.points * q.asks.judge(then.find(q.id).asks.typed).share for q in asked]
    return sum(earned) / sum(question.points for question in asked)


def test_remembered_letters_earn_nothing(sittings):
    last = [by_memory(*pair) for papers in sittings for pair in pairwise(papers)]
    first = [by_memory(papers[0], later) for papers in sittings for later in papers[1:]]
    print(f"The last attempt's letters earn {fmean(last):.1%}, the published {fmean(first):.1%}.")
    assert max(last) == 0 and fmean(first) < 0.1
    assert by_memory(sittings[0][1], sittings[0][1]) == 1


def test_a_remembered_true_or_false_is_a_toss_of_a_coin():
    papers = [keys.paper(POST_TEST, Retake(1, f"{learner:06x}").version) for learner in range(40)]
    assert 0.3 < fmean(by_memory(keys.paper(POST_TEST), p, TrueFalse) for p in papers) < 0.7


def test_the_situation_and_the_right_words_are_new(sittings):
    for papers in sittings:
        for earlier, now in [*pairwise(papers), *((papers[0], later) for later in papers[1:])]:
            for question in of_kind(now, Choice | Choices | TrueFalse):
                then = earlier.find(question.id)
                assert question.wording not in ("", then.wording), question.id
                if not isinstance(question.asks, TrueFalse):
                    assert not right_words(question) & right_words(then), question.id


def test_no_letter_is_a_good_bet_on_a_first_retake(sittings):
    letters = defaultdict(Counter)
    for papers in sittings:
        for question in of_kind(papers[1], Choice | Choices):
            letters[question.id][question.asks.typed] += 1
    assert all(max(counts.values()) < 0.8 * LEARNERS for counts in letters.values())


@pytest.mark.parametrize("unit", BANKS)
def test_each_situation_fits_its_questions_form_and_explains_itself(unit):
    paper, longest = keys.paper(unit), []
    published = "\n".join(cell.source for cell in notebook("source", unit).cells)
    for name, situations in BANKS[unit].situations(paper).items():
        kind = paper.find(name).asks
        for each in situations:
            assert type(each.asks) is type(kind) and each.solution, name
            assert each.wording not in published, name
            if not isinstance(kind, TrueFalse):
                options = each.asks.options
                assert len({option.text for option in options}) == len(kind.options), name
                assert all(bool(option.why) != option.right for option in options), name
            if isinstance(kind, Choice):
                assert sum(option.right for option in options) == 1, name
                longest.append(max(options, key=lambda option: len(option.text)).right)
    assert fmean(longest) < 0.45


def test_the_answers_on_a_retakes_own_numbers_are_true_to_its_tables():
    for learner in range(12):
        version = Retake(1, f"{learner:06x}").version
        paper, tables = keys.paper(POST_TEST, version), keys.tables(POST_TEST, version)
        a, b, older, younger = (
            paper.kinds[f"{name}_adjusted"].key for name in ("a", "b", "older", "younger")
        )
        a_is_worse = {"In B", "A would", "It goes to B"}
        older_is_worse = {"The younger mothers", "Those aged 20-24", "It is clearly lower"}
        assert (right_words(paper.find("test_3c")) <= a_is_worse) == (a > b)
        assert (right_words(paper.find("test_6a")) <= older_is_worse) == (older > younger)
        (said,) = right_words(paper.find("test_1d"))
        assert any(words in said for words in ("A's", "in B", "B below")) == (a > b)
        one, other = tables["mothers"]["rate"].to_numpy().reshape(2, -1)
        crossing = paper.find("test_4c")
        assert crossing.asks.key == (len({*(one > other)}) == 1) ^ ("another" in crossing.wording)


def test_a_choice_still_follows_from_the_learners_own_slip():
    for learner in range(6):
        paper = keys.paper(POST_TEST, Retake(1, f"{learner:06x}").version)
        a, b = (paper.kinds[name].key for name in ("a_adjusted", "b_adjusted"))
        swapped = {"a_adjusted": b, "b_adjusted": a}
        higher, ranking = paper.find("test_3c"), paper.find("test_3d")
        earning = [x for x in "abc" if paper.mark(higher, swapped | {"test_3c": x}).share]
        assert len(earning) == 2 and higher.asks.typed[1] in earning
        assert paper.mark(ranking, swapped | {"test_3d": not ranking.asks.key}).share == 1


@pytest.mark.parametrize("version", ["ada", "retake-1-a1b2c3", "retake-1-form-ada"])
def test_any_other_version_has_the_published_questions(version):
    for own, published in zip(
        *(of_kind(keys.paper(POST_TEST, v), Choice | Choices) for v in (version, "published")),
        strict=True,
    ):
        assert not own.wording and own.prompt == published.prompt


def digest(sittings, told):
    """A digest of what `told` says of each parallel question, in the first learners' retakes."""
    asked = [q for papers in sittings[:5] for p in papers for q in p.questions if q.wording]
    return hashlib.sha256("".join(map(told, asked)).encode()).hexdigest()[:16]


def test_a_retakes_right_letters_never_change(sittings):
    """Learners' notebooks are marked by them. If this fails, correct the code, never the digest."""
    known = {POST_TEST: "332e122013aae568", CAPSTONE: "d1cf21ee2301450c"}
    assert digest(sittings, lambda q: q.id + q.asks.typed) == known[sittings[0][0].unit]


def test_a_retakes_situations_and_options_keep_their_places(sittings):
    """They are printed in learners' notebooks. Only a rewording may change these digests."""
    known = {POST_TEST: "9fbf7ec52c44a7bb", CAPSTONE: "1cedd28a0b65af9a"}
    assert digest(sittings, lambda q: q.prompt + q.asks.typed) == known[sittings[0][0].unit]


def test_the_post_test_repeats_no_lessons_options_where_memory_would_do():
    lessons = [keys.paper(unit) for unit in CORE if unit != POST_TEST]
    seen = {o.text for p in lessons for q in of_kind(p, Choices) for o in q.asks.options}
    test = keys.paper(POST_TEST)
    retakes = [each for bank in post_test.situations(test).values() for each in bank]
    for each in [*test.questions, *retakes]:
        if isinstance(each.asks, Choices):
            assert not seen & {option.text for option in each.asks.options}


def test_the_post_test_prints_no_worksheet_since_its_columns_would_answer_5a():
    assert not any("figures.worksheet" in c.source for c in notebook("source", POST_TEST).cells)
