from collections import Counter
from itertools import product

import pytest

from xparse.evaluate.significance import p_value


@pytest.mark.parametrize("differences", [[0, 0], [3], [1] * 8, [2, -1, 3, 0, 1, 1, -2, 4, 2]])
def test_close_to_the_test_over_all_signs(differences):
    totals = [sum(signed) for signed in product(*[(size, -size) for size in differences])]
    exact = sum(abs(total) >= abs(sum(differences)) for total in totals) / len(totals)
    assert p_value(Counter(differences)) == pytest.approx(exact, rel=0.1, abs=0.002)
