"""The manual's examples run, its links lead somewhere, and its limits are the product's."""

import re
import shlex
import shutil
from pathlib import Path

import cases
import pytest
import shapely
from target_files import xlsx

from planner.support import limits

ROOT = Path(__file__).resolve().parents[1]
PAGES = {path: path.read_text(encoding="utf-8") for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]}


def blocks(text, language):
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


def command_lines(text):
    lines = (line for block in blocks(text, "sh") for line in block.replace("\\\n", " ").splitlines())
    return [shlex.split(line, comments=True)[1:] for line in lines if line.startswith("swath-planner ")]


@pytest.mark.parametrize(
    "page", [page for page, text in PAGES.items() if command_lines(text)], ids=lambda page: page.name
)
def test_the_examples_run(page, tmp_path, monkeypatch, command):
    monkeypatch.chdir(tmp_path)
    (scenario,) = blocks(PAGES[ROOT / "docs" / "scenario.md"], "json")
    if page.name == "coverage.md":
        fiji = shapely.to_geojson(shapely.box(177, -18.5, 179, -17))
        scenario = scenario.replace('"targets": [', f'"targets": [{{"name": "Fiji", "geometry": {fiji}}}, ')
    Path("scenario.json").write_text(scenario, encoding="utf-8")
    Path("sites.xlsx").write_bytes(xlsx())
    orbit = cases.tle()
    Path("active.tle").write_text(f"SENTINEL-2A\n{orbit['line1']}\n{orbit['line2']}\n")
    shutil.copytree(ROOT / "docs", "docs")
    for line in command_lines(PAGES[page]):
        status, written, said = command(*line)
        assert status == 0, said
        assert Path(line[line.index("-o") + 1]).stat().st_size if "-o" in line else written
    for program in blocks(PAGES[page], "python"):
        printed = []
        exec(program, {"print": lambda *values, into=printed: into.append(values)})
        assert len(printed) > 2


def test_links_lead_to_files_and_headings():
    for page, text in PAGES.items():
        for link, anchor in re.findall(r"\]\(([^):#]*)#?([^):]*)\)", text):
            path = (page.parent / link).resolve() if link else page
            assert path.exists(), f"{page.name}: {link}"
            headings = re.findall(r"^#+ (.*)", PAGES.get(path, ""), re.MULTILINE)
            assert not anchor or anchor in [re.sub(r"[^\w-]", "", h.lower().replace(" ", "-")) for h in headings], (
                anchor
            )


def test_each_limit_is_stated():
    for limit in (each for each in vars(limits).values() if isinstance(each, limits.Limit)):
        assert re.search(rf"(?<![\d,]){limit.most:,}(?![\d,]\d)", PAGES[ROOT / "docs" / "limits.md"]), limit
