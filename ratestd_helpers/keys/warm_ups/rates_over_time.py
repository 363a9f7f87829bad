"""The warm-up of unit 10."""

from ...authoring import Mistake, Number, Question, Rate, Ratio, skills, text

# The numbers are invented. Each pair is the young and then the old.
TOWN_DEATHS = 400
RESORT_RATES = (4, 45)
RESORT_OLD, NATION_OLD = 0.3, 0.2
PORT_WORKERS, PORT_DEATHS, NATION_RATES = (6000, 2000), 50, (2, 14)


def questions() -> list[Question]:
    """The three problems, in the notebook's order."""
    return [_town_count(), _resort_rate(), _port_ratio()]


def _town_count() -> Question:
    error = TOWN_DEATHS**0.5
    line = f"{TOWN_DEATHS} ^ 0.5 = {text(error)}"
    mistakes = [
        Mistake(
            "two standard errors",
            "That is how far a 95% interval reaches. A typical move is one standard error.",
            2 * error,
            1.96 * error,
        ),
        Mistake("variance", "That is the count's variance. Take its square root.", TOWN_DEATHS),
        Mistake("halved", "That is half of the count. Take its square root.", TOWN_DEATHS / 2),
    ]
    return Question(
        "warm_town_count",
        skills.CHANCE,
        0,
        Number(error, mistakes=mistakes, sums=[line]),
        hints=["This is the count's standard error.", "Take the square root of the count."],
        solution=f"The standard error of a count is its square root: {line} deaths.",
    )


def _resort_rate() -> Question:
    young, old = RESORT_RATES

    def weighted(share: float) -> float:
        return (1 - share) * young + share * old

    key = weighted(NATION_OLD)
    line = f"{text(1 - NATION_OLD)} × {young} + {NATION_OLD} × {old} = {text(key)}"
    mistakes = [
        Mistake(
            "crude rate",
            "That is the resort's crude rate. Use the nation's shares as the weights.",
            weighted(RESORT_OLD),
        ),
        Mistake(
            "unweighted mean",
            "That gives the two rates the same weight. Use the nation's shares.",
            weighted(0.5),
        ),
        Mistake(
            "weights reversed",
            "You gave the old people's share to the young people's rate.",
            weighted(1 - NATION_OLD),
        ),
        Mistake("old only", "That is the old people's part. Add the young.", NATION_OLD * old),
    ]
    return Question(
        "warm_resort_rate",
        skills.DIRECT,
        0,
        Rate(key, 1, mistakes=mistakes, sums=[line]),
        hints=[
            "This is a directly adjusted rate, with the nation as the standard.",
            "Multiply each of the resort's rates by the nation's share at that age, and add.",
        ],
        solution=f"The resort's rates, with the nation's shares as weights: {line} per 1,000.",
    )


def _port_ratio() -> Question:
    rows = list(zip(PORT_WORKERS, NATION_RATES, strict=True))
    expected = sum(people * rate / 1000 for people, rate in rows)
    key = PORT_DEATHS / expected
    terms = " + ".join(f"{people:,} × {rate} ÷ 1,000" for people, rate in rows)
    sums = [f"{terms} = {text(expected)}", f"{PORT_DEATHS} ÷ {text(expected)} = {key:.2f}"]
    mistakes = [
        Mistake("upside down", "Divide the observed deaths by the expected deaths.", 1 / key),
        Mistake("stopped at the total", "Those are the expected deaths. Now divide.", expected),
        Mistake(
            "excess for the ratio",
            "That is the excess. Divide the observed deaths by the expected deaths.",
            PORT_DEATHS - expected,
            key - 1,
        ),
        Mistake(
            "unweighted mean",
            "That uses the mean of the two rates. Find the expected deaths at each age.",
            PORT_DEATHS / (sum(PORT_WORKERS) * sum(NATION_RATES) / 2 / 1000),
        ),
    ]
    return Question(
        "warm_port_ratio",
        skills.SMR,
        0,
        Ratio(key, mistakes=mistakes, sums=sums),
        hints=[
            "This is an SMR. How many deaths would these workers have at the nation's rates?",
            "Multiply each group of workers by its rate, and add. Divide the real deaths by that.",
        ],
        solution=f"Expected deaths: {sums[0]}.\nSMR: {sums[1]}.",
    )
