"""Schemathesis makes requests from each server's own OpenAPI schema, both fitting and not."""

import pytest
import schemathesis
from hypothesis import HealthCheck, Phase, given, seed, settings
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import response_schema_conformance

from tests.bad_input.mutations import SEED, rounds

# The stream of scans never ends. The others have no schema of a body: see test_calls.py and
# test_sync.py.
LEFT_OUT = r"^/(v1/scans$|frontol/|sync/)"


@pytest.mark.parametrize("mode", schemathesis.GenerationMode, ids=lambda mode: mode.value)
@pytest.mark.parametrize(("name", "role"), [("agent", "manager"), ("office", "personal")])
def test_every_reply_is_as_the_schema_says_and_none_is_a_500(servers, name, role, mode, faults):
    server = servers[name]
    schema = schemathesis.openapi.from_dict(server.call("GET", "/openapi.json", role=None))
    schema.config.generation.update(with_security_parameters=False)
    headers = {"Authorization": f"Bearer {server.secrets[role]}"}
    statuses = set()

    def send(case):
        reply = case.call(base_url=server.url, headers=headers, timeout=60, allow_redirects=False)
        statuses.add(reply.status_code)
        try:
            case.validate_response(reply, checks=[not_a_server_error, response_schema_conformance])
        except BaseExceptionGroup as failures:
            kind = f"{case.operation.label}: {str(failures.exceptions[0])[:300]}"
            faults.add(kind, (case.path_parameters, case.query, case.body))

    for result in schema.exclude(path_regex=LEFT_OUT).get_all_operations():
        operation = result.ok()
        if mode.is_positive or operation.body or operation.query:
            repeat = settings(
                max_examples=len(rounds(8)),
                phases=[Phase.generate],
                database=None,
                suppress_health_check=list(HealthCheck),
            )
            seed(SEED)(repeat(given(operation.as_strategy(generation_mode=mode))(send)))()
    faults.check()
    assert (200 if mode.is_positive else 422) in statuses
    assert not statuses & {401, 429}
