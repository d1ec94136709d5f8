"""The `regrasp console` command: starting, TLS and closing."""

import datetime
import ipaddress
import os
import signal
import socket
import ssl
import subprocess
import sys
from contextlib import closing
from pathlib import Path
from urllib.parse import urlsplit

import psutil
import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from typer.testing import CliRunner

from regrasp.cli.main import app
from regrasp.clinic.access import accounts
from regrasp.clinic.records import patients, sessions
from regrasp.clinic.records.clinic import Clinic
from regrasp.clinic.roles import COMMAND_LINE
from regrasp.signals.errors import InputError
from tests.clinic.console.running import PASSWORD
from tests.clinic.console.wire import Probe, Visitor, until
from tests.clinic.records.invented import ANNA, begin_session, patient


def regrasp(*arguments, typed="", **env):
    return subprocess.run(
        [sys.executable, "-m", "regrasp.cli", *map(str, arguments)],
        input=typed,
        env=os.environ | {"REGRASP_DATABASE": ""} | env,
        capture_output=True,
        text=True,
        start_new_session=True,  # or a password would be read from the real terminal
    )


def browser_stand_in(folder):
    """A $BROWSER, and the file in which it writes the address that it was given."""
    script = folder / "browser"
    script.write_text(f'#!/bin/sh\necho "$1" > "{folder}/opened"\n')
    script.chmod(0o755)
    return str(script), folder / "opened"


def make_certificate(folder):
    key = ec.generate_private_key(ec.SECP256R1())
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, "test station")])
    today, day = datetime.datetime.now(datetime.UTC), datetime.timedelta(days=1)
    loopback = x509.SubjectAlternativeName([x509.IPAddress(ipaddress.ip_address("127.0.0.1"))])
    certificate = (
        x509.CertificateBuilder(name, name, key.public_key(), 1, today - day, today + day)
        .add_extension(loopback, critical=False)
        .sign(key, hashes.SHA256())
    )
    pem, plain = serialization.Encoding.PEM, serialization.NoEncryption()
    (folder / "certificate.pem").write_bytes(certificate.public_bytes(pem))
    (folder / "key.pem").write_bytes(
        key.private_bytes(pem, serialization.PrivateFormat.PKCS8, plain)
    )
    return folder / "certificate.pem", folder / "key.pem"


@pytest.mark.slow
def test_a_console_from_start_to_close(start_console, tmp_path):
    (elsewhere := tmp_path / "elsewhere").mkdir()
    with Clinic(tmp_path / "console", "") as crashed:  # it never closes its session
        patients.create(crashed, ANNA, patient())
        session = begin_session(crashed, summary={"ended": "interrupted", "score": 40})
    console = start_console(cwd=elsewhere)
    cut_off = sessions.get(console.clinic, ANNA, session.id)
    assert (session.state, cut_off.state, cut_off.score) == ("running", "interrupted", 40)
    listening = [c for c in psutil.Process(console.process.pid).net_connections() if not c.raddr]
    assert [connection.laddr.ip for connection in listening] == ["127.0.0.1"]

    browser, opened = browser_stand_in(tmp_path)
    second = regrasp("console", "--data", console.folder, BROWSER=browser)
    assert second.returncode == 0 and opened.read_text().strip() == console.url

    visitor = Visitor(console)
    assert visitor.get("/sign-in").headers["Location"] == "/first-account"
    visitor.post("/first-account", name="ann", password=PASSWORD, again=PASSWORD)
    assert visitor.get("/admin/accounts").status == 200

    new = "the forgotten one's heir"
    reset = regrasp("password", "ann", "--data", console.folder, typed=f"{new}\n{new}\n")
    assert reset.returncode == 0, reset.stderr
    until(lambda: visitor.get("/account").status == 303)
    assert [visitor.sign_in("ann", each).status for each in (PASSWORD, new)] == [403, 303]

    assert "The console is closed" in visitor.post("/close").text
    assert console.process.wait(90) == 0
    assert list(elsewhere.iterdir()) == []


@pytest.mark.slow
def test_a_signal_stops_and_closes_what_is_running(tmp_path):
    with closing(Probe(tmp_path / "clinic")) as probe:
        accounts.add(probe.clinic, COMMAND_LINE, "ann", PASSWORD, "therapist")
        visitor = Visitor(probe, "ann")
        page = visitor.load()
        with visitor.socket(page) as line:
            line.click(page, "Begin")
            until(lambda: probe.calls("began"))
            probe.process.send_signal(signal.SIGTERM)
            assert probe.process.wait(90) == 0
    assert probe.calls("stop") and probe.calls("close") == 1
    assert "Traceback" not in probe.output


@pytest.mark.slow
def test_tls(start_console, tmp_path):
    certificate, key = make_certificate(tmp_path)
    names = ("--name", "127.0.0.1", "--name", "station.example")
    console = start_console("--certificate", certificate, "--key", key, *names)
    accounts.add(console.clinic, COMMAND_LINE, "ann", PASSWORD, "administrator")
    visitor = Visitor(console, tls=ssl.create_default_context(cafile=certificate))
    cookie = visitor.sign_in("ann").headers["Set-Cookie"]
    assert cookie.startswith("__Host-") and "Secure" in cookie
    with visitor.socket(visitor.load("/admin/accounts")) as line:
        assert line.accepted
    port = urlsplit(console.url).port
    assert visitor.get("/account", {"Host": f"station.example:{port}"}).status == 200
    assert visitor.get("/account", {"Host": f"other.example:{port}"}).status == 403
    assert visitor.post("/stop", {"Origin": f"http://127.0.0.1:{port}"}).status == 403
    with pytest.raises(ConnectionError):
        Visitor(console).get("/sign-in")
    console.process.send_signal(signal.SIGINT)
    assert console.process.wait(90) == 0


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--host", "0.0.0.0"], "needs TLS"),
        (["--idle-minutes", "nan"], "--idle-minutes must be above 0"),
        (["--certificate", __file__, "--key", __file__], "must be PEM files"),
    ],
)
def test_a_bad_option_is_a_plain_error(tmp_path, options, cause):
    words = ["console", "--data", str(tmp_path), "--port", "0", "--no-browser", *options]
    with pytest.raises(InputError, match=cause):
        CliRunner().invoke(app, words, catch_exceptions=False)


@pytest.mark.slow
def test_a_busy_port_is_explained_even_with_no_terminal(tmp_path):
    browser, opened = browser_stand_in(tmp_path)
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        options = ("--data", tmp_path / "clinic", "--port", port, "--launched")
        result = regrasp("console", *options, BROWSER=browser, TMPDIR=str(tmp_path))
    assert result.returncode == 2 and f"Port {port} is in use" in result.stderr
    assert f"Port {port} is in use" in Path(urlsplit(opened.read_text().strip()).path).read_text()
