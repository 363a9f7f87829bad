"""The master of a generated lesson, part by part."""

from collections.abc import Iterator, Sequence

from ... import figures
from ...authoring.case_study import judgements, question
from ...authoring.case_study.findings import Findings, shown, shown_ratio
from ...authoring.case_study.worksheets import FIRST, REFERENCE, SECOND, sheet_of
from ...authoring.rounding import text
from ...formats.notebooks import Json
from ...marking import Question
from . import cells, commentary
from .cells import code, escaped, literal, markdown
from .preparing import Prepared

AFTER = "after-trying"  # the tag of a cell that would give the last answer away
PART = "part"
WIDE_RANGE = 30  # Rates that differ by more than this factor are drawn on a log scale.


def master(prepared: Prepared, name: str) -> Json:
    """The lesson's notebook. Its minutes are still to be counted."""
    return cells.notebook(list(_Lesson(prepared).cells(name)))


class _Lesson:
    def __init__(self, prepared: Prepared) -> None:
        self.prepared = prepared
        self.case = prepared.case
        self.found = Findings(self.case)
        self.first, self.second = map(escaped, self.case.groups)
        self.events = escaped(self.case.events_word)
        self.at_risk = escaped(self.case.at_risk_word)
        self.base = f"{self.case.per:,}"
        self.unit = _sentence_case(self.case.rate_unit)

    def cells(self, name: str) -> Iterator[Json]:
        yield markdown(
            f"# {escaped(self.prepared.title)}",
            f"You will compare the rates of {self.events} for {self.first} and {self.second}, "
            "allow for age in two ways, and say what the results do and do not show. You need "
            "only a calculator.",
            "It takes about 0 minutes.",
        )
        yield markdown(
            "Run the set-up cell first: click in it, then press **Shift+Enter**. Then run each "
            "code cell as you come to it.",
            tag="without-view",
        )
        yield cells.set_up(self.case, name)
        yield from self._puzzle()
        yield from self._direct_method()
        yield from self._ratio()
        yield from self._indirect_method()
        yield from self._meaning()

    def _puzzle(self) -> Iterator[Json]:
        case, found = self.case, self.found
        first, second = (f"{sum(events):,}" for events in case.events)
        yield markdown(
            "## The puzzle",
            f"The count of {self.events} is {first} for {self.first} and {second} for "
            f"{self.second}. Which group has the higher risk? Counts alone cannot say, because "
            "they depend on a group's size.",
            commentary.scope(self.prepared, found),
            tag=PART,
        )
        events, at_risk = map(_sentence_case, (case.events_word, case.at_risk_word))
        title = f"{events} and {case.at_risk_word}, by age"
        yield _figure("table", "case.table", literal(title), events=events, at_risk=at_risk)
        yield markdown(
            f"A **crude rate** allows for size. Divide all of a group's {self.events} by all its "
            f"{self.at_risk}, then multiply by a round number, the **base**. Ours is {self.base}."
        )
        boxes = [f"{name}: {case.rate_unit}" for name in case.groups]
        yield from self._ask("crude_rates", f"Find each crude rate per {self.base}.", boxes)
        yield markdown(commentary.crude_result(found), tag=AFTER)

        yield markdown("## Two age structures", commentary.structures(found))
        yield _figure("structures", "case.table", literal(commentary.structures_title(found)))
        yield from self._ask(
            "prediction", "If both groups had the same age structure, which rate would be higher?"
        )
        yield markdown(
            "Keep your prediction in mind. First, see what age structure alone can do to a crude "
            "rate. The sliders change the shares, and leave the rate at each age as it is."
        )
        yield self._slider()

        yield markdown(
            "## Age by age",
            "To compare like with like, take one age group at a time. An **age-specific rate** is "
            f"the {self.events} in one row divided by the {self.at_risk} in that row. These are "
            f"per {self.base}.",
            commentary.rates_table(found),
            commentary.empty_bands(found),
        )
        yield from self._ask("age_by_age", "Which group has the higher age-specific rates?")
        yield self._rates_figure()
        yield markdown(commentary.age_by_age(self.prepared, found), tag=AFTER)

    def _direct_method(self) -> Iterator[Json]:
        case = self.case
        sheet = sheet_of(case, FIRST)
        given = [row for row in range(len(case.ages)) if row not in sheet.gaps.values()]
        row = max(given, key=sheet.product)
        yield markdown(
            "## The direct method",
            "We would still like one number for each group. The **direct method** gives both the "
            "age structure of one **standard** population. "
            + commentary.standard(self.prepared, self.found),
            f"At {escaped(case.ages[row])}, the standard has {text(sheet.counts[row])} "
            f"{self.at_risk}, and the rate for {self.first} is {text(sheet.rates[row], 3)} per "
            f"{self.base}. At that rate, the standard's {self.events} would be:",
            f"> {sheet.row_sum(row, as_printed=True)}",
            f"These are **expected {self.events}**. Nobody counted them, so they may include "
            "fractions. A **worksheet** does this for every row.",
            tag=PART,
        )
        yield from self._worksheet(FIRST, f"Worksheet for {case.groups[0]}")
        yield markdown(
            "## From the total to a rate",
            f"The expected {self.events} happen in the standard. So divide their total by the "
            f"standard's size, {sum(case.standard_counts):,}, then multiply by the base. The "
            "result is the **adjusted rate**.",
        )
        wording = f"Find the adjusted rate for {self.first}."
        yield from self._ask("first_adjusted", wording, [case.rate_unit])
        yield markdown(
            f"Now do the same for {self.second}. The standard's counts stay as they were, and that "
            "is what makes the comparison fair."
        )
        yield from self._worksheet(SECOND, f"Worksheet for {case.groups[1]}")
        wording = f"Find the adjusted rate for {self.second}."
        yield from self._ask("second_adjusted", wording, [case.rate_unit])
        title = commentary.slopes_title(self.found)
        tables = ["case.table", "case.standard", literal(title)]
        yield _figure("crude_and_adjusted", *tables, tag=AFTER, per=case.per, unit=self.unit)
        yield markdown(f"{escaped(title)}. Was your prediction right?", tag=AFTER)

    def _ratio(self) -> Iterator[Json]:
        found = self.found
        yield markdown(
            "## The ratio",
            "Dividing one rate by another gives a **rate ratio**. A ratio of 1 means that they are "
            "equal. Above 1 the rate on top is the higher, and below 1 it is the lower.",
            tag=PART,
        )
        yield from self._ask(
            "adjusted_ratio",
            f"Find the ratio of the adjusted rates, with {self.first} on top. Keep at least "
            f"{found.limit_places} decimals.",
            ["a ratio"],
        )
        yield from self._ask(
            "what_changed",
            "Work out the ratio of the crude rates in the same way, and compare the two. What did "
            f"adjusting do? If the ratio moved by less than {found.little:.0%}, count it as about "
            "where it was.",
        )
        yield markdown(
            f"The ratio went from {shown_ratio(found.crude_ratio)} to {shown_ratio(found.ratio)}. "
            + commentary.why_it_changed(found),
            tag=AFTER,
        )
        yield markdown(
            "## Could it be chance",
            f"Counts of {self.events} vary by chance, even when the underlying risk stays the "
            "same. A **95% confidence interval** is a range of ratios that fit the counts. Made in "
            "this way, about 95 intervals in 100 include the underlying ratio.",
            "To find its limits, divide and multiply the ratio by an **error factor**. That is "
            f"worked out from the counts, and the more {self.events} there are, the nearer it is "
            f"to 1. Here it is {text(found.error_factor, 6)}.",
            commentary.small_counts(found),
        )
        yield from self._ask(
            "ratio_limits",
            f"Find the 95% interval of the adjusted ratio, to {found.limit_places} decimals.",
            ["Lower limit: a ratio", "Upper limit: a ratio"],
        )
        yield from self._ask("chance", "What does the interval say about the adjusted rates?")
        yield markdown(
            judgements.verdict_on_chance(found, escaped)
            + " An interval allows for chance only, and not for faults in the data.",
            commentary.full_table(self.prepared, found),
            tag=AFTER,
        )

    def _indirect_method(self) -> Iterator[Json]:
        case = self.case
        yield markdown(
            "## The indirect method",
            "The direct method needs a group's own rate at every age, and those may be unknown, or "
            "rest on very small counts. The **indirect method** borrows the rates of a "
            f"**reference** instead, and applies them to the group's own {self.at_risk}. "
            + commentary.reference(self.prepared),
            tag=PART,
        )
        yield from self._worksheet(
            REFERENCE, f"{case.groups[0]}, at the rates for {case.reference_name}"
        )
        name = "the **standardized mortality ratio**, or **SMR**."
        if "death" not in case.events_word.lower():
            name = (
                "a standardized ratio. It is known as the **SMR**, where M is for mortality or "
                "morbidity. For new cases of a disease, it is also called the SIR."
            )
        yield markdown(
            "## Observed and expected",
            f"The **observed** count for {self.first} is {sum(case.events[0]):,}. Observed "
            f"{self.events} divided by expected {self.events} is {name} At 1, a group has just as "
            "many as the reference's rates would bring.",
        )
        yield from self._ask("smr", f"Find the SMR for {self.first}.", ["a ratio"])
        yield markdown(commentary.smr_result(self.found), tag=AFTER)

    def _meaning(self) -> Iterator[Json]:
        yield markdown(
            "## What it means",
            "An adjusted rate is easy to misread. Before you report yours, be sure of what it "
            "stands for, and of what it leaves out.",
            tag=PART,
        )
        yield from self._ask("meaning", "What is a group's adjusted rate?")
        yield from self._ask(
            "what_remains", "Which difference between the two groups has adjusting removed?"
        )
        yield from cells.written(
            judgements.explanation(self.found, escaped),
            f"A reporter has seen only the crude rates for {self.first} and {self.second}. In four "
            "or five sentences, say what a fair comparison shows, and how sure we can be.",
        )
        yield markdown(
            "## What to take away",
            "- A crude rate mixes the rates at each age with the group's own age structure.\n"
            "- The direct method puts each group's **own rates** on **one standard**. Name the "
            "standard whenever you quote the result.\n"
            "- The indirect method puts a **reference's rates** on the group's own age structure, "
            "and the SMR is observed ÷ expected.\n"
            "- An interval says how much chance could matter. Neither method says why two groups "
            "differ.",
        )
        yield code("rs.score()")
        if self.prepared.source:
            yield markdown(f"*Data: {escaped(self.prepared.source.rstrip('.'))}.*")

    def _ask(self, question_id: str, wording: str, boxes: Sequence[str] = ()) -> list[Json]:
        asked = question(self.case, question_id)
        assert isinstance(asked, Question)
        return cells.question(asked, wording, boxes)

    def _worksheet(self, name: str, title: str) -> Iterator[Json]:
        case = self.case
        yield _figure(
            "products", f'rs.authoring.case_study.worksheet(case, "{name}")', literal(title)
        )
        rows = [f"Age {case.ages[row]}" for row in sheet_of(case, name).gaps.values()]
        boxes = [f"{row}: expected {case.events_word}" for row in [*rows, "Total"]]
        yield from self._ask(f"{name}_worksheet", "Fill in the blanks.", boxes)

    def _rates_figure(self) -> Json:
        case, found = self.case, self.found
        rates = [rate for group in case.comparison.pair for rate in group.rates]
        leaders = [group for group in case.comparison.pair if found.ages_higher(group)]
        if len(leaders) == 1:
            how = "higher at every age"
            if len(found.ages_higher(leaders[0])) < len(case.ages):
                how = "never the lower"
            title = f"The rate for {leaders[0].name} is {how}"
        else:
            title = "The two groups' rates cross" if leaders else "The two groups' rates are equal"
        is_log = bool(0 < min(rates) * WIDE_RANGE < max(rates))
        tables = ["case.table", literal(title)]
        return _figure(
            "specific_rates", *tables, tag=AFTER, per=case.per, unit=self.unit, log=is_log
        )

    def _slider(self) -> Json:
        """Sliders for the older bands' share, with the most telling goal that is within reach."""
        case, found = self.case, self.found
        moved = list(case.ages[found.first_old_row :])
        label = f"share aged {commentary.ages_from(found, found.first_old_row)}"
        sliders = figures.structure_slider(case.table, moved, label, per=case.per).explorer
        lower, higher = sorted(
            sliders["bars"], key=lambda bar: case.comparison.group(bar["name"]).crude
        )
        own = case.comparison.group(lower["name"]).crude
        then = "No age-specific rate changed. Age structure alone did that."
        goal = None
        if max(lower["rates"]) - min(higher["rates"]) > max(0.05 * own, 1):
            asks = f"Make the crude rate for {lower['name']} the higher one."
            goal = _call("Goal", literal(asks), literal(then), higher=lower["name"])
        else:
            for bar in (lower, higher):
                start = case.comparison.group(bar["name"]).crude
                farthest = max(bar["rates"], key=lambda rate: abs(rate - start))
                wanted = shown((start + farthest) / 2)
                if abs(farthest - start) > 0.02 * start:
                    asks = f"Bring the crude rate for {bar['name']} to about {wanted}."
                    reaches = (bar["name"], float(wanted.replace(",", "")))
                    goal = _call("Goal", literal(asks), literal(then), reaches=reaches)
                    break
        arguments = ["case.table", literal(moved), literal(label), f"per={case.per}"]
        arguments.append(f"unit={literal(f'Crude {case.rate_unit}')}")
        if goal:  # Where the rate hardly changes with age, dragging can bring nothing about.
            arguments.append(f"goal={goal}")
        return _figure("structure_slider", *arguments, tag=AFTER)


def _figure(function: str, *arguments: str, tag: str = "", **named: object) -> Json:
    return code(_call(function, *arguments, **named), tag)


def _call(function: str, *arguments: str, **named: object) -> str:
    """A call of one of the library's figures. The arguments are code, and the named ones values."""
    given = [*arguments, *(f"{name}={value!r}" for name, value in named.items())]
    lines = [f"rs.figures.{function}(", *(f"{each},".replace("\n", "\n    ") for each in given)]
    return "\n    ".join(lines) + "\n)"


def _sentence_case(words: str) -> str:
    return words[:1].upper() + words[1:]
