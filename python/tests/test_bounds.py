import pickle

import krom
import pytest

SIDE = 60
GRID = [(vertex - 1, vertex) for vertex in range(SIDE**2) if vertex % SIDE]
GRID += [(vertex - SIDE, vertex) for vertex in range(SIDE, SIDE**2)]


def test_a_stopped_count_has_bounds_that_survive_pickling() -> None:
    with pytest.raises(krom.TimeLimitError) as caught:
        krom.count_independent_sets(GRID, time_limit=1)
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.lower_bound, error.upper_bound) == (caught.value.lower_bound, caught.value.upper_bound)
    assert error.lower_bound < 10**641
    assert 10**640 < error.upper_bound <= 2 ** (SIDE**2)


def test_progress_sees_the_bounds_tighten() -> None:
    def watch(progress: krom.Progress) -> None:
        if progress.lower_bound:
            raise InterruptedError(progress)

    with pytest.raises(InterruptedError) as caught:
        krom.count_independent_sets(GRID, time_limit=120, progress=watch)
    progress = caught.value.args[0]
    assert 0 < progress.lower_bound < 10**641
    assert progress.upper_bound > 10**640
