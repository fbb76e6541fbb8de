"""The bounds of CPU time are several times what is needed: they catch a blow-up, not a slowdown."""

import sys

import pytest

from tests.bad_input.file_limits import COSTLY, LIMITS
from tests.bad_input.measuring import measure
from tests.bad_input.mutations import SCALE

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs RLIMIT_AS and /proc")

MODEST_CPU_S, MODEST_MB = 8, 300


@pytest.fixture
def cost_of(tmp_path):
    def measure_one(name, content):
        path = tmp_path / "given"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        cost = measure(name, path)
        path.unlink()
        print(f"{name}: {cost.cpu_s:.2f} s, {cost.memory_mb} MB, {cost.refusal!r:.70}")
        return cost

    return measure_one


@pytest.mark.parametrize("name", LIMITS)
def test_an_input_at_its_limit_is_read_and_one_past_it_is_refused(name, cost_of):
    limit = LIMITS[name]
    if limit.is_slow and SCALE <= 1:
        pytest.skip("only in a longer run: set FISHKA_FUZZ_SCALE")
    at, past = cost_of(name, limit.make(limit.most)), cost_of(name, limit.make(limit.most + 1))
    assert at.refusal is None
    assert limit.says in (past.refusal or "")
    if not limit.is_slow:  # those only have to stay under the caps
        assert max(at.cpu_s, past.cpu_s) < MODEST_CPU_S
        assert max(at.memory_mb, past.memory_mb) < MODEST_MB


@pytest.mark.parametrize("name", COSTLY)
def test_an_input_made_to_be_costly_takes_modest_time_and_memory(name, cost_of):
    cost = cost_of(name, COSTLY[name][0]())
    assert cost.cpu_s < MODEST_CPU_S
    assert cost.memory_mb < MODEST_MB
