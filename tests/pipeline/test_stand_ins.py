import shutil

import pytest
from support.stocks import ROOT
from support.workflow import QUICK_YAML, checkout, planned, snakemake


@pytest.fixture
def project(tmp_path):
    """The repository's own stocks, with no mirror and no network."""
    folder = checkout(tmp_path, ())
    shutil.copytree(ROOT / "config/stocks", folder / "config/stocks")
    shutil.copy(ROOT / "data/published.yaml", folder / "data")
    with (folder / "config/config.yaml").open("a") as config:
        config.write("stocks: [hake, jack-mackerel]\n")
    for name in ("hake", "jack-mackerel"):
        with (folder / f"config/stocks/{name}-simulated.yaml").open("a") as file:
            file.write(QUICK_YAML)
    return folder


@pytest.mark.slow
def test_stand_ins_are_built_and_labelled(project):
    output = snakemake(project)
    assert "SIMULATED stand-ins" in output
    assert output.rstrip().endswith("The next run picks them up.")
    for name in ("hake", "jack-mackerel"):
        page = (project / f"reports/{name}-simulated/report.html").read_text(encoding="utf-8")
        assert "stock assessment (simulated data)</title>" in page
        assert "did not converge" not in page
        assert not (project / "results" / name).exists()
        assert not (project / "reports" / name).exists()
    assert "SIMULATED stand-ins" in snakemake(project)


def test_asking_for_the_real_document_fails(project):
    output = snakemake(project, "hake", succeeds=False)
    assert "hake.dat: not found" in output
    assert "Traceback" not in output


def test_real_data_are_picked_up_and_a_damaged_copy_is_an_error(project, published):
    (project / "mirror/hake").mkdir(parents=True)
    for name in ("hake.dat", "hake.ctl"):
        shutil.copyfile(
            published.source(f"published:hake/{name}", ROOT).path, project / "mirror/hake" / name
        )
    todo = planned(project)
    assert {"fit hake base", "fit jack-mackerel-simulated base"} <= todo
    assert "fit hake-simulated base" not in todo
    (project / "mirror/hake/hake.dat").write_bytes(b"1975")
    assert "truncated" in snakemake(project, succeeds=False)
