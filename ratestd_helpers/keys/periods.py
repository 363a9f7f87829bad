"""The sexes and years that a personal version of the capstone may get. The list never changes.

In each, the crude rate fell by a tenth at most. On every built-in standard the adjusted rate fell
by a tenth at least, and by 12 points more than the crude. No crude rate could pass for an adjusted.
"""

_LAST_YEARS = {
    ("Female", 1974): range(1997, 2013),
    ("Female", 1975): range(1998, 2013),
    ("Female", 1976): range(1996, 2013),
    ("Female", 1977): range(2003, 2013),
    ("Female", 1978): range(2003, 2013),
    ("Female", 1979): range(2000, 2013),
    ("Female", 1980): range(2000, 2013),
    ("Female", 1981): range(2000, 2013),
    ("Female", 1982): range(2003, 2013),
    ("Female", 1983): range(2003, 2013),
    ("Female", 1984): range(2003, 2013),
    ("Female", 1985): range(2003, 2011),
    ("Female", 1986): range(2006, 2011),
    ("Male", 1974): range(1998, 2005),
    ("Male", 1975): range(2001, 2006),
}
# Men's trends part in fewer periods, so each of theirs is drawn more often.
TASKS = [
    (sex, first, last)
    for (sex, first), years in _LAST_YEARS.items()
    for last in years
    for _ in range(4 if sex == "Male" else 1)
]
