import pytest

from tests.bad_input.mutations import rounds
from tests.bad_input.readers import READERS


@pytest.mark.parametrize("name", READERS)
def test_a_spoilt_input_is_read_or_refused_with_a_message(name, mutator, faults):
    reader = READERS[name]
    valid = reader.valid()
    for one in valid:
        reader.read(one)
    for _ in rounds(reader.rounds):
        faults.attempt(reader.read, reader.spoil(mutator, mutator.choice(valid)), reader.refusal)
    faults.check()
