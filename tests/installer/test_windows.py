"""As far as a machine with no Windows can go: syntax, the task's XML, and the commands issued."""

from xml.etree import ElementTree

import pytest
import tree_sitter_powershell
from tree_sitter import Language, Parser

from installer import windows
from installer.roles import KIOSK, STORE
from installer.running import InstallError
from tests.installer.scratch import PROJECT


def parses(script):
    tree = Parser(Language(tree_sitter_powershell.language())).parse(script + b"\n")
    return not tree.root_node.has_error


@pytest.fixture
def commands(tmp_path, monkeypatch):
    issued = []

    def record(_, *command):
        issued.append([str(word) for word in command])
        return "Ready"

    monkeypatch.setenv("PROGRAMFILES", str(tmp_path / "Программы & Co"))
    monkeypatch.setenv("PROGRAMDATA", str(tmp_path / "Program Data"))
    monkeypatch.setattr(windows, "run", record)
    return issued


def task_and_command(host):
    task, command = host.files(host.releases.folder / "1-abc").values()
    return ElementTree.fromstring(task), command


def test_the_script_is_sound_powershell_in_ascii():
    script = (PROJECT / "installer/install.ps1").read_bytes()
    assert script.isascii()
    assert parses(script)
    assert not parses(script.replace(b"{", b"", 1))


def test_a_store_runs_from_boot_as_a_limited_account_with_no_time_limit(commands):
    host = windows.Windows(STORE, None)
    task, command = task_and_command(host)
    assert task.find(".//{*}BootTrigger") is not None
    assert task.findtext(".//{*}Principal/{*}UserId") == windows.LOCAL_SERVICE
    assert task.findtext(".//{*}ExecutionTimeLimit") == "PT0S"
    assert "Программы & Co" in task.findtext(".//{*}Command")
    assert task.findtext(".//{*}Arguments").endswith(f'agent "{host.data}"')
    assert command.isascii()


def test_a_kiosk_starts_when_its_account_signs_in(commands):
    with pytest.raises(InstallError, match="--account"):
        windows.Windows(KIOSK, None).prepare(None)
    task, _ = task_and_command(windows.Windows(KIOSK, "Киоск"))
    assert task.findtext(".//{*}LogonTrigger/{*}UserId") == "Киоск"
    assert task.findtext(".//{*}Command").endswith('pythonw.exe"')


def test_a_task_is_disabled_before_it_is_stopped_in_sound_powershell(commands):
    host = windows.Windows(STORE, None)
    for step in (host.start, host.stop, host.disable):
        step()
    scripts = [command[-1] for command in commands]
    verbs = [script.split("-")[0] for script in scripts if "Get-" not in script]
    assert verbs == ["Start", "Disable", "Stop", "Unregister"]
    assert all(parses(script.encode()) for script in scripts)
