"""Pages over a whole record, as a field that is filled takes other paths than an empty one."""

from dataclasses import replace

import pytest
from playwright.sync_api import expect

from regrasp.clinic.demo import populate
from regrasp.clinic.demo_patients import INVENTED
from tests.clinic.console.running import UPRIGHT_TABLET, visit

TABS = ("", "/details", "/screening", "/plan", "/setup", "/assessments", "/progress", "/history")
PATHS = ["/", "/visit/1", "/admin/audit", *(f"/patient/DEMO2{tab}" for tab in TABS)]
CLIPPED = """[document.documentElement, ...document.querySelectorAll(".q-table__middle")]
    .some((each) => each.scrollWidth > each.clientWidth + 1)"""


@pytest.fixture(scope="module")
def filled(console):
    invention = INVENTED[1]
    one_visit = replace(invention, skills=(0.9,), events={1: invention.events[3]})
    populate(console.clinic, print, (one_visit,))
    return console


@pytest.mark.slow
def test_each_opens_with_no_fault_and_fits_an_upright_tablet(filled, windows):
    page = windows.open(filled, "administrator", UPRIGHT_TABLET)
    for path in PATHS:
        visit(page, path)
        expect(page.get_by_role("button", name="Stop", exact=True)).to_be_in_viewport()
        assert "Traceback" not in filled.output, path
        assert not page.evaluate(CLIPPED), path
