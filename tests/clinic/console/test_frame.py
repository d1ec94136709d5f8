"""Stop, the lock and a foreign site, in a real browser."""

import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from playwright.sync_api import expect

from regrasp.clinic.records import patients
from regrasp.clinic.records.patient import Patient
from regrasp.clinic.roles import COMMAND_LINE
from tests.clinic.console.running import LAPTOP, PASSWORD, TABLET, UPRIGHT_TABLET, visit
from tests.clinic.console.wire import IDLE_S, SOCKET, until


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def more(page, probe, what, action=lambda: None, count=1):
    """Does the action, and waits for that many more such calls."""
    wanted = probe.calls(what) + count
    action()
    until(lambda: probe.calls(what) >= wanted, lambda s: page.wait_for_timeout(1000 * s))


def unlock(page, password=PASSWORD):
    page.get_by_label("Password").click()
    page.keyboard.type(password)
    page.keyboard.press("Enter")


@pytest.fixture
def page(probe, windows):
    """A therapist's page, with a visit under way."""
    page = windows.open(probe, "therapist")
    visit(page, "/probe")
    more(page, probe, "began", button(page, "Begin").click)
    expect(page.get_by_role("link", name="A session with T001 is under way")).to_be_visible()
    return page


@pytest.mark.slow
def test_stop_is_on_top_at_every_size(probe, page):
    page.evaluate("scrollTo(0, 150)")
    button(page, "Open").click()
    # A dialog takes the focus once it has slid in, which would shut a menu that was opened sooner.
    page.wait_for_function("document.activeElement.closest('[role=dialog]') !== null")
    for size in (LAPTOP, TABLET, UPRIGHT_TABLET, {"width": 360, "height": 640}):
        page.set_viewport_size(size)
        page.get_by_role("combobox").press("ArrowDown")
        expect(page.get_by_role("option").first).to_be_visible()
        box = button(page, "Stop").bounding_box()
        assert box["y"] >= 0 and box["x"] + box["width"] <= size["width"] and box["height"] >= 44
        more(page, probe, "stop", partial(page.mouse.click, box["x"] + 20, box["y"] + 20))
        expect(page.get_by_text("The station heard Stop.")).to_be_visible()
    more(page, probe, "stop", lambda: page.keyboard.press("Escape"))
    expect(page.get_by_role("dialog")).to_be_hidden()
    page.evaluate("scrollTo(0, 9999)")
    expect(button(page, "Stop")).to_be_in_viewport(ratio=1)
    more(page, probe, "stop", lambda: button(page, "Stop").press("Enter"))


@pytest.mark.slow
def test_stop_has_two_ways_and_says_when_neither_works(probe, page):
    page.route("**/stop", lambda route: route.abort())
    more(page, probe, "stop", button(page, "Stop").click)
    page.unroute("**/stop")

    with page.expect_request(lambda request: "watching=false" in request.url):
        page.evaluate("void socket.disconnect()")
    expect(page.get_by_text("The connection to the station is lost")).to_be_visible()
    more(page, probe, "stop", button(page, "Stop").click)

    page.context.set_offline(True)
    button(page, "Stop").click()
    expect(page.get_by_text("The station has not answered Stop")).to_be_visible()


@pytest.mark.slow
def test_typing_outlasts_a_lost_connection_and_a_click_does_not(probe, page):
    clicks = probe.calls("plain")
    page.evaluate("void socket.disconnect()")
    button(page, "plain").click()
    page.get_by_label("Note").fill("meanwhile")
    page.wait_for_function("socket.sendBuffer.every(packet => packet.data[1].args?.length !== 0)")
    page.evaluate("void (socket.io.opts.query.next_message_id = nextMessageId)")
    more(page, probe, "typed meanwhile", lambda: page.evaluate("void socket.connect()"))
    expect(page.get_by_text("The connection to the station is lost")).to_be_hidden()
    assert probe.calls("plain") == clicks


@pytest.mark.slow
def test_stop_needs_no_script(probe, page, windows):
    plain = windows.open(probe, java_script_enabled=False)
    plain.goto("/sign-in")
    more(page, probe, "stop", button(plain, "Stop").click)
    expect(plain.get_by_text("The station heard Stop.")).to_be_visible()


@pytest.mark.slow
def test_the_idle_lock_hides_the_patient_but_keeps_the_form_and_stop(probe, page):
    more(page, probe, "typed half", lambda: page.get_by_label("Note").fill("half"))
    button(page, "Open").click()
    expect(page.get_by_role("dialog")).to_be_visible()
    more(page, probe, "heartbeat", count=5)
    probe.let_pass(IDLE_S - 100)
    more(page, probe, "heartbeat", count=3)  # which must not put the lock off
    probe.let_pass(100)
    expect(page.get_by_role("heading", name="Locked")).to_be_visible()
    shown = page.inner_text("body")
    assert "Invented Patient" not in shown and "T001" not in shown and "A dialog" not in shown

    tick = f"tick {page.get_attribute('#rg-bar', 'data-login')}"
    ticks = probe.calls(tick)
    more(page, probe, "heartbeat", count=3)
    more(page, probe, "stop", button(page, "Stop").click)
    assert probe.calls(tick) == ticks > 0

    unlock(page, "not the password")
    expect(page.get_by_text("were not accepted")).to_be_visible()
    page.get_by_label("Password").clear()
    unlock(page)
    expect(page.get_by_role("dialog")).to_be_visible()
    expect(page.get_by_label("Note")).to_have_value("half")
    more(page, probe, "shut", button(page, "shut").click)
    more(page, probe, tick)


@pytest.mark.slow
def test_use_puts_the_lock_off(probe, page):
    more(page, probe, "heartbeat", count=5)  # the click on Begin has been reported by then
    probe.let_pass(IDLE_S - 100)
    with page.expect_response(lambda response: "touched=true" in response.url):
        page.keyboard.press("Shift")
    probe.let_pass(200)
    more(page, probe, "plain", button(page, "plain").click)


def test_a_page_loaded_while_locked_has_stop_and_a_heartbeat(probe, page):
    page.route("**/lock", lambda route: route.abort(), times=1)  # it must not be forgotten
    with page.expect_response("**/lock"):
        button(page, "Lock").click()
    expect(page.get_by_role("heading", name="Locked")).to_be_visible()
    assert "Invented Patient" not in page.reload().text()
    more(page, probe, "heartbeat", count=4)
    more(page, probe, "stop", button(page, "Stop").click)
    unlock(page)
    expect(page.get_by_text("Invented Patient")).to_be_visible()


@pytest.mark.slow
def test_a_refusal_is_shown_as_text_and_signing_out_clears_every_tab(page):
    button(page, "Refuse").click()
    expect(page.get_by_text("<b>Not</b> today.")).to_be_visible()
    second = page.context.new_page()
    second.goto("/account")
    button(second, "Sign out").click()
    expect(page.get_by_role("heading", name="Sign in")).to_be_visible()


@pytest.fixture
def other_site(tmp_path):
    """On another port of the same host, so the browser sends it the console's cookie too."""
    (tmp_path / "index.html").write_text("<title>Another site</title>")
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


def test_another_site_in_the_same_browser_can_do_nothing(probe, page, other_site, windows):
    stops = probe.calls("stop")
    foreign = page.context.new_page()
    foreign.goto(other_site)
    outcomes = foreign.evaluate(
        """async ([url, socket]) => {
          const credentials = "include";
          for (const path of ["/stop", "/lock", "/sign-out"])
            await fetch(url + path, {method: "POST", mode: "no-cors", credentials}).catch(() => {});
          const read = (path) => fetch(url + path, {credentials}).then(() => "read", () => "no");
          const line = new WebSocket(url.replace("http", "ws") + socket + "&transport=websocket");
          const opened = new Promise((say) => {
            line.onopen = () => say("opened");
            line.onerror = () => say("no");
          });
          const frame = Object.assign(document.createElement("iframe"), {src: url + "/probe"});
          await new Promise((loaded) => { frame.onload = loaded; document.body.append(frame); });
          return [await read("/probe"), await read(socket + "&transport=polling"), await opened];
        }""",
        [probe.url, SOCKET],
    )
    assert outcomes == ["no", "no", "no"]
    assert "Invented Patient" not in foreign.frames[1].content()
    windows.problems[:] = [each for each in windows.problems if "frame-ancestors" not in each]

    foreign.set_content(f'<form method="post" action="{probe.url}/stop"><button>Go</button></form>')
    button(foreign, "Go").click()
    expect(foreign.get_by_text("Other web sites may not use the console")).to_be_visible()
    assert probe.calls("stop") == stops
    more(page, probe, "plain", button(page, "plain").click)


@pytest.mark.slow
def test_a_patient_at_the_station_cannot_be_erased(probe, page, windows):
    patients.create(probe.clinic, COMMAND_LINE, Patient(code="T001", invented=True))
    other = windows.open(probe, "administrator")
    visit(other, "/admin/patients")
    button(other, "Erase T001").click()
    other.get_by_label("Type T001 to confirm").fill("T001")
    button(other, "Erase for good").click()
    expect(other.get_by_text("T001 is at the station now")).to_be_visible()
    assert patients.search(probe.clinic, COMMAND_LINE).total == 1
