"""Requests that must be refused. They go to the application in this process, with no socket."""

import pytest
from helpers.serving import correcting

from xparse.server.guard import Access


@pytest.fixture
def served(tmp_path):
    (tmp_path / "text.txt").write_text("Una frase.")
    return lambda access=None: correcting(
        tmp_path / "text.txt", tmp_path / "t.conllu", access=access
    )


def test_a_foreign_host_header(served):
    with served() as client:

        def status(host):
            return client.get("/models", headers={"Host": host}).status_code

        assert {status(host) for host in ("localhost:8001", "127.0.0.1", "[::1]:9")} == {200}
        foreign = ("other.invalid", "localhost.other.invalid", "other.invalid@localhost", "[", "")
        assert set(map(status, foreign)) == {400}


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Origin": "http://127.0.0.1:8001", "Sec-Fetch-Site": "same-origin"}, 200),
        ({"Origin": "http://other.invalid"}, 403),
        ({"Origin": "http://127.0.0.1:8002"}, 403),
        ({"Origin": "null"}, 403),
        ({"Sec-Fetch-Site": "cross-site"}, 403),
        ({"Content-Type": "text/plain"}, 415),
    ],
)
def test_cross_site_writes(served, headers, status):
    with served() as client:
        assert client.post("/edit/next", json={}, headers=headers).status_code == status


def test_off_loopback_editing_needs_the_token_and_parsing_does_not(served):
    with served(Access("0.0.0.0", ["lab.invalid"], "secret")) as client:
        assert client.get("/models", headers={"Host": "lab.invalid"}).status_code == 200
        assert client.get("/models", headers={"Host": "other.invalid"}).status_code == 400
        for token, status in (("", 401), ("wrong", 401), ("secret", 200)):
            headers = {"Authorization": f"Bearer {token}"}
            assert client.post("/edit/next", json={}, headers=headers).status_code == status
            assert client.get("/edit/finished", headers=headers).status_code == status
    with served(Access("0.0.0.0")) as client:
        assert client.get("/edit/finished").status_code == 401


def test_the_size_limit_holds_with_and_without_a_declared_length(served):
    with served(Access(most_bytes=1000)) as client:
        assert client.post("/process?tokenizer", data={"data": "a " * 400}).status_code == 200
        assert client.post("/process?tokenizer", data={"data": "a " * 600}).status_code == 413
        assert client.get("/process?data=" + "a" * 2000).status_code == 413
        for route, kind in (("/process", "text/plain"), ("/edit/open", "application/json")):
            streamed = client.post(
                route, content=iter([b"a" * 2000]), headers={"Content-Type": kind}
            )
            assert streamed.status_code == 413


def test_the_page_may_load_nothing_from_elsewhere(served):
    with served() as client:
        assert "default-src 'self'" in client.get("/").headers["Content-Security-Policy"]
        assert client.get("/docs").status_code == client.get("/%2e%2e/app.py").status_code == 404
