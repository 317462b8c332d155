"""Downloads, from a server on this machine only."""

import hashlib
import http.server
import io
import tarfile
import threading

import pandas as pd
import pytest

import krigeage_lib as kl
from krigeage_lib._data.download import cache as downloads
from krigeage_lib._data.download import california

pytest.importorskip("pooch")


@pytest.fixture(autouse=True)
def server(monkeypatch, tmp_path):
    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            server.requests.append(self.path)
            self.send_response(server.status)
            self.send_header("Content-Length", str(server.length or len(server.body)))
            self.end_headers()
            self.wfile.write(server.body)

        def log_message(self, *arguments):
            pass

    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.requests, server.status, server.length = [], 200, None
        server.cache = tmp_path / "cache"
        address = f"http://127.0.0.1:{server.server_port}"
        monkeypatch.setattr(downloads, "METEONET", address + "/{zone}/{year}")
        monkeypatch.setattr(california, "URL", address + "/airqual.rds")
        monkeypatch.setenv("KRIGEAGE_CACHE", str(server.cache))
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        thread = threading.Thread(target=server.serve_forever, args=[0.01])
        thread.start()
        yield server
        server.shutdown()
        thread.join()


@pytest.fixture
def archive():
    text = b"number_sta,lat,lon,height_sta,date,t\n1,48,0,10,20180617 12:48,290\n"
    with tarfile.open(fileobj=(buffer := io.BytesIO()), mode="w:gz") as tar:
        member = tarfile.TarInfo("NW2018.csv")
        member.size = len(text)
        tar.addfile(member, io.BytesIO(text))
    return buffer.getvalue()


def test_meteonet_is_downloaded_once(server, archive):
    server.body = archive
    path = kl.download_meteonet("SE", 2017)
    assert kl.download_meteonet("SE", 2017) == path
    assert (server.requests, path.read_bytes()) == (["/SE/2017"], archive)
    assert kl.read_points(path, value="t").values.tolist() == [290]


@pytest.mark.parametrize("fault", ["connection lost", "truncated", "web page", "empty", "404"])
def test_a_failed_download_leaves_nothing(server, archive, fault):
    server.body = {"web page": b"<html>Log in", "empty": b""}.get(fault, archive[:-6])
    server.length = len(archive) if fault == "connection lost" else None
    server.status = 404 if fault == "404" else 200
    with pytest.raises(OSError, match="nothing was kept"):
        kl.download_meteonet(progress=False)
    assert list(server.cache.iterdir()) == []
    server.body, server.length, server.status = archive, None, 200
    assert kl.download_meteonet(progress=False).read_bytes() == archive


def test_ctrl_c_leaves_nothing(server, archive, monkeypatch):
    def interrupt(path):
        raise KeyboardInterrupt

    server.body = archive
    monkeypatch.setattr(downloads, "_require_whole_archive", interrupt)
    with pytest.raises(KeyboardInterrupt):
        kl.download_meteonet(progress=False)
    assert list(server.cache.iterdir()) == []


def test_california_is_checked_against_its_checksum(server, tmp_path, monkeypatch):
    rdata = pytest.importorskip("rdata")
    table = {"LONGITUDE": [-120.0, -119.0], "LATITUDE": [36.0, 37.0], "OZDLYAV": [0.02, 0.04]}
    rdata.write_rds(path := tmp_path / "invented.rds", pd.DataFrame(table))
    server.body = path.read_bytes()
    assert california.california_ozone(path).values.tolist() == [20, 40]
    assert server.requests == []
    with pytest.raises(OSError, match="SHA256"):
        california.california_ozone()
    assert list(server.cache.iterdir()) == []
    monkeypatch.setattr(california, "SHA256", hashlib.sha256(server.body).hexdigest())
    assert california.california_ozone().units == "ppb"


@pytest.mark.parametrize("content", [b"x,y\n1,2\n", b"\x1f\x8b\x08cut"])
def test_california_from_a_wrong_file(write, content):
    pytest.importorskip("rdata")
    with pytest.raises(ValueError, match="not an .rds file"):
        california.california_ozone(write(content, "airqual.rds"))
