"""Words near a display which show that its equals sign is not a claim of identity.

In these words X stands for an inline formula.
"""

import re


def _any_of(*patterns: str) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{'|'.join(patterns)})", re.IGNORECASE)


APPROXIMATE = _any_of(
    r"approximat|roughly|asymptotic|heuristic|neglect|negligib|ignor(?:e|ing)|dropping|discard",
    r"(?:for|is|are|very|sufficiently|when|with) (?:large|small|big)\b|(?:large|small)\W+X\b",
    r"X\W+(?:\w+ )?(?:large|small|big)\b|stirling|hardly|keeping only|heavy.traffic|light.traffic",
    r"(?:first|second|leading|higher|lowest)[- ]order (?:in|terms?|approx)",
    r"to (?:first|second) order|up to (?:an? |some )?(?:\w+ )?(?:const|factor|order|term|error)",
    r"in the limit|lineari[sz]|mod(?:ulo)?\b|in distribution",
)
DISOWNED = _any_of(
    r"not (?:true|correct|the case|hold|valid|right)|false|incorrect|wrong|erroneous|invalid",
    r"mistake|fallac|tempt|na[iï]ve|contradict|absurd|nonsens|misprint|typo\b|spot the|impossible",
    r"is it true|true or|disprove|whether|which of|counterexample",
)
TO_SOLVE = _any_of(
    r"solv|solution|equations?\b|equat(?:e|ing)|roots?\b|zeros? of|satisf|fixed point",
    r"constraint|ansatz",
    r"if\b|iff\b|when(?:ever)?\b|provided|unless|condition(?!al|ing| on)|requir|such that|must\b",
    r"need|want|choos|chosen|suppos|assum|setting|impos|demand|break[- ]even|determin|optim|guess",
)
NEW_CASE = _any_of(
    r"(?:for|if|when|with|in|under|suppose|now|consider|take)\b.{0,60}\b(?:constant|deterministic"
    r"|exponential|uniform|erlang|gamma|geometric|poisson|hyper|binomial|normal|symmetric|case)",
    r"instead|by contrast|on the other hand",
)
UNITS = re.compile(r"\b(sec|min|h(?=ou?r|r)|day|week|month|year|percent|cent)", re.IGNORECASE)
NEW_VALUES = _any_of(
    r"doubl|twice|half|halv|tripl|instead|now\b|increas|decreas|reduc|another|faster|slower|new\b",
    r"\d+(?:\.\d+)? +[a-z%]",
)
