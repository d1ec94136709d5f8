"""The first account and the administrator's pages, in a real browser. The patients are invented."""

from zipfile import ZipFile

import pytest
from playwright.sync_api import expect

from regrasp.clinic.records import audit, backup, patients
from regrasp.clinic.records.clinic import Clinic
from regrasp.clinic.records.patient import Patient
from regrasp.clinic.roles import COMMAND_LINE
from tests.clinic.console.running import PASSWORD, visit
from tests.clinic.console.wire import Visitor, until

MARKUP = "<img src=x onerror=alert(1)> {{1+1}}"
NEW = "a newer phrase for tests"

pytestmark = pytest.mark.slow


def click(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def fill(page, **fields):
    for label, text in fields.items():
        page.get_by_label(label.replace("_", " "), exact=True).fill(text)


def test_the_first_account_and_changing_its_password(start_console, windows):
    console = start_console()
    page = windows.open(console)
    page.goto("/")
    expect(page.get_by_text("not a certified medical device")).to_have_count(1)
    fill(page, Name="Ann", Password=PASSWORD, Password_again=NEW)
    click(page, "Create account")
    expect(page.get_by_role("alert")).to_have_text("The two passwords differ. Type them again.")
    fill(page, Password=PASSWORD, Password_again=PASSWORD)
    click(page, "Create account")
    page.get_by_role("link", name="Your account: ann").click()

    elsewhere = Visitor(console, "ann")
    fill(page, Current_password=PASSWORD, New_password=NEW, New_password_again=NEW)
    click(page, "Change password")
    expect(page.get_by_text("Your password is changed")).to_be_visible()
    assert elsewhere.get("/account").status == 303
    click(page, "Sign out")
    fill(page, Name=f'">{MARKUP}', Password=NEW)
    click(page, "Sign in")
    expect(page.get_by_role("alert")).to_contain_text("not accepted")
    expect(page.get_by_label("Name")).to_have_value(f'">{MARKUP}')
    fill(page, Name="ann", Password=NEW)
    page.keyboard.press("Enter")
    expect(page.get_by_role("link", name="Administration")).to_be_visible()


def test_accounts(console, administrator_page):
    page = administrator_page
    visit(page, "/admin/accounts")
    click(page, "Add an account")
    fill(page, Name="bo", Password=PASSWORD, Password_again=PASSWORD)
    page.get_by_role("radio", name="Researcher").click()
    click(page, "Add")
    expect(page.get_by_role("listitem").filter(has_text="bo")).to_contain_text("Researcher")

    bo = Visitor(console, "bo")
    click(page, "Reset password: bo")
    fill(page, Password=NEW, Password_again=NEW)
    click(page, "Reset")
    expect(page.get_by_text("bo has a new password.")).to_be_visible()
    assert (bo.get("/account").status, bo.sign_in("bo", NEW).status) == (303, 303)

    for name, answer in (("bo", "bo is saved"), ("administrator", "is the last administrator")):
        click(page, f"Change: {name}")
        page.get_by_role("checkbox", name="Disabled").click()
        click(page, "Save")
        expect(page.get_by_text(answer)).to_be_visible()
    assert (bo.get("/account").status, bo.sign_in("bo", NEW).status) == (303, 403)


def test_the_audit_log_is_paged_and_filtered(console, administrator_page):
    page = administrator_page
    with console.clinic.transaction():
        for number in range(30):
            audit.record(console.clinic, COMMAND_LINE, "armed", "T009", f"{MARKUP} {number}")
    visit(page, "/admin/audit")
    page.get_by_label("Patient's code").fill("t009")
    expect(page.get_by_text("1 to 25 of 30")).to_be_visible()
    click(page, "Older")
    expect(page.get_by_text("26 to 30 of 30")).to_be_visible()
    expect(page.get_by_role("row").last).to_contain_text(f"{MARKUP} 0")
    page.get_by_role("combobox", name="What").click()
    page.get_by_role("option", name="Sign-in", exact=True).click()
    expect(page.get_by_text("No entry matches")).to_be_visible()


def test_backup_export_and_erasure(console, administrator_page, tmp_path):
    page, clinic = administrator_page, console.clinic
    for code in ("T001", "T002"):
        patients.create(clinic, COMMAND_LINE, Patient(code=code, name=MARKUP, invented=True))

    def download(name):
        with page.expect_download() as started:
            page.get_by_role("link", name=name).click()
        return started.value

    visit(page, "/admin/backup")
    with Clinic(tmp_path / "restored", url="") as restored:
        backup.restore(restored, COMMAND_LINE, download("Download a backup").path())
        assert patients.get(restored, COMMAND_LINE, "T002").name == MARKUP
    expect(page.get_by_text("The last backup was made")).to_be_visible()

    visit(page, "/admin/patients")
    export = download("Export T001")
    assert export.suggested_filename == "regrasp-T001.zip"
    with ZipFile(export.path()) as archive:
        assert MARKUP in archive.read("record.json").decode()

    click(page, "Erase T001")
    expect(page.get_by_role("heading", name=f"Erase {MARKUP}?")).to_be_visible()
    for typed, answer in (("T002", "nothing was erased"), ("T001", "T001 is erased.")):
        assert patients.search(clinic, COMMAND_LINE).total == 2
        page.get_by_label("Type T001 to confirm").fill(typed)
        click(page, "Erase for good")
        expect(page.get_by_text(answer)).to_be_visible()
    assert [row.code for row in patients.search(clinic, COMMAND_LINE).rows] == ["T002"]
    until(lambda: not any((clinic.folder / "outgoing").iterdir()))

    page.get_by_role("link", name="Export T002").evaluate(
        "link => link.href = link.href.replace('T002', 'T001')"
    )
    page.get_by_role("link", name="Export T002").click()
    expect(page.get_by_text("There is no patient T001.")).to_be_visible()
