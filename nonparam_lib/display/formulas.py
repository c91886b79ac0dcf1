"""A line of LaTeX, made ready to be typeset."""

import re
from functools import lru_cache

# Where browsers would space or slant the converter's markup differently from TeX.
_AS_IN_TEX = [
    (r"((?:[=(\[,≤≥≈×]|&#x0003[CE];|&[lg]t;)</mo>)<mo>(?=[−+]</mo>)", r'\1<mo form="prefix">'),
    (r'<mo stretchy="false">\|', '<mo stretchy="false" lspace="0" rspace="0">|'),
    (r"<mo>(min|max)</mo>", r'<mo lspace="0" rspace="0.17em">\1</mo>'),
    (r"<mrow><mo>,</mo></mrow>", "<mtext>,</mtext>"),
    (r"<mi>(?=[Γ-Ω]</mi>)", '<mi mathvariant="normal">'),
]


def typeset(latex: str) -> str:
    """Write 1e-20 as a power of ten."""
    return re.sub(r"(?<=\d)e([+-]?)0*(\d+)", lambda m: rf" \times 10^{{{m[1].strip('+')}{m[2]}}}", latex)


def pieces(latex: str) -> list[str]:
    """The separate equations on a line, so that a narrow page can wrap between them."""
    return [piece.strip() for piece in typeset(latex).split(r"\quad")]


@lru_cache(maxsize=2048)
def mathml(latex: str, block: bool = False) -> str:
    """MathML, which browsers draw with no script and no network."""
    from latex2mathml.converter import convert

    markup = convert(latex, display="block" if block else "inline")
    # Saved notebooks hold hundreds of formulas, and a reference is nine times as long as its character.
    markup = re.sub(r"&#x([0-9A-Fa-f]+);", _character, markup)
    for pattern, replacement in _AS_IN_TEX:
        markup = re.sub(pattern, replacement, markup)
    return markup


def _character(reference: re.Match[str]) -> str:
    character = chr(int(reference[1], 16))
    return reference[0] if character in '<>&"$\\' or not character.isprintable() else character
