"""The skills that questions test, each with the section that teaches it."""

from ..marking import Skill

NOTEBOOK = Skill("Answering in a notebook", "00-start-here", "Your first answer")
RATE = Skill("Working out a rate", "00-start-here", "What a rate is")
CRUDE = Skill("The crude rate", "00-start-here", "The crude rate is a weighted average")
CONFOUNDING = Skill("Spotting a confounder", "01-when-to-adjust", "Confounding")
CONDITIONS = Skill("Deciding whether to adjust", "01-when-to-adjust", "Four conditions")
CROSSING = Skill("Looking at the strata first", "01-when-to-adjust", "Rates that cross")
STANDARD = Skill("Choosing a standard", "02-direct-rate", "Choose a standard")
MILLION = Skill("The standard million", "02-direct-rate", "The standard million")
INPUTS = Skill("What the method needs", "02-direct-rate", "What goes into the worksheet")
EXPECTED = Skill("Filling in a worksheet", "02-direct-rate", "Expected deaths")
DIRECT = Skill("Computing an adjusted rate", "02-direct-rate", "From the total to a rate")
PANDAS = Skill("The method in Python", "02-direct-rate", "The worksheet in Python")
MEANING = Skill("Reading an adjusted rate", "03-interpreting", "What the figure means")
CHANGE = Skill("What adjusting changed", "03-interpreting", "Why the ranking turned round")
OTHER_STANDARD = Skill("The effect of the standard", "03-interpreting", "Another standard")
LIMITS = Skill("The limits of adjusting", "03-interpreting", "What adjusting cannot do")
PARADOX = Skill("Simpson's paradox", "04-other-confounders", "Worse in every stratum")
GAP = Skill("Comparing the gaps", "04-other-confounders", "What happened to the gap")
TWO_AT_ONCE = Skill("Two confounders at once", "04-other-confounders", "Two confounders at once")
