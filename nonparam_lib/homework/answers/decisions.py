"""Reading the decision out of a sentence.

Each clause with a deciding verb is read on its own. A verb counts as affirmed or as denied only where the words
that lead up to it are known to do that. So a misspelt "not", or a turn of phrase that is new, is asked again.
"""

import re
import unicodedata
from collections.abc import Iterator

from ...core.errors import InputError

REJECT, KEEP, ACCEPT = "reject", "do not reject", "accept"
HOW = f'Write "{REJECT}" or "{KEEP}".'

_COMPARED = "greater|less|larger|smaller|bigger|higher|lower|more|above|below|under|over|exceed|reach|equal"
_SPELLINGS = [
    (r"[’‘´]", "'"),
    (r"\\text|[\"“”{}\\*]", ""),
    (r"(?<=[a-z])[_-](?=[a-z0-9])", " "),
    (r"\bh ?[0o]\b|\b(?:the )?null\b(?: hypothesis)?(?: h ?0\b)?", "h0"),
    (r"\bh ?[1a]\b|\b(?:the )?(?:alternat(?:iv)?e|research|alt)\b(?: hypothesis)?(?: h ?1\b)?", "h1"),
    (r"\b(?:cannot|can'?t)\b", "can not"),
    (r"\b(do|does|did|is|are|was|were|has|have|should|would|could|must|wo)(?:n'?t|not)\b", r"\1 not"),
    (r"\bun ?(?=rejected)|¬|(?<![\w)])!(?=\w)", "not "),
    (r"^no (?=we |i )", ""),
    (r"\b(?:0|zero) (?=evidence)", "no "),
    (r"\b(?:large|high|big) enough\b|\btoo (?:small|low) (?=reject)", "enough "),
    (r"\bneeds? to\b", "must"),
    (r"\b(?:ftr|dnr)\b", "do not reject"),
    (r"\bre(?:jct|jet|jcet|jetc|gect|ejct|jec|jeect|jectt)(?:ed)?\b", "reject"),
    (r"\b(?:rejection|acceptance) (?:region|rule|zone|area|threshold|level)", "region"),
    (r"\b(?:stay|stick|remain)s? with h0|\bh0 (?:still )?(?:stands|holds|remains)\b(?! \w)", "keep h0"),
    (r"\bor equal(?: to)?\b|\b(?:at|to) or\b|\bor (?:less|more|lower|higher)\b|\bkeep(?:ing)? in mind", ""),
    (r"\bhere (?=to |for |that |which )", ""),
    (r"\b(evidence|reasons?|grounds?|basis|nothing) which\b", r"\1 that"),
    (r"\beven (?:if|though)\b", "although"),
    (r"\d*[.,]\d+%?|\d+/\d+|(?<!\w)\d+%?", "0"),
    (r"\bat (?:the |a |an |this |that |my |our )?(?:[αa]\w* ?= ?)?(?:0 )?(?:significance )?(?:level|alpha|α|0)\b", ""),
    # A reason that holds a "not" of its own does not deny the verb.
    (rf"\bnot (?:{_COMPARED})\b(?! \w+ (?:to|for) )|\bnot ?[<>≤≥]", "compared"),
    (r"\b(?:not|non) ?(?:statistically )?significant\b(?! (?:enough|evidence|to|for)\b)", "significant"),
    (r"\b(not|to|be|is|can) ?,? (?:therefore|thus|then|hence|however)\b,?", r"\1"),
    (r"\b(not|to|fails?) ?(?:,[^,.;]*,|\([^()]*\))", r"\1 "),
    (r"(?:,[^,.;]*,|\([^()]*\)|,|\n) *(?=to )", " "),
    (r"\b(not|to)\n", r"\1 "),
    (r"\b(?:no (?:choice|option) but|bound|forced) to\b", "must"),
]
_STATEMENT = re.compile(
    r"[.;!\n]|\b(?:so|therefore|thus|hence|but|here(?=,| p\b| it\b| we\b)|because|since|however|although|though)\b"
)
_CLAUSE = re.compile(r"=>|[,:()\[\]→⇒∴—–-]|\b(?:and|then|which|meaning|means|given|as(?= (?:p|the|it|there|we|0)\b))\b")
_RULE = re.compile(r"\b(?:if|unless|when|whenever|whether|otherwise|else)\b")
_HEDGE = re.compile(
    r"\?|^(?:can|should|do|shall|must) (?:we|i)\b"
    r"|\b(?:maybe|perhaps|might|possibly|unsure|not sure|not know|idk|almost|nearly|either)\b"
)
_UNREAL = re.compile(
    r"(?:would|could) have reject|(?:would|could|'d|going to|want to) reject.*\b(?:but|however|not our)\b"
)
_VERB = re.compile(
    r"\b(?:(reject)(?:s|ed|ing|ion)?|(accept)(?:s|ed|ing|ance)?|(keep|kept|retain|maintain)(?:s|ed|ing)?)\b"
)
_DENIAL = re.compile(
    r"\b(?:not|no|non|never|nor|neither|unable|fail(?:s|ed|ing|ure)?|insufficient(?:ly)?|inadequate|lack(?:s|ing)?"
    r"|without|impossible|refuses?|declines?|too(?: little| weak)?|little|weak|nothing)\b"
)
_QUALIFIER = re.compile(
    r"\b(?:not|no|never|or|only|both|neither|nothing|none|false|wrong|mistake|error|incorrect|impossible|un\w+"
    r"|fail\w*)\b|/"
)
_HELPERS = (
    r"to|be|been|being|get|gets|able|possible|going|yet|really|quite|still|now|also|just|indeed|clearly|safely"
    r"|confidently|strongly|definitely|certainly|firmly|narrowly|barely|probably|statistically|consequently"
    r"|accordingly|a|the|h0|h1|it|us|me|we|i|one|can|could|should|must|will|would|shall|may|do|does|did"
)
_GROUNDS = (
    r"evidence|reasons?|grounds?|basis|cause|proof|support|supports|justif\w+|warrants?|enough|sufficient(?:ly)?"
    r"|allows?|allowed|permits?|lets?|leads?|think|believe|say|conclude|mean|power|information|significant|position"
)
_AFFIRMING = (
    rf"{_HELPERS}|{_GROUNDS}|for|of|in|favou?r|that|strong|very|good|clear|ample|some|statistical|convincing"
    r"|exists|confident|small|low|extreme|safe|right|correct|appropriate|reasonable|than|more|compared"
)
_ANCHOR = (
    r"is|are|was|were|am|have|has|had|gives?|provides?|shows?|found|find|decided?|choose|chose|conclude"
    r"|suggests?|indicates?|says?|tells?|implies|decision|conclusion|answer|verdict|result|test|data|hypothesis"
    r"|claim|leads|allows|yes|0|α|alpha|value|level|you|they|region|we|i|we'd|i'd|we'll|i'll|there's|it's"
)


def read_decision(text: str) -> str:
    text = unicodedata.normalize("NFKC", text).casefold()
    for typed, meant in _SPELLINGS:
        text = re.sub(" +", " ", re.sub(typed, meant, text))
    if _HEDGE.search(text):
        raise InputError(f"This does not settle on one decision. {HOW}")
    readings = {reading for clause, earlier in _clauses(text) for reading in _readings(clause, earlier)}
    against, towards = readings & {REJECT, "for H₁"}, readings & {KEEP, ACCEPT, "against H₁"}
    if "doubt" in readings or (against and (towards or _UNREAL.search(text))):
        raise InputError(f"This could be read either way. {HOW}")
    for decision in (REJECT, KEEP, ACCEPT):
        if decision in readings:
            return decision
    raise InputError(f"The decision is about H₀. {HOW}" if readings else HOW)


def _clauses(text: str) -> Iterator[tuple[str, str]]:
    """Each with what precedes it in its statement. A rule, such as "reject if p ≤ α", decides nothing."""
    for statement in _STATEMENT.split(text):
        if not _RULE.search(statement):
            clauses = [clause.strip() for clause in _CLAUSE.split(statement) if clause.strip()]
            yield from ((clause, " ".join(clauses[:i])) for i, clause in enumerate(clauses))


def _readings(clause: str, earlier: str) -> Iterator[str]:
    verbs = list(_VERB.finditer(clause))
    if not verbs and re.fullmatch(
        r"(?:or |we |i |do |can )*(?:not|false|wrong|incorrect|never|fail|unable)(?: to)?|or .*", clause
    ):
        yield "doubt"
    lead = clause[: verbs[0].start()] if verbs else ""
    # In "no clear and strong evidence to reject", a denial reaches across the joint.
    if re.search(r"\b(?:to|for|us|that)\b", lead) and _DENIAL.search(earlier) and not _DENIAL.search(lead):
        yield "doubt"
    if clause == "no":
        yield "against H₁"
    for previous, verb in zip([None, *verbs], verbs, strict=False):
        yield from _reading(verb, clause[previous.end() if previous else 0 : verb.start()], clause[verb.end() :])


def _reading(verb: re.Match[str], before: str, after: str) -> Iterator[str]:
    before, after = _without_the_claim(before, after)
    is_denied = _denial(before, after)
    if is_denied is None:
        yield "doubt"
        return
    is_reject, is_accept, is_keep = map(bool, verb.groups())
    subject = re.findall(r"\bh[01]\b", after)[:1] or re.findall(r"\bh[01]\b", before)[-1:]
    if subject == ["h1"]:
        yield "against H₁" if is_reject != is_denied else "for H₁"
    elif is_reject:
        yield KEEP if is_denied else REJECT
    elif not is_denied:
        yield ACCEPT if is_accept else KEEP
    elif is_keep:
        yield "for H₁"


def _without_the_claim(before: str, after: str) -> tuple[str, str]:
    """What follows "that" or "of" spells out the hypothesis, as in "H₀ of no difference"."""
    claim = r"^(.*?\b(?:h0|claim|hypothesis)) (?:that|of) .*?(?= (?:is|can|was|should|must)(?: not)?(?: be)? $)"
    return re.sub(claim, r"\1", before), re.split(r"\b(?:that|of(?! h[01])|in|with|for|as|there|nor|due|p)\b", after)[0]


def _denial(before: str, after: str) -> bool | None:
    """Is the verb between these words denied? None if that is not sure."""
    has_denial = bool(_DENIAL.search(before))
    if not has_denial and re.fullmatch(r"(?: of)?(?: h0)? is not (?:possible|justified|warranted|supported) ?", after):
        return True
    if _QUALIFIER.search(after) or re.search(r"\bor $|/", before):
        return None
    is_sure = _is_denied(before) if has_denial else _is_affirmed(before)
    return has_denial if is_sure else None


def _is_denied(before: str) -> bool:
    """One denial, which reaches the verb through helping words or through a phrase about the evidence."""
    first, *others = _DENIAL.finditer(before)
    between = before[first.end() :]
    if others:
        return False
    if re.fullmatch(rf"(?: (?:{_HELPERS}))* ?", between):
        return True
    as_clause = rf"(?:that|think|believe|say|conclude|mean)(?: (?:{_HELPERS}|is))*"
    is_linked = re.search(rf"\b(?:{as_clause}|(?:to|for|of|{_GROUNDS})(?: (?!we |i |h0 )(?:{_HELPERS}))*) $", between)
    return bool(is_linked and (first[0].startswith("too") or re.search(rf"\b(?:{_GROUNDS})\b", before)))


def _is_affirmed(before: str) -> bool:
    """Going back from the verb, every word is known to affirm it, as far as a subject or the clause's start."""
    if re.search(
        r"\b(?:doubt\w*|unlikely|unclear|untrue|false|wrong|hard|hardly|difficult|wonder|deny|only|what|needs?)\b",
        before,
    ):
        return False
    for word in reversed(re.findall(r"[\w']+", before)):
        if re.fullmatch(_ANCHOR, word):
            return True
        if not re.fullmatch(_AFFIRMING, word):
            return False
    return True
