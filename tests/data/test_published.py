import hashlib
import json
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from zipfile import ZipFile

import pytest

from catchbook.data.files.published import Library
from catchbook.errors import InputError, Unavailable

CONTENT = b"1 2 3 999\n"


@pytest.fixture
def library(tmp_path, monkeypatch):
    """A project whose one published file is served from `served/` on loopback."""
    (tmp_path / "served").mkdir()
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path / "served")
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        entry = {
            "url": f"http://127.0.0.1:{server.server_port}/a.dat",
            "bytes": len(CONTENT),
            "sha256": hashlib.sha256(CONTENT).hexdigest(),
            "credit": "Simulated",
        }
        put(tmp_path / "data/published.yaml", json.dumps({"cod/a.dat": entry}).encode())
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.delenv("CATCHBOOK_OFFLINE")
        monkeypatch.delenv("CATCHBOOK_MIRROR", raising=False)
        yield Library(tmp_path, ("mirror",))
        server.shutdown()


def put(path, content=CONTENT):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)
    return path


def find(library):
    return library.source("published:cod/a.dat", library.project).path


def test_raw_then_mirrors_then_the_network(library, tmp_path, monkeypatch):
    raw = tmp_path / "data/raw/cod/a.dat"
    put(tmp_path / "served/a.dat")
    assert find(library) == raw
    assert raw.read_bytes() == CONTENT
    raw.unlink()
    monkeypatch.setenv("CATCHBOOK_MIRROR", str(tmp_path / "other"))
    for place in ("other/cod/a.dat", "mirror/cod/a.dat", "data/raw/cod/a.dat"):
        assert put(tmp_path / place) == find(library)


def test_offline_forbids_the_download(library, tmp_path, monkeypatch):
    put(tmp_path / "served/a.dat")
    monkeypatch.setenv("CATCHBOOK_OFFLINE", "1")
    with pytest.raises(Unavailable, match="CATCHBOOK_OFFLINE"):
        find(library)


def test_a_failed_download_is_unavailable(library):
    with pytest.raises(Unavailable, match="download failed"):
        find(library)


@pytest.mark.parametrize(
    ("place", "message"),
    [("served/a.dat", "checksum"), ("mirror/cod/a.dat", "byte 4: it is truncated")],
)
def test_a_wrong_checksum_is_an_error_and_never_a_stand_in(library, tmp_path, place, message):
    put(tmp_path / place, CONTENT[:4])
    with pytest.raises(InputError, match=message) as raised:
        find(library)
    assert not isinstance(raised.value, Unavailable)
    assert not (tmp_path / "data/raw/cod/a.dat").exists()


def test_a_member_of_a_zip_archive_is_held_to_its_own_checksum(library):
    manifest = library.project / "data/published.yaml"
    entry = json.loads(manifest.read_text())["cod/a.dat"] | {"member": "run/a.dat"}
    manifest.write_text(json.dumps({"cod/a.dat": entry}))
    with ZipFile(library.project / "served/a.dat", "w") as archive:
        archive.writestr("run/a.dat", b"edited")
    with pytest.raises(InputError, match="does not match its checksum"):
        find(library)
    with ZipFile(library.project / "served/a.dat", "w") as archive:
        archive.writestr("run/a.dat", CONTENT)
    assert find(library).read_bytes() == CONTENT
