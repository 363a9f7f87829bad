"""The toolkit for writing questions, with which the course's own guides are written too.

A `Question` asks for one or more answers, each of a kind: `Number`, `Rate`, `Ratio`, `Column`,
`Choice`, `Choices`, `Prediction`, `TrueFalse`, `Pick` or `Function`. The modules `direct`,
`indirect`, `contrasts` and `interpretation` make such answers from a table, with the key and the
usual mistakes worked out. `add_unit`, `add_table` and `add_question` put them into a notebook.

`direct`, `contrasts` and `interpretation` work from a `Comparison` of groups, and `indirect` from a
`Study` of one group against a reference. `over_time` and `lifetimes` make answers about trends,
excess deaths, cumulative risk and years lost. A numeric answer has the methods `with_mistakes`,
`without_mistakes`, `with_sums` and `with_places`, which each return a changed copy.

A `Follow` gives no credit where the earlier numbers look made up. A `Choice` may follow too, and
its step then returns the text of the option. For `Paper.to_json`, a step may use arithmetic,
comparisons, `abs`, `round`, `min`, `max`, `sum`, and NumPy's `exp`, `log` and `sqrt`. Any other
step, a `Function` or a subclass of your own is judged as usual in a notebook and by `ratestd
grade`, but the copy from JSON reports it as not judged. `Paper.needs_library` names such answers.

Examples
--------
>>> import ratestd_helpers as rs
>>> from ratestd_helpers import authoring
>>> states = authoring.Comparison(rs.load("arizona_alaska_1960"), "us_1960_standard_million")
>>> answer = authoring.direct.adjusted(states, states.group("Alaska"))
>>> answer.judge(10.56).status.value, answer.judge(5.8).reasons[0].name
('right', 'crude rate')
"""

from ..errors import listed
from ..marking import (
    Branching,
    Choice,
    Choices,
    Column,
    Follow,
    Function,
    Kind,
    Method,
    Mistake,
    Number,
    Option,
    Paper,
    Pick,
    Prediction,
    Question,
    Rate,
    Ratio,
    Skill,
    TrueFalse,
    Written,
)
from ..rates.columns import Floats
from ..rates.notes import TOO_FEW, UNRELIABLE, WIDEST
from . import (
    case_study,
    contrasts,
    direct,
    indirect,
    interpretation,
    lifetimes,
    models,
    over_time,
    personal_tables,
    ranking,
    skills,
)
from .additions import add_case, add_hidden_question, add_question, add_table, add_test, add_unit
from .comparison import Comparison, Group, as_printed, from_whole_counts
from .fairness import faults
from .indirect import Study
from .numbering import in_an_aside, numbered
from .rounding import each_rounded, rounded, text
from .versions import PUBLISHED, Draws, Tables, version_named

__all__ = [
    "Branching",
    "Choice",
    "Choices",
    "Column",
    "Comparison",
    "Draws",
    "Floats",
    "Follow",
    "Function",
    "Group",
    "Kind",
    "Method",
    "Mistake",
    "Number",
    "Option",
    "PUBLISHED",
    "Paper",
    "Pick",
    "Prediction",
    "Question",
    "Rate",
    "Ratio",
    "Skill",
    "Study",
    "TOO_FEW",
    "Tables",
    "TrueFalse",
    "UNRELIABLE",
    "WIDEST",
    "Written",
    "add_case",
    "add_hidden_question",
    "add_question",
    "add_table",
    "add_test",
    "add_unit",
    "as_printed",
    "case_study",
    "contrasts",
    "direct",
    "each_rounded",
    "faults",
    "from_whole_counts",
    "indirect",
    "interpretation",
    "listed",
    "models",
    "in_an_aside",
    "numbered",
    "text",
    "lifetimes",
    "over_time",
    "personal_tables",
    "ranking",
    "rounded",
    "skills",
    "version_named",
]
