"""Reading what was chosen: an option by its letter, or a test by its name."""

import difflib
import re
import unicodedata
from collections.abc import Sequence
from string import ascii_uppercase
from typing import NamedTuple

from ...core.errors import InputError

HOW = "Name one test, and only the one that you choose."
_CHI = r"(?:chi ?(?:squared?|sq|2)|chisq|[χx] ?2)"
_ANOVA = r"(?:(?:one|two|1|2) way |repeated measures )?(?:anova|analysis of variance)"
# Tried in this order, each on what the earlier ones have left. A name that ends in ? is a question to ask.
_NAMES = [
    ("Friedman's test", rf"friedman(?: rank sum| {_ANOVA}| q)?|kendall (?:w|coefficient of concordance)"),
    ("Kruskal-Wallis test", rf"(?:kruskal(?: wallis)?|wallis|k ?w)(?: rank sum| {_ANOVA})?|h test"),
    ("Kendall's test", r"(?:mann )?kendall(?: tau)?(?: b)?(?: rank)?(?: correlation)?|kendalltau|tau|τ"),
    ("Spearman's test", r"spearmanr?(?: rho)?(?: rank)?(?: order)?(?: correlation)?|rho|ρ"),
    (
        "signed-rank test",
        r"(?:wilcoxon )?(?:matched pairs? )?sign(?:ed)? ?rank(?:s|ed)?(?: sum)?(?: wilcoxon)?"
        r"|(?:paired|matched pairs?|one sample)(?: samples?)? wilcoxon"
        r"|wilcoxon (?:test )?(?:for |on )?(?:the )?(?:paired|matched|pairs|differences|one sample)",
    ),
    (
        "Mann-Whitney test",
        r"(?:wilcoxon )?(?:mann ?whitney ?u?|whitney|rank ?sums?)(?: wilcoxon)?|mwu?|wmw|u test"
        r"|(?:unpaired|independent|two sample)(?: samples?)? wilcoxon"
        r"|wilcoxon (?:test )?(?:for )?(?:two )?(?:unpaired|independent|two sample)",
    ),
    ("Brunner-Munzel test", r"brunner ?(?:and )?munzel|brunner|munzel"),
    ("Lilliefors's test", r"lilliefors"),
    ("Kolmogorov-Smirnov test", r"kolmogorov(?: smirnov)?|smirnov|k ?s(?: 2samp)?"),
    ("Wald-Wolfowitz test", r"(?:wald )?wolfowitz(?: runs)?"),
    ("Siegel-Tukey test", r"siegel(?: tukey)?"),
    ("Fligner's test", r"fligner(?: killeen)?"),
    ("Jonckheere's test", r"jonckheere(?: terpstra)?|terpstra|j ?t"),
    ("Page's test", r"(?<!the )(?<!this )(?<!that )page(?! \d)|page (?:l|trend|test)"),
    ("Cochran's Q test", r"cochran(?: q)?"),
    ("McNemar's test", r"mc ?nemar"),
    ("Dunn's comparisons", r"dunn"),
    ("Watson's test", r"watson"),
    ("permutation test", r"(?:fisher )?(?:pitman )?(?:permutation|randomi[sz]ation(?= test|$))|(?:fisher )?pitman"),
    ("Fisher's exact test", r"fisher(?: irwin)?|hypergeometric test"),
    ("exact chi-squared test", rf"exact (?:pearson )?{_CHI}|{_CHI} (?:test )?(?:with (?:an |the )?)?exact"),
    ("chi-squared test", rf"(?:pearson )?{_CHI}(?! (?:approx\w*|distribution|curve|table|p value))"),
    ("sign test", r"one sample median test|signs? test|signtest|^(?:the )?signs?$|sign(?= or | because )"),
    ("median test", r"mood(?: median)?|median test|^median$"),
    ("quantile test", r"quantile(?= test|$)"),
    ("binomial test", r"binom(?:ial)? ?test|binomial(?! (?:distribution|table|null|coefficient|probabilit)\w*)"),
    ("runs test", r"runs? test|^runs$"),
    ("t test", r"t ?test|(?:student|welch|paired) t|welch"),
    ("analysis of variance", rf"{_ANOVA}|f test"),
    ("Pearson's correlation", r"pearson (?:r|correlation|product)"),
    ("bootstrap", r"bootstrap\w*"),
    ("Hodges-Lehmann estimate", r"hodges(?: lehmann)?"),
    ("Theil-Sen line", r"theil(?: sen)?"),
    ("Wilcoxon has two tests. Which do you mean?", r"wilcox(?:on)?"),
    ("Pearson has more than one test. Which do you mean?", r"pearson"),
    ("There is more than one test of correlation. Which do you mean?", r"correlation"),
]
NAMES = [name for name, _ in _NAMES if not name.endswith("?")]
_SURNAMES = (  # noqa: SIM905
    "friedman kruskal wallis kendall spearman wilcoxon whitney brunner munzel lilliefors kolmogorov smirnov wolfowitz "
    "siegel fligner jonckheere terpstra cochran mcnemar fisher pearson binomial permutation quantile squared"
).split()
# A name on the left may be said with any on the right, which then only describes it.
_DESCRIBED_BY = {
    "McNemar's test": {"sign test", "binomial test", "chi-squared test", "exact chi-squared test"},
    "sign test": {"binomial test"},
    "quantile test": {"binomial test"},
    **{
        name: {"chi-squared test", "analysis of variance"}
        for name in ("Friedman's test", "Kruskal-Wallis test", "Cochran's Q test", "median test")
    },
}
_DENIED_BEFORE = re.compile(
    r"\b(?:not|no|nor|neither|never|cannot|(?:can|don|wouldn|shouldn|isn|won) ?t|than|instead of|unlike|avoid|"
    r"(?:version|analogue|equivalent) of|alternative to|rules? out)"
    r"(?: (?:use|using|choose|pick|do|run|be|a|an|the|just|simply|paired|unpaired|two sample|one sample))* $"
)
_DENIED_AFTER = re.compile(
    r"(?: test)? (?:(?:is|would be|seems) (?:not|wrong|invalid|inappropriate|unsuitable)"
    r"|(?:would|does|will|can|should) not|(?:isn|wouldn|doesn|won|can) ?t|cannot|fails|ignores)\b"
)
_REASON = re.compile(r"\b(?:because|since|as|which|followed by|then|post hoc)\b")
_DOUBT = re.compile(r"\b(?:or|maybe|perhaps|either|actually|also|alternatively|vs|versus)\b|/")


class _Found(NamedTuple):
    start: int
    end: int
    name: str


def read_method(text: str, too_vague: Sequence[str] = ()) -> str:
    text = _words(text)
    found = [each for each in _mentioned(text) if not _is_denied(each, text)]
    if not found:
        raise InputError(f"No test that this workbook knows is chosen there. {HOW}")
    reason = _REASON.search(text, found[0].end)
    if reason and not _DOUBT.search(text, found[0].end, found[-1].end + 20):
        found = [each for each in found if each.start < reason.start()]
    names = list(dict.fromkeys(each.name for each in found))
    if not _DOUBT.search(text, found[0].end, found[-1].start):
        names = _without_descriptions(names)
    if len(names) > 1:
        clear = [name for name in names if not name.endswith("?")]
        raise InputError(f"This could be read as {' or as '.join(clear)}. {HOW}" if len(clear) > 1 else HOW)
    if names[0].endswith("?"):
        raise InputError(names[0])
    if names[0] in too_vague:
        raise InputError(f"Many tests are a kind of {names[0]}. Name the one whose statistic you would use.")
    return names[0]


def _words(text: str) -> str:
    """Lower-case words, without accents or possessives, and with names spelt properly. A clause ends in a comma."""
    text = "".join(c for c in unicodedata.normalize("NFKD", text).casefold() if not unicodedata.combining(c))
    text = re.sub(r"['’]s\b|\b(?:npl|scipy|stats)\.|\.(?=test)", " ", text)
    text = re.sub(r"[.;:!?\n,]+", " , ", text)
    words = [_spelt(word) for word in re.findall(r"[^\W_]+|[,/]", text)]
    return " ".join(words).strip(" ,")


def _spelt(word: str) -> str:
    if word in ("pages", "moods", "dunns", "watsons"):
        return word[:-1]
    # "Person" and "finisher" are words in their own right.
    if len(word) < 5 or word in ("person", "persons", "finisher", "quantity", "square", "walls"):
        return word
    near = difflib.get_close_matches(word, _SURNAMES, 1, 0.8)
    return near[0] if near and abs(len(near[0]) - len(word)) <= 2 else word


def _mentioned(text: str) -> list[_Found]:
    found = []
    for name, pattern in _NAMES:
        for match in re.finditer(rf"\b(?:{pattern})\b", text):
            found.append(_Found(*match.span(), name))
            text = text[: match.start()] + "#" * len(match[0]) + text[match.end() :]
    return sorted(found)


def _is_denied(found: _Found, text: str) -> bool:
    return bool(_DENIED_BEFORE.search(text[: found.start]) or _DENIED_AFTER.match(text, found.end))


def _without_descriptions(names: list[str]) -> list[str]:
    """In "Friedman's chi-squared" or "a permutation test on the signed ranks", one name only describes the other."""
    spare = {word for name in names for word in _DESCRIBED_BY.get(name, ())}
    if {"signed-rank test", "Mann-Whitney test"} & set(names):
        spare |= {name for name in names if name.startswith("Wilcoxon")}
    if {"Spearman's test", "Kendall's test"} & set(names):
        spare |= {name for name in names if "test of correlation" in name}
    kept = [name for name in names if name not in spare]
    return [name for name in kept if name != "permutation test"] or kept


_NOT_AN_ARTICLE = r"is|was|seems|looks|fits|and|or|because|since|as|but|not|for|i|the|it|would|must|should|makes"
_LETTER_REASON = re.compile(r"(?i)\b(?:because|since|as|which)\b|[.:;)\n—–-]| \(|, (?=(?:the|it|an?|we) \w\w)")
_LETTER_DENIED = r"(?i)(?:\bnot|n['’]t(?: be)?|\bnor|\bneither|rather than|instead of|\bexcept|\bbut) (?:option )?\(?$"
_LETTER_DOUBT = r"(?i)\b(?:or|maybe|perhaps|actually|also|mean|(?:answer|choose|pick)(?: is)?)[ ,:]+(?:option )?\(?$"


def read_letter(text: str, options: Sequence[str] = ()) -> str:
    letters = ascii_uppercase[: len(options) or 4]
    how = f"Give one letter, from A to {letters[-1]}."
    text = re.sub(r"(?<!\w)['‘’\"“”]|['‘’\"“”](?!\w)", "", unicodedata.normalize("NFKC", text))
    quoted = _quoted(text, dict(zip(letters, options, strict=False)))
    found = list(re.finditer(rf"(?i)(?<![\w'’])(?<!\b\w\.)[{letters}](?![\w'’]|\.\w\.| ?=)", text))
    found = [match for match in found if not (_is_article(match) or _is_letter_denied(match))]
    chosen = _claimed(found, text) | quoted
    if quoted and _option_words(text) in map(_option_words, options) and len(text) > 1:
        chosen = quoted
    if len(chosen) > 1:
        raise InputError(f"This could be read as {' or as '.join(sorted(chosen))}. {how}")
    if not chosen:
        raise InputError(how)
    return chosen.pop()


def _option_words(text: str) -> str:
    return " ".join(re.findall(r"-?\d+(?:\.\d+)?|\w+", unicodedata.normalize("NFKC", text).casefold()))


def _quoted(text: str, options: dict[str, str]) -> set[str]:
    """The option that is written out in full, alone or after a letter."""
    forms = {_option_words(text), _option_words(re.sub(r"(?i)^(?:option )?\(?[a-h] ?[).:-]+ ", "", text))}
    return {letter for letter, option in options.items() if len(text) > 1 and option and _option_words(option) in forms}


def _is_article(match: re.Match[str]) -> bool:
    before, after = match.string[: match.start()], match.string[match.end() :]
    is_named = re.search(r"(?i)\b(?:option|letter|choice) $", before)
    return match[0] in "aA" and not is_named and bool(re.match(rf"(?i) (?!(?:{_NOT_AN_ARTICLE})\b)\w", after))


def _is_letter_denied(match: re.Match[str]) -> bool:
    before, after = match.string[: match.start()], match.string[match.end() :]
    others = r"(?:(?:,| and| or|, and) [a-h]\b)*" if re.search(r"(?i)[.;,] $|because $|since $", before) else ""
    wrong = rf"(?i)\)?{others} (?:is|are|was)(?:n['’]t| not| wrong| false| incorrect)"
    return bool(re.search(_LETTER_DENIED, before) or re.match(wrong, after))


def _claimed(found: list[re.Match[str]], text: str) -> set[str]:
    """The letters up to where the reason starts, and any later one that is put forward as well."""
    if not found:
        return set()
    reason = _LETTER_REASON.search(text, found[0].end())
    end = reason.start() if reason else len(text)
    is_list = not re.search(r"\w\w", text[end:])
    return {
        match[0].upper()
        for match in found
        if match.start() < end
        or is_list
        or re.search(_LETTER_DOUBT + r"|\n\(?$", text[: match.start()])
        or re.match(r"\)| is (?:also )?(?:right|correct)", text[match.end() :])
    }
