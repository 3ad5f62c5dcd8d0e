"""The manual's examples run, and its links lead somewhere."""

import re
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def block(page, language):
    return re.search(rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text(encoding="utf-8"), re.DOTALL)[1]


def test_the_python_example_runs_on_the_example_scenario(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("scenario.json").write_text(block("scenario.md", "json"))
    exec(block("commands.md", "python"), {})
    assert "Etna 2026-08-2" in capsys.readouterr().out


def test_links_lead_to_files():
    for page in ROOT / "README.md", *ROOT.glob("docs/*.md"):
        for link in re.findall(r"\]\(([^):#]+)[)#]", page.read_text(encoding="utf-8")):
            assert (page.parent / link).exists(), f"{page.name}: {link}"
