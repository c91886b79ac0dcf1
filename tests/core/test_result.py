"""What an answer's sentence carries."""

from dataclasses import replace

import pytest

import nonparam_lib as npl
from nonparam_lib.core.messages import Caveat, Finding

X, Y = [5, 6, 7, 8], [1, 2, 3, 4]


@pytest.mark.parametrize("method", [npl.mann_whitney, npl.hodges_lehmann, npl.dunn])
def test_a_caveat_enters_the_sentence_and_a_suspicion_never_does(method):
    plain = replace(method(X, Y), notes=())
    suspected = replace(plain, notes=[Finding("These look like group codes.", "group codes")])
    assert (suspected.sentence(), suspected.conclusion()) == (plain.sentence(), plain.conclusion())
    assert "look like group codes" in str(suspected)
    qualified = replace(plain, notes=[*suspected.notes, Caveat("Many values tie.", "many values tie")])
    assert qualified.sentence() == plain.sentence().removesuffix(".") + "; however, many values tie."


def test_an_approximation_that_is_new_goes_by_its_own_name():
    assert "(saddlepoint approximation, two-sided)" in replace(npl.mann_whitney(X, Y), method="saddlepoint").summary
