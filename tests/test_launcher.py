"""The launcher's choices, with the system's installer replaced by a recorder."""

import importlib.util
import io
import os
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux needs system packages")


@pytest.fixture
def launcher(monkeypatch):
    spec = importlib.util.spec_from_file_location("launch", Path(__file__).parents[1] / "packaging/launch.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    module.commands = []
    record = SimpleNamespace(run=lambda command, **_: module.commands.append(command) or SimpleNamespace(returncode=0))
    monkeypatch.setattr(module, "subprocess", record)
    monkeypatch.setattr(module, "shutil", SimpleNamespace(which=lambda name: name))
    return module


@pytest.mark.parametrize(
    ("user", "answer", "first_word"), [(0, "", "env"), (1000, "y\n", "sudo"), (1000, "\n", None), (1000, "no\n", None)]
)
def test_it_asks_before_installing_unless_root(launcher, monkeypatch, user, answer, first_word):
    keyboard = io.StringIO(answer)
    keyboard.isatty = lambda: True
    monkeypatch.setattr(os, "geteuid", lambda: user)
    monkeypatch.setattr(sys, "stdin", keyboard)
    monkeypatch.setattr(launcher, "can_load", lambda library: "xcb-cursor" not in library)
    launcher.install_system_packages(launcher.missing_qt_packages())
    installs = [command for command in launcher.commands if "libxcb-cursor0" in command]
    assert [command[0] for command in installs] == ([first_word] if first_word else [])
