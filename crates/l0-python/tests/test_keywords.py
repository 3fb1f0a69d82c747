import inspect
import re

import pytest

import l0solve


@pytest.mark.parametrize("function", [l0solve.solve, l0solve.deconvolve])
def test_the_signature_lists_typed_options(function):
    ridge = inspect.signature(function).parameters["ridge"]
    assert (ridge.kind, ridge.default, ridge.annotation) == (ridge.KEYWORD_ONLY, 0.0, float)


def test_every_option_is_documented():
    described = l0solve.solve.__doc__ + l0solve.deconvolve.__doc__ + l0solve.regress.__doc__
    for function in (l0solve.solve, l0solve.deconvolve, l0solve.regress):
        for name in inspect.signature(function).parameters:
            assert re.search(rf"^ *(\w+, )*{name}(, \w+)*$", described, re.M), name


def test_an_unknown_option_is_a_type_error(small):
    with pytest.raises(TypeError, match="max_nonzero'"):
        l0solve.solve(*small, max_nonzero=2)
